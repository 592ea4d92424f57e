import { FLOAT_ZERO } from '../../../kernel/float.js';
import type { Timer } from '../../../kernel/scheduler.js';
import type { Backlog, PortParts } from '../../../link/backlogs/backlog.js';
import type { Hold } from '../../../link/backlogs/steady-state-backlog.js';
import { Fate, type PacketView } from '../../../link/packet-view.js';
import { type Train, TrainFlag } from '../train.js';
import { TrainPort, type TrainPortContext } from './train-port.js';

/** A kept segment is known to the port as this less its place in the pool. Packets count from 0, and −1 is taken. */
const FIRST_KEPT = -2;
/** The flows among which the ACKs at a port with a queue for each flow take turns. They have keys of their own. */
const ACK_FLOWS = 64;

class Segment implements PacketView {
  index = FIRST_KEPT;
  arrival = FLOAT_ZERO;
  size = 0;
  ecnCapable = false;
  flow = 0;
  from = -1;
}

/**
 * Any other port: one with a discipline, classes, fluid, random loss, or a link that changes. Each segment is offered
 * to the port's own backlog as a packet is, so it is treated exactly like one, at about a packet's cost.
 */
export class SegmentPort extends TrainPort {
  private readonly segment = new Segment();
  /** A backlog that keeps packets wakes by itself, and must by then have seen every segment. So those are timed too. */
  private readonly timer: Timer | undefined;
  private ackTurn = 0;

  constructor(
    context: TrainPortContext,
    port: number,
    firstQueue: number,
    private readonly parts: PortParts,
    private readonly backlog: Backlog,
    createTimer: (port: SegmentPort) => Timer,
  ) {
    super(context, port, firstQueue, parts);
    this.timer = backlog.forEachKept && createTimer(this);
  }

  get time(): number {
    return this.backlog.time ?? Infinity;
  }

  override open(): void {
    super.open();
    this.timer?.set(this.arrivals.firstTime);
  }

  expire(now: number): void {
    while (this.arrivals.firstTime <= now) this.offerSegment();
    this.timer?.set(this.arrivals.firstTime);
  }

  offer(packet: PacketView, trafficClass: number): Fate {
    this.admitUntil(packet.arrival);
    return this.backlog.offer(packet, trafficClass);
  }

  protected finish(): void {
    this.admitUntil(this.clock.end);
    for (let i = 0; i < this.classCount; i++) this.returnPaths.sumUp(this.firstQueue + i);
  }

  advance(now: number): void {
    this.admitUntil(now);
    this.backlog.advance(now);
  }

  read(now: number): void {
    this.admitUntil(now);
    this.backlog.read(now);
  }

  flush(now: number): void {
    this.backlog.flush(now);
  }

  setHold(now: number, hold: Hold | undefined): void {
    this.admitUntil(now);
    this.backlog.setHold?.(now, hold);
  }

  forEachKept(visit: (packet: number) => void): void {
    this.backlog.forEachKept?.((packet) => {
      if (packet >= 0) visit(packet);
    });
  }

  override forEachTrain(visit: (train: Train) => void): void {
    super.forEachTrain(visit);
    this.backlog.forEachKept?.((packet) => {
      if (packet <= FIRST_KEPT) visit(this.pool.all[FIRST_KEPT - packet]);
    });
  }

  /** The last bit of a segment that the backlog kept leaves at `time`. */
  depart(packet: number, time: number, marked: boolean): void {
    const kept = this.pool.all[FIRST_KEPT - packet];
    if (kept.flags & TrainFlag.AckLoad) {
      this.returnPaths.notePassed(this.firstQueue + kept.trafficClass, 1, time - kept.first);
      this.pool.release(kept);
      return;
    }
    kept.delay += time - kept.first;
    kept.first = kept.last = time;
    if (marked) kept.flags |= TrainFlag.Marked;
    this.leave(kept);
  }

  drop(packet: number): void {
    const kept = this.pool.all[FIRST_KEPT - packet];
    kept.flags |= TrainFlag.Lost;
    if (kept.flags & TrainFlag.AckLoad) {
      this.returnPaths.noteLost(this.firstQueue + kept.trafficClass);
      this.pool.release(kept);
    } else this.leave(kept);
  }

  /** Lets in the segments that arrive before `now`. */
  private admitUntil(now: number): void {
    while (this.arrivals.firstTime < now) this.offerSegment();
  }

  private offerSegment(): void {
    const { segment, pool } = this;
    const { transmitter, wireLoss } = this.parts;
    const train = pool.all[this.arrivals.at(1)];
    this.firstLeaves = this.lastLeaves = Math.max(train.first, transmitter.departure);
    if (train.isWeightless) {
      this.pass(train, 1, 0);
      return;
    }
    const isAck = (train.flags & (TrainFlag.AckLoad | TrainFlag.Acks)) !== 0;
    const kept = this.timer && pool.take();
    segment.index = FIRST_KEPT - (kept?.index ?? 0);
    segment.arrival = train.first;
    segment.size = train.count === 1 ? train.lastSize : train.size;
    segment.ecnCapable = ((isAck ? this.ackFlags : train.flags) & TrainFlag.EcnCapable) !== 0;
    if (train.flags & TrainFlag.AckLoad) segment.flow = this.ackTurn = (this.ackTurn + 1) % ACK_FLOWS;
    else segment.flow = ACK_FLOWS + train.connection;
    segment.from = isAck ? -1 : this.hops.portBefore(train.hop);
    const fate = this.backlog.offer(segment, train.trafficClass);
    if (kept !== undefined) {
      if (fate === Fate.Kept) {
        kept.copyFront(train, 1);
        kept.trafficClass = train.trafficClass;
        kept.resetSpacing();
        this.remove(train, 1);
        return;
      }
      pool.release(kept);
    }
    if (fate === Fate.Dropped || wireLoss?.takes(segment.size)) this.lose(train);
    else {
      const goesOn = train.count > 1;
      this.firstLeaves = this.lastLeaves = transmitter.departure;
      this.pass(train, 1, fate === Fate.SentMarked && !isAck ? TrainFlag.Marked : 0);
      // If it waited to be joined, a segment that is kept could leave ahead of it.
      if (kept !== undefined && goesOn) this.sendOnward(train);
    }
  }
}
