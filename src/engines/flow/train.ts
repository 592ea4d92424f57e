import { FLOAT_ZERO } from '../../kernel/float.js';
import type { HopTable } from './hop-table.js';

const BURST_SHIFT = 9;

export const enum TrainFlag {
  Syn = 1,
  EcnCapable = 2,
  Marked = 4,
  /** Its segments have been sent before. */
  Repeated = 8,
  Lost = 16,
  /** It has reached the receiver, and its times are those at which its ACKs reach the sender. */
  Returning = 32,
  /** It is no connection's data, but the ACKs that cross one queue in one tick. */
  AckLoad = 64,
  /** It has met a standing queue that is nearly full, or it answers a train that did. See `HopTable.tolerance`. */
  MetStanding = 128,
  AfterStanding = 256,
  /** Two bits: how many segments each ACK lets out together, less one. */
  Burst = 3 << 9,
  /** It has been counted as delivered, and stands for its ACKs, which cross one port of the way back one by one. */
  Acks = 2048,
  /** Only every second of its segments has an ACK. */
  HalfAcked = 4096,
  /** Its ACKs have been lost. It goes on, taking no room, since the receiver has yet to be shown its segments. */
  Unheard = 8192,
}

/**
 * Seconds between segments that are sent at one instant. It keeps them in order through every rounding of a time below
 * 10^6 s, and is shorter than a full packet's time at any rate below 12 Tb/s.
 */
export const INSTANT = 1e-9;

/** The flags of a train whose segments leave their sender in bursts of one to four. */
export function burstFlags(segments: number): number {
  return (segments - 1) << BURST_SHIFT;
}

/** Consecutive segments of one connection, evenly spaced in time. All but the last are full. */
export class Train {
  /** When its first and its last segment reach the place where it is due. */
  first = FLOAT_ZERO;
  last = FLOAT_ZERO;
  /** The number of its first segment. */
  sequence = 0;
  count = 0;
  /** Wire bytes of its last segment. */
  lastSize = 0;
  flags = 0;
  connection = 0;
  /** Its place in the `HopTable`. */
  hop = 0;
  /** The mean time that its segments have taken since they were sent. */
  delay = FLOAT_ZERO;
  /** How far its times run behind the true ones: by the padding of short links, and then by its ACKs' way back. */
  lag = FLOAT_ZERO;
  /** The chance that each of its ACKs gets back. */
  ackSurvival = 0.5;
  /** The range of even spacings that keep every segment within the tolerance of its true time. */
  leastSpacing = FLOAT_ZERO;
  mostSpacing = Infinity;

  // What a port notes on a train that is passing through it.
  spacing = FLOAT_ZERO;
  /** When its second segment arrives, if that is ahead of its even spacing. */
  comesAt = Infinity;
  /** When the port must next look at it. */
  dueAt = FLOAT_ZERO;
  size = 0;
  trafficClass = 0;
  /** The train in which its segments go on, while more may join that. */
  onward: Train | undefined = undefined;
  /** The `index` of the train that left the port after it. */
  nextLeft = 0;
  /** The segments that are entering as fluid, their rate over the port's, and when the first of them leaves. */
  pulseCount = 0;
  pulseRate = FLOAT_ZERO;
  pulseDeparture = FLOAT_ZERO;

  /** `index` is its place in the pool. */
  constructor(readonly index: number) {}

  /** The segments that left their sender together. */
  get burst(): number {
    return ((this.flags & TrainFlag.Burst) >> BURST_SHIFT) + 1;
  }

  /** Whether its first segment has no ACK on the wire to stand for. */
  get isWeightless(): boolean {
    return (this.flags & (this.sequence & 1 ? TrainFlag.Unheard : TrainFlag.Unheard | TrainFlag.HalfAcked)) !== 0;
  }

  bytes(packetSize: number): number {
    return (this.count - 1) * packetSize + this.lastSize;
  }

  /** Becomes `count` segments from the front of another train, with that train's times. */
  copyFront(other: Train, count: number): void {
    this.first = other.first;
    this.last = other.last;
    this.sequence = other.sequence;
    this.count = count;
    this.lastSize = count === other.count ? other.lastSize : other.size;
    this.flags = other.flags;
    this.connection = other.connection;
    this.hop = other.hop;
    this.delay = other.delay;
    this.lag = other.lag;
    this.ackSurvival = other.ackSurvival;
  }

  /** Forgets what it was joined from, so that its present times count as the true ones. */
  resetSpacing(): void {
    this.leastSpacing = 0;
    this.mostSpacing = Infinity;
  }

  /**
   * Takes on the train that follows it, if even spacing then moves no segment by more than their tolerance, and says
   * whether it did. Each inner segment allows a range of spacings, and the ranges narrow as the train grows: the
   * swinging door of data compression. A train has a segment in every tick, and lasts only so many.
   */
  join(next: Train, hops: HopTable): boolean {
    const { count, first } = this;
    const tick = hops.tickLength;
    if (next.flags !== this.flags || next.sequence !== this.sequence + count) return false;
    if (next.first - this.last > tick || next.last - first > LONGEST_TICKS * tick) return false;
    const tolerance = hops.tolerance(this.hop, this.flags);
    let least = this.leastSpacing;
    let most = this.mostSpacing;
    if (count > 1) {
      const perGap = 1 / (count - 1);
      least = Math.max(least, (this.last - first - tolerance) * perGap);
      most = Math.min(most, (this.last - first + tolerance) * perGap);
    }
    if (next.count > 1) {
      least = Math.max(least, (next.first - first - tolerance) / count);
      most = Math.min(most, (next.first - first + tolerance) / count);
    }
    const total = count + next.count;
    const span = next.last - first;
    if (span < least * (total - 1) || span > most * (total - 1)) return false;
    this.leastSpacing = least;
    this.mostSpacing = most;
    this.delay += ((next.delay - this.delay) * next.count) / total;
    this.count = total;
    this.last = next.last;
    this.lastSize = next.lastSize;
    return true;
  }
}

/**
 * A sender answers a whole train at once, so this is how far it may run ahead of the clock. Longer trains would save
 * little, since ports take a train a tick at a time.
 */
const LONGEST_TICKS = 8;

/** Trains are objects only while they are at a port. */
export class TrainPool {
  readonly all: Train[] = [];
  private readonly spare: number[] = [];
  private spareCount = 0;

  take(): Train {
    if (this.spareCount > 0) return this.all[this.spare[--this.spareCount]];
    const train = new Train(this.all.length);
    this.all.push(train);
    this.spare.push(0);
    return train;
  }

  release(train: Train): void {
    this.spare[this.spareCount++] = train.index;
  }
}
