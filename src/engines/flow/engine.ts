/*
 * TCP connection by connection, without packets. A connection's segments travel as trains: runs that are evenly spaced
 * in time. At each tick,
 *   1. the ports finish the tick that has ended, and the trains that left them are filed under the time at which they
 *      reach the next port, or at which their ACKs reach the sender;
 *   2. the senders answer the ACKs and timers of the new tick with new trains;
 *   3. the trains of the new tick are listed by port, to be let in among its packets.
 * Each window is so clocked by its own ACKs, as it is among packets.
 */
import { LIMITS, requireWithin } from '../../formats/limits.js';
import type { Communicator } from '../../kernel/communicator.js';
import type { TcpGroup } from '../../scenario/types.js';
import { requireEquations } from '../../tcp/variants.js';
import type { Engine, EngineContext, EngineReport } from '../engine.js';
import { COLUMN_COUNT, Column } from '../flow-counters.js';
import { Alarms } from './alarms.js';
import { queuedAcks, stretchedPaths } from './caveats.js';
import { Clock } from './clock.js';
import { TrainExchange } from './exchange.js';
import { FlowGroup, type GroupContext } from './group.js';
import { HopTable } from './hop-table.js';
import { Inbox } from './ports/inbox.js';
import { TrainPorts } from './ports/train-ports.js';
import { ReturnPaths } from './return-paths.js';
import { ConnectionTable, Note } from './tcp/connection-table.js';
import { chooseTickLength, shapesOf } from './tick-length.js';
import { NONE } from './timing-wheel.js';
import { Train, TrainFlag, TrainPool } from './train.js';
import { Transit } from './transit.js';
import { Wires } from './wires.js';

export class FlowEngine implements Engine {
  nextTick = 0;
  readonly watched = [];
  private readonly shared: GroupContext;
  private readonly groups: FlowGroup[] = [];
  private readonly returning = new Train(NONE);
  private readonly ports: TrainPorts;
  private readonly wires: Wires;
  private readonly communicator: Communicator | undefined;
  private readonly exchange: TrainExchange | undefined;
  private answers = 0;
  /** Whether the trains that are left at the end have been counted. */
  private counted = false;

  /** `pluginNames` are those of the user's congestion controls, which it refuses. */
  constructor(
    private readonly context: EngineContext<TcpGroup>,
    pluginNames: readonly string[],
  ) {
    const { scenario, portTable, scheduler, groups } = context;
    const demands = groups.map(({ demand }) => demand);
    const variants = demands.map(({ group }) => requireEquations(group, 'flow', pluginNames));
    const shapes = demands.map((demand) => shapesOf(demand, portTable));
    const clock = new Clock(chooseTickLength(shapes));
    for (const [index, { group }] of demands.entries())
      for (const caveat of stretchedPaths(group.name, shapes[index], clock.tickLength)) context.warn(caveat);
    requireWithin(scenario.duration / clock.tickLength, LIMITS.steps, 'ticks of flow fidelity');
    const hops = new HopTable(portTable, clock.tickLength);
    const [table, transit] = [new ConnectionTable(), new Transit(clock)];
    this.shared = { clock, hops, table, transit, timers: new Alarms(clock), starts: new Alarms(clock) };
    const returnPaths = new ReturnPaths(
      hops,
      Float64Array.from(hops.portOf, (port) => scenario.links[port].delay),
    );
    const { packetSize } = scenario;
    const ackFlags = TrainFlag.AckLoad | (variants.every(({ needsEcn }) => needsEcn) ? TrainFlag.EcnCapable : 0);
    const [pool, inbox] = [new TrainPool(), new Inbox(transit, hops.portOf.length)];
    this.ports = new TrainPorts(
      { clock: new Clock(clock.tickLength), inbox, hops, returnPaths, pool, packetSize, ackFlags },
      portTable,
      scheduler,
    );
    let sources = 0;
    for (const [index, assignment] of groups.entries()) {
      this.groups.push(new FlowGroup(this.shared, assignment, variants[index], index, sources));
      sources += assignment.demand.sourceCount;
    }
    this.wires = new Wires(this.shared, returnPaths, this.groups, scenario);
    this.communicator = portTable.options.division?.communicator;
    this.exchange = this.communicator && new TrainExchange(this.communicator, scenario.links.length);
  }

  get openConnections(): number {
    return this.groups.reduce((sum, { openCount }) => sum + openCount, 0);
  }

  tick(now: number): void {
    const { clock } = this.shared;
    clock.advance();
    this.ports.endTick(this.exchange ?? this.wires);
    this.exchange?.share(this.wires);
    this.ports.publish();
    this.nextTick = clock.end;
    if (now >= this.context.scenario.duration) return;
    this.takeTrains();
    this.runAlarms();
    this.takeTrains();
    this.ports.beginTick();
  }

  reconfigure(now: number): void {
    const { ports } = this.context.portTable;
    const failed = this.ports.heedOutages();
    if (!failed) return;
    this.ports.sendAll(this.exchange ?? this.wires);
    this.exchange?.share(this.wires);
    this.wires.cut((port) => !ports[port].up, now);
  }

  count(now: number): void {
    for (const { levels } of this.groups) levels.book(now);
    if (now >= this.context.scenario.duration && !this.counted) this.countTrains(now);
    // A count takes a look at every train, so until the end the remainder stands in for it.
    if (this.counted) return;
    for (const { counters } of this.groups) {
      for (let row = 0, at = 0; row < counters.rows; row++, at += COLUMN_COUNT) {
        const { cells } = counters;
        const gone = cells[at + Column.Delivered] + cells[at + Column.Dropped];
        counters.set(row, Column.InFlight, cells[at + Column.Offered] - gone);
      }
    }
  }

  report(): EngineReport {
    const { tick, tickLength } = this.shared.clock;
    const { crossings } = this.wires;
    for (const caveat of queuedAcks(this.wires, this.context.scenario)) this.context.warn(caveat);
    return { events: crossings + this.answers, diagnostics: { tickLength, ticks: tick, trainHops: crossings } };
  }

  /** Counts the bytes in flight where they are. Those whose ACKs are on the way back have been delivered. */
  private countTrains(now: number): void {
    const { groups, wires } = this;
    const { table, transit } = this.shared;
    const { packetSize } = this.context.scenario;
    const count = (column: Column, train: Train, bytes: number): void => {
      if (train.flags & (TrainFlag.Syn | TrainFlag.AckLoad | TrainFlag.Acks)) return;
      const group = groups[table.get(train.connection, Note.Group)];
      group.counters.add(group.rowOf(train.connection), column, bytes);
    };
    for (const { counters } of groups) counters.clear(Column.InFlight);
    this.ports.forEachTrain((train) => count(Column.InFlight, train, train.bytes(packetSize)));
    for (const { counters } of this.communicator ? groups : []) {
      const atPorts = new Float64Array(counters.rows).map(
        (_, row) => counters.cells[row * COLUMN_COUNT + Column.InFlight],
      );
      this.communicator?.sum(atPorts);
      for (const [row, bytes] of atPorts.entries()) counters.set(row, Column.InFlight, bytes);
    }
    transit.forEach((train) => {
      const through = train.flags & TrainFlag.Returning ? wires.countThrough(train, now) : 0;
      const delivered = Math.min(through * packetSize, train.bytes(packetSize));
      count(Column.Delivered, train, delivered);
      count(Column.InFlight, train, train.bytes(packetSize) - delivered);
    });
    this.counted = true;
  }

  private takeTrains(): void {
    const { returning, wires } = this;
    const { transit } = this.shared;
    for (let record = transit.take(); record !== NONE; record = transit.take()) {
      if (transit.isReturning(record)) {
        this.answers++;
        transit.unpack(record, returning);
        wires.deliver(returning).receive(returning);
      } else this.ports.expect(record, transit.hopOf(record));
    }
  }

  private runAlarms(): void {
    const { groups } = this;
    const { timers, starts, table } = this.shared;
    for (;;) {
      if (timers.take()) groups[table.get(timers.owner, Note.Group)].wake(timers.owner, timers.time);
      else if (starts.take()) {
        let group = groups.length - 1;
        while (groups[group].firstSource > starts.owner) group--;
        groups[group].start(starts.owner - groups[group].firstSource, starts.time);
      } else return;
    }
  }
}
