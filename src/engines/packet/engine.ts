import { FLOAT_ZERO } from '../../kernel/float.js';
import type { Scheduler } from '../../kernel/scheduler.js';
import { Tournament } from '../../kernel/tournament.js';
import { Fate, type Outlet } from '../../link/packet-view.js';
import type { PortTable } from '../../link/port-table.js';
import type { Histogram } from '../../stats/histogram.js';
import type { Engine, EngineContext, EngineReport } from '../engine.js';
import { Capture } from './capture.js';
import type { DelayLine } from './delay-line.js';
import { PacketLayout } from './layout.js';
import type { Forwarder } from './node.js';
import type { PacketChannel } from './packet-channel.js';
import type { PacketVisitor } from './packet-line.js';
import { Flag, NO_PORT, Packet, PacketPool } from './packets.js';
import { End, type Hop, RouteTable } from './route-table.js';
import type { Carrier, Source } from './source.js';
import { Ack } from './tcp/ack.js';
import { TcpSource } from './tcp/source.js';
import { type CongestionPlugins, findVariant } from './tcp/variants.js';
import { HERE, type Wire } from './wire.js';

export interface PacketOptions {
  readonly plugins?: CongestionPlugins;
  readonly onCapture?: (bytes: Uint8Array) => void;
  /** Where the run is divided among threads. */
  readonly channel?: PacketChannel;
}

/** Moves every packet, at one event per hop or fewer. It runs one node at a time: see `PacketNode`. */
export class PacketEngine implements Engine, Carrier, Forwarder, Outlet {
  readonly nextTick = Infinity;
  readonly watched = [];
  readonly packets = new PacketPool();
  readonly routes: RouteTable;
  /** Those of `routes`. */
  private readonly steps: readonly Hop[];
  /** Packet-hops so far. */
  hops = FLOAT_ZERO;
  end = FLOAT_ZERO;
  /** For `sendDue`: it comes after all other packets. */
  private readonly last = Object.assign(new Packet(0), { arrival: Number.MAX_VALUE });
  /** The run's clock, and the timers of the other engines. */
  private readonly scheduler: Scheduler;
  private readonly portTable: PortTable;
  private readonly warmup: number;
  /** The time of each node's next event. */
  private readonly agenda: Tournament;
  private readonly layout: PacketLayout;
  /** The routing that the sources follow. */
  private routing = -1;
  private readonly sources: readonly Source[];
  /** Those whose sending end is on this thread. */
  private readonly tcpSources: TcpSource[] = [];
  private readonly expressWires: readonly Wire[];
  private readonly expressLines: readonly DelayLine[];
  /** The end of the present window of time. Nothing is handed on early that arrives then or later. */
  private horizon = FLOAT_ZERO;
  private readonly channel: PacketChannel | undefined;
  private readonly capture: Capture | undefined;

  constructor(
    { scenario, scheduler, portTable, groups }: EngineContext,
    { plugins, onCapture, channel }: PacketOptions,
  ) {
    this.scheduler = scheduler;
    this.portTable = portTable;
    this.warmup = scenario.warmup;
    this.agenda = new Tournament(scenario.nodes.length);
    this.layout = new PacketLayout(groups, portTable, this.agenda, this.packets);
    const { wires, delayLines, sources } = this.layout;
    this.sources = sources;
    this.routes = new RouteTable(
      groups.map(({ demand }) => demand),
      portTable,
      wires,
    );
    this.steps = this.routes.hops;
    this.expressWires = wires.filter(({ express }) => express);
    this.expressLines = delayLines.filter(({ express }) => express);
    if (onCapture && scenario.record.pcap !== undefined) {
      const capture = new Capture(onCapture);
      wires[scenario.record.pcap].addTap((packet, time) => capture.record(time, packet, sources[packet.source]));
      this.capture = capture;
    }
    this.channel = channel;
    channel?.connect(wires);
    portTable.outlet = this;
    this.startTcp(plugins);
    this.reconfigure();
  }

  /** The packets in ports and on wires, on this thread. */
  get heldPackets(): number {
    return this.layout.wires.reduce((sum, { count }) => sum + count, this.packets.inUse);
  }

  get openConnections(): number {
    return this.tcpSources.reduce((sum, { openCount }) => sum + openCount, 0);
  }

  /** From the warmup on, adds to a histogram the seconds that each packet waits at a port before it is sent. */
  recordWaits(port: number, waits: Histogram): void {
    const { transmitter } = this.portTable.ports[port];
    this.layout.wires[port].addTap(({ arrival, size }, departure) => {
      if (arrival >= this.warmup) waits.add(Math.max(0, departure - arrival - transmitter.timeFor(arrival, size)));
    });
  }

  /** Runs all packets and timers before `end`. At one instant, the other engines' timers go first. */
  runUntil(end: number): void {
    const { channel, scheduler } = this;
    while (scheduler.now < end) {
      const horizon = channel ? Math.min(end, scheduler.now + channel.lookahead) : end;
      this.openWindow(horizon);
      while (scheduler.nextTime < horizon) {
        this.runNodes(scheduler.nextTime);
        scheduler.step();
      }
      this.runNodes(horizon);
      scheduler.now = horizon;
      channel?.exchange();
    }
  }

  tick(): void {}

  reconfigure(): void {
    const { portTable } = this;
    if (portTable.routing !== this.routing) {
      this.routing = portTable.routing;
      for (const source of this.sources) source.reroute(this.routes.firstHops(source.demand, this.routing));
    }
    for (const wire of this.layout.wires) {
      if (portTable.ports[wire.id].up || !this.layout.isUsed(wire)) continue;
      while (wire.count > 0) this.lose(this.takeFrom(wire), wire.id);
      wire.restart();
    }
  }

  count(now: number): void {
    const { sources, layout } = this;
    for (const source of this.tcpSources) source.book(now);
    for (const source of sources) source.inFlight = 0;
    const count: PacketVisitor = (source, flags, size) => {
      if (flags & Flag.Data) sources[source].inFlight += size;
    };
    for (const wire of layout.wires) wire.forEach(count);
    for (const line of layout.delayLines) line.forEach(count);
    this.portTable.forEachKept((index) => {
      const { source, flags, size } = this.packets.all[index];
      count(source, flags, size);
    });
    for (const source of sources) source.book();
    this.capture?.flush();
  }

  report(): EngineReport {
    return { events: this.layout.nodes.reduce((sum, { events, scheduler }) => sum + events + scheduler.events, 0) };
  }

  sendThere(source: Source, packet: Packet): void {
    const line = source.delayLine as DelayLine;
    packet.launch(source.id, source.routeThere(packet.serial - 1));
    line.keepOrder(packet);
    if (line.express && line.isEmpty && packet.arrival < this.horizon) this.forward(packet);
    else line.hold(packet);
  }

  sendBack(source: Source, packet: Packet): void {
    packet.launch(source.id, source.routeBack(packet.serial - 1));
    this.enter(packet);
  }

  enter(packet: Packet): void {
    const { end, wire } = this.steps[packet.hop];
    const due = this.layout.bench.batches[wire.batchNumber];
    if (due.nextTime <= packet.arrival && due.port === wire.id && end === End.None) this.sendDue(wire, packet);
    this.forward(packet);
  }

  /** Forwards the packets that are due at a wire's port, up to the arrival of `until`. */
  sendDue(wire: Wire, until = this.last): void {
    const { store, batches } = this.layout.bench;
    const due = batches[wire.batchNumber];
    for (;;) {
      if (wire.relays) this.hops += wire.relay(due, until, this.routes.nextIds);
      if (due.nextTime > until.arrival) return;
      const packet = this.packets.take();
      store.unpack(due.take(), packet);
      this.forward(packet);
    }
  }

  /**
   * Takes a packet through its next port, and on through as many as need no event. V8 tests `=== true` in one step, and
   * truth in five.
   */
  forward(packet: Packet): void {
    let hop = this.steps[packet.hop];
    for (; hop.end === End.None; hop = hop.next) {
      const { wire } = hop;
      const { plainBacklog } = wire;
      packet.hop = hop.nextId;
      if (plainBacklog !== undefined && plainBacklog.sendIfCertain(packet) === true)
        packet.arrival = plainBacklog.freeAt + wire.delay;
      else if (!this.offer(packet, hop)) return;
      if (this.transmit(wire, packet) === false) return;
    }
    this.arrive(packet, hop.end);
  }

  depart(port: number, index: number, time: number, marked: boolean): void {
    const packet = this.packets.all[index];
    if (marked) packet.flags |= Flag.Marked;
    const wire = this.layout.wires[port];
    if (wire.isTapped) wire.showTaps(packet, time);
    packet.arrival = time;
    wire.addDelay(packet);
    if (this.transmit(wire, packet)) this.forward(packet);
  }

  drop(port: number, index: number): void {
    this.lose(this.packets.all[index], port);
  }

  /** Hands on the packets that needed no event, but lay beyond the last window. */
  private openWindow(horizon: number): void {
    this.horizon = horizon;
    for (const wire of this.expressWires) while (wire.nextTime < horizon) this.forward(this.takeFrom(wire));
    for (const line of this.expressLines) while (line.nextTime < horizon) this.forward(line.take());
  }

  private runNodes(end: number): void {
    const { agenda } = this;
    const { nodes } = this.layout;
    this.end = end;
    while (agenda.firstTime < end) nodes[agenda.first].run(this);
  }

  /** Says whether the port has sent the packet. Its `arrival` is then that at the far end. */
  private offer(packet: Packet, { port, wire, trafficClass }: Hop): boolean {
    const fate = port.offer(packet, trafficClass);
    if (fate === Fate.Dropped) this.lose(packet, wire.id);
    if (fate > Fate.SentMarked) return false;
    if (fate === Fate.SentMarked) packet.flags |= Flag.Marked;
    if (wire.isTapped) wire.showTaps(packet, port.departure);
    packet.arrival = port.departure;
    wire.addDelay(packet);
    return true;
  }

  private takeFrom(wire: Wire): Packet {
    const packet = this.packets.take();
    const { store } = this.layout.bench;
    store.unpack(wire.shift(), packet);
    store.recycle();
    return packet;
  }

  /** Puts a packet on a wire, and says whether it has come straight off again. */
  private transmit(wire: Wire, packet: Packet): boolean {
    this.hops++;
    if (wire.express === true && wire.count === 0 && packet.arrival < this.horizon) {
      packet.from = wire.id;
      return true;
    }
    if (wire.thread === HERE) wire.carry(packet);
    else this.channel?.send(wire, packet);
    this.packets.release(packet);
    return false;
  }

  private arrive(packet: Packet, end: End): void {
    if (end === End.NoRoute) {
      this.lose(packet, NO_PORT);
      return;
    }
    const source = this.sources[packet.source];
    if (packet.flags & Flag.Data) {
      const now = packet.arrival;
      const delay = now - packet.sentAt;
      source.delivered += packet.size;
      source.delaySum += delay;
      source.delayCount++;
      const { delays } = source.counters;
      delays.next = delay;
      // A weight, since a branch that is first taken after the warmup would have all this compiled twice.
      delays.addNext(+(now >= this.warmup));
    }
    if (end === End.Receiver) source.ends?.receiveForward(packet);
    else source.ends?.receiveBack(packet);
    this.packets.release(packet);
  }

  private lose(packet: Packet, port: number): void {
    if (packet.flags & Flag.Data) {
      const source = this.sources[packet.source];
      source.dropped += packet.size;
      if (port !== NO_PORT && this.scheduler.now >= this.warmup) source.counters.addLoss(source.row, port, packet.size);
    }
    this.packets.release(packet);
  }

  private startTcp(plugins: CongestionPlugins | undefined): void {
    const acks = [new Ack(), new Ack()] as const;
    for (const source of this.sources) {
      const { group } = source.demand;
      if (group.type !== 'tcp') continue;
      const ends = new TcpSource(this, source, findVariant(group.tcp.variant, plugins), ...acks);
      source.ends = ends;
      if (this.layout.sendsHere(source)) this.tcpSources.push(ends);
    }
    for (const source of this.tcpSources) source.start();
  }
}
