import type { Communicator } from '../../../kernel/communicator.js';
import type { Scheduler } from '../../../kernel/scheduler.js';
import { TimerKeys } from '../../../kernel/timer-keys.js';
import type { Outlet } from '../../../link/packet-view.js';
import type { PortTable } from '../../../link/port-table.js';
import { EngineKind } from '../../../link/usage.js';
import type { Train } from '../train.js';
import { DropTailPort } from './drop-tail-port.js';
import { SegmentPort } from './segment-port.js';
import type { TrainPort, TrainPortContext, TrainSink } from './train-port.js';

/** The ports that trains or their ACKs cross, as far as this thread runs them. */
export class TrainPorts implements Outlet {
  /** In the order of their numbers. */
  private readonly list: TrainPort[] = [];
  /** Those that must see their segments on time, whether or not a packet comes. */
  private readonly segmentPorts: TrainPort[] = [];
  private readonly byQueue: (TrainPort | undefined)[];
  private readonly owned: Uint8Array;
  /** By port: whether its link worked when last looked at. */
  private readonly wasUp: Uint8Array;
  private readonly communicator: Communicator | undefined;

  constructor(
    private readonly context: TrainPortContext,
    private readonly portTable: PortTable,
    scheduler: Scheduler,
  ) {
    const { usage, ports } = portTable;
    this.communicator = portTable.options.division?.communicator;
    this.byQueue = Array.from({ length: usage.queueCount }, () => undefined);
    this.owned = Uint8Array.from(context.hops.portOf, (port) => Number(portTable.owns(port)));
    this.wasUp = new Uint8Array(ports.length).fill(1);
    for (const [port, users] of usage.users.entries()) {
      if (!(users & EngineKind.Flow)) continue;
      const firstQueue = usage.firstQueue[port];
      const { parts, backlog } = ports[port];
      const isPlain =
        !(users & ~(EngineKind.Flow | EngineKind.Packet)) &&
        usage.classCount(port) === 1 &&
        !portTable.isManaged(port) &&
        !parts.transmitter.changes &&
        !parts.wireLoss;
      const timer = (handler: SegmentPort) => scheduler.timer(TimerKeys.Port + ports.length + port, handler);
      const created = isPlain
        ? new DropTailPort(context, port, firstQueue, parts)
        : new SegmentPort(context, port, firstQueue, parts, backlog, timer);
      ports[port].backlog = created;
      if (!isPlain && backlog.forEachKept)
        context.returnPaths.unordered.fill(1, firstQueue, usage.firstQueue[port + 1]);
      if (!portTable.owns(port)) continue;
      this.list.push(created);
      if (!isPlain) this.segmentPorts.push(created);
      this.byQueue.fill(created, firstQueue, usage.firstQueue[port + 1]);
    }
    portTable.segmentOutlet = this;
    this.heedOutages();
  }

  /** Notes a train in transit as due at a hop in this tick, unless another thread runs its port. */
  expect(record: number, hop: number): void {
    const queue = this.context.hops.entries[hop];
    if (this.owned[queue] === 1) this.context.inbox.addTrain(queue, record);
  }

  /** Call it once all trains of the tick are expected. */
  beginTick(): void {
    this.context.inbox.addAcks(this.context.returnPaths);
    for (let i = 0; i < this.segmentPorts.length; i++) this.segmentPorts[i].open();
  }

  /** Lets in the last segments of the tick, and hands over what has left. */
  endTick(sink: TrainSink): void {
    for (let i = 0; i < this.list.length; i++) this.list[i].close(sink);
    this.context.inbox.clear();
    this.context.clock.advance();
  }

  /** Makes known what the ACKs of the last tick have met. */
  publish(): void {
    this.context.returnPaths.publish(this.communicator, this.owned);
  }

  /** Hands over all that has left the ports, even within a tick. */
  sendAll(sink: TrainSink): void {
    for (const port of this.list) port.sendAll(sink);
  }

  /** Tells the ACKs which links work now. Says whether any has just failed. */
  heedOutages(): boolean {
    const { ports, usage } = this.portTable;
    let failed = false;
    for (let port = 0; port < ports.length; port++) {
      const { up } = ports[port];
      if (Number(up) === this.wasUp[port]) continue;
      this.wasUp[port] = Number(up);
      failed ||= !up;
      for (let queue = usage.firstQueue[port]; queue < usage.firstQueue[port + 1]; queue++)
        this.context.returnPaths.setUp(queue, up);
    }
    return failed;
  }

  forEachTrain(visit: (train: Train) => void): void {
    for (const port of this.list) port.forEachTrain(visit);
  }

  depart(port: number, packet: number, time: number, marked: boolean): void {
    this.segmentPort(port).depart(packet, time, marked);
  }

  drop(port: number, packet: number): void {
    this.segmentPort(port).drop(packet);
  }

  /** Only such a port keeps segments. */
  private segmentPort(port: number): SegmentPort {
    return this.byQueue[this.portTable.usage.firstQueue[port]] as SegmentPort;
  }
}
