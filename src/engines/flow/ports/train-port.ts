import { FLOAT_ZERO } from '../../../kernel/float.js';
import type { Xoroshiro } from '../../../kernel/xoroshiro.js';
import type { Backlog, PortParts } from '../../../link/backlogs/backlog.js';
import type { Fate, PacketView } from '../../../link/packet-view.js';
import { HEADER_BYTES } from '../../../scenario/types.js';
import type { Clock } from '../clock.js';
import type { HopTable } from '../hop-table.js';
import type { ReturnPaths } from '../return-paths.js';
import { NONE } from '../timing-wheel.js';
import { type Train, TrainFlag, type TrainPool } from '../train.js';
import { ArrivalHeap } from './arrival-heap.js';
import type { Inbox } from './inbox.js';

/** What the ports of one run share. */
export interface TrainPortContext {
  /** It moves on once the ports have ended a tick, and so after that of the wires. */
  readonly clock: Clock;
  readonly inbox: Inbox;
  readonly pool: TrainPool;
  readonly hops: HopTable;
  readonly returnPaths: ReturnPaths;
  readonly packetSize: number;
  /** Those of the ACKs. DCTCP's are ECN-capable. */
  readonly ackFlags: number;
}

/** Takes the trains that have left a port or were lost there. Their times are those at which they left. */
export interface TrainSink {
  take(port: number, train: Train): void;
}

/**
 * The backlog of a port that trains cross. It lets the segments of a tick's trains in among the packets of that tick, in
 * the order of time. Subclasses say how. It fetches the trains as late as it can, mostly when the tick ends. They are
 * then objects only for a moment, and stay in the processor's cache.
 */
export abstract class TrainPort implements Backlog {
  protected readonly arrivals = new ArrivalHeap();
  protected readonly clock: Clock;
  protected readonly pool: TrainPool;
  protected readonly packetSize: number;
  protected readonly returnPaths: ReturnPaths;
  /** Segments that are still to arrive in this tick, and no less than their bytes. */
  protected dueCount = 0;
  protected dueBytes = -0;
  protected readonly hops: HopTable;
  // V8 would allocate these three if they were arguments.
  /** The time up to which segments are let in or counted. */
  protected until = FLOAT_ZERO;
  /** When the first and the last segment of a `pass` leave. */
  protected firstLeaves = FLOAT_ZERO;
  protected lastLeaves = FLOAT_ZERO;
  /** Whether it has fetched the trains of this tick. */
  protected isOpen = false;
  private readonly inbox: Inbox;
  /** The first and the last of the trains that have left in this tick, by their places in the pool. */
  private firstLeft = NONE;
  private lastLeft = NONE;
  protected readonly ackFlags: number;
  protected readonly classCount: number;
  private readonly ackPhases: Xoroshiro;

  constructor(
    context: TrainPortContext,
    readonly port: number,
    /** The number of its first queue, among those of all ports. */
    readonly firstQueue: number,
    parts: PortParts,
  ) {
    this.ackPhases = parts.random('acks');
    this.classCount = parts.inflows.length;
    this.ackFlags = context.ackFlags;
    this.clock = context.clock;
    this.inbox = context.inbox;
    this.pool = context.pool;
    this.hops = context.hops;
    this.returnPaths = context.returnPaths;
    this.packetSize = context.packetSize;
  }

  abstract offer(packet: PacketView, trafficClass: number): Fate;

  /** Lets in the rest of the tick's segments, and tells the return paths what its ACKs have met. */
  protected abstract finish(): void;

  abstract advance(now: number): void;

  abstract read(now: number): void;

  abstract flush(now: number): void;

  /** Fetches the trains and the ACKs of the present tick, unless it has. */
  open(): void {
    if (this.isOpen) return;
    const { arrivals, inbox, pool, firstQueue } = this;
    this.isOpen = true;
    this.until = this.clock.end;
    this.dueCount = this.dueBytes = 0;
    for (let slot = 1; slot <= arrivals.size; slot++) this.expect(pool.all[arrivals.at(slot)]);
    for (let queue = firstQueue; queue < firstQueue + this.classCount; queue++) {
      while (inbox.hasTrain(queue)) {
        const train = pool.take();
        inbox.takeTrain(queue, train);
        train.size = train.flags & TrainFlag.Acks ? HEADER_BYTES : this.packetSize;
        train.trafficClass = queue - firstQueue;
        this.add(train);
      }
      const acks = inbox.takeAcks(queue);
      if (acks > 0) this.addAcks(queue - firstQueue, acks);
    }
  }

  /** Ends the tick. Hands over all that has left, but for trains that can wait a tick for their rest. */
  close(sink: TrainSink): void {
    const { arrivals, pool, clock } = this;
    this.open();
    this.finish();
    this.isOpen = false;
    for (let slot = 1; slot <= arrivals.size; slot++) {
      const train = pool.all[arrivals.at(slot)];
      if (train.onward !== undefined && train.onward.first < clock.nextEnd - this.hops.paddedDelays[this.port])
        this.sendOnward(train);
    }
    this.sendLeft(sink);
  }

  /** Takes over a train whose first segment arrives in the present tick. Its `size` and `trafficClass` are set. */
  private add(train: Train): void {
    train.spacing = train.count > 1 ? (train.last - train.first) / (train.count - 1) : 0;
    train.onward = undefined;
    train.pulseCount = 0;
    train.comesAt = Infinity;
    train.dueAt = train.first;
    this.arrivals.push(train);
    this.expect(train);
  }

  /** Takes so many ACKs of a class, to arrive evenly over the present tick. */
  protected addAcks(trafficClass: number, count: number): void {
    const { clock } = this;
    const spacing = clock.tickLength / count;
    const train = this.pool.take();
    train.first = clock.start + spacing * this.ackPhases.uniform();
    train.last = train.first + (count - 1) * spacing;
    train.count = count;
    train.sequence = 0;
    train.size = train.lastSize = HEADER_BYTES;
    train.flags = this.ackFlags;
    train.trafficClass = trafficClass;
    this.add(train);
  }

  /** Hands over all that has left. */
  sendAll(sink: TrainSink): void {
    for (let slot = 1; slot <= this.arrivals.size; slot++) this.sendOnward(this.pool.all[this.arrivals.at(slot)]);
    this.sendLeft(sink);
  }

  /** Shows every train that the port holds. */
  forEachTrain(visit: (train: Train) => void): void {
    const { arrivals, pool } = this;
    this.open();
    for (let slot = 1; slot <= arrivals.size; slot++) {
      const train = pool.all[arrivals.at(slot)];
      visit(train);
      if (train.onward) visit(train.onward);
    }
    for (let index = this.firstLeft; index !== NONE; index = pool.all[index].nextLeft) visit(pool.all[index]);
  }

  /** The segments of a train that arrive before `until`. */
  protected countDue(train: Train): number {
    const { until } = this;
    if (train.last < until) return train.count;
    if (train.first >= until) return 0;
    return Math.min(Math.ceil((until - train.first) / train.spacing), train.count) | 0;
  }

  /** The front `count` segments of the first train leave, from `firstLeaves` to `lastLeaves`. */
  protected pass(train: Train, count: number, flags: number): void {
    const { firstLeaves, lastLeaves } = this;
    const wait = (firstLeaves + lastLeaves - (count - 1) * train.spacing) / 2 - train.first;
    if (train.flags & TrainFlag.AckLoad) {
      this.returnPaths.notePassed(this.firstQueue + train.trafficClass, count, wait);
      this.remove(train, count);
      return;
    }
    if (train.flags & TrainFlag.Acks) this.returnPaths.stays[this.firstQueue + train.trafficClass] = wait;
    const { onward } = train;
    const whole = count === train.count;
    const piece = whole ? train : this.pool.take();
    if (whole) this.unlist(train);
    else piece.copyFront(train, count);
    piece.first = firstLeaves;
    piece.last = lastLeaves;
    piece.delay += wait;
    piece.flags |= flags;
    if (onward?.join(piece, this.hops)) {
      if (whole) this.leave(onward);
      this.pool.release(piece);
    } else {
      if (onward !== undefined) this.leave(onward);
      piece.resetSpacing();
      if (whole) this.leave(piece);
      else train.onward = piece;
    }
    if (!whole) this.remove(train, count);
  }

  /** The front segment of the first train is lost. All that came before it will have left by `firstLeaves`. */
  protected lose(train: Train): void {
    if (train.flags & TrainFlag.Acks) {
      this.pass(train, 1, TrainFlag.Unheard);
      return;
    }
    if (train.flags & TrainFlag.AckLoad) this.returnPaths.noteLost(this.firstQueue + train.trafficClass);
    else {
      const piece = this.pool.take();
      piece.copyFront(train, 1);
      piece.flags |= TrainFlag.Lost;
      this.leave(piece);
    }
    this.remove(train, 1);
  }

  /** Takes segments off the front of the first train. */
  protected remove(train: Train, count: number): void {
    if (count === train.count) {
      this.sendOnward(train);
      this.unlist(train);
      this.pool.release(train);
      return;
    }
    train.count -= count;
    train.sequence += count;
    train.first = train.count === 1 ? train.last : train.first + count * train.spacing;
    this.dueCount -= count;
    this.dueBytes -= count * train.size;
    train.dueAt = Math.min(train.first, train.comesAt);
    this.arrivals.postponeFirst(train);
  }

  protected sendOnward(train: Train): void {
    if (train.onward !== undefined) this.leave(train.onward);
    train.onward = undefined;
  }

  protected leave(train: Train): void {
    train.nextLeft = NONE;
    if (this.firstLeft === NONE) this.firstLeft = train.index;
    else this.pool.all[this.lastLeft].nextLeft = train.index;
    this.lastLeft = train.index;
  }

  private sendLeft(sink: TrainSink): void {
    const { pool } = this;
    while (this.firstLeft !== NONE) {
      const train = pool.all[this.firstLeft];
      this.firstLeft = train.nextLeft;
      sink.take(this.port, train);
      pool.release(train);
    }
  }

  private unlist(train: Train): void {
    this.dueCount -= train.count;
    this.dueBytes -= train.count * train.size;
    train.dueAt = Infinity;
    this.arrivals.postponeFirst(train);
  }

  private expect(train: Train): void {
    const count = this.countDue(train);
    this.dueCount += count;
    this.dueBytes += count * train.size;
  }
}
