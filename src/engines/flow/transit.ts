import type { Clock } from './clock.js';
import type { HopTable } from './hop-table.js';
import { NONE, TimingWheel } from './timing-wheel.js';
import { Train, TrainFlag } from './train.js';

/** A train by value takes one cache line: four doubles, five integers and three floats. */
const enum Layout {
  Doubles = 8,
  Words = 16,
  FlagBits = 14,
}

const enum Word {
  Sequence = 8,
  Count = 9,
  Connection = 10,
  Hop = 11,
  LastSizeAndFlags = 12,
  AckSurvival = 13,
  LeastSpacing = 14,
  MostSpacing = 15,
}

/** The trains that are between two places, by when they are due at the next. */
export class Transit {
  private readonly wheel = new TimingWheel(8 * Layout.Doubles);
  private readonly scratch = new Train(NONE);

  constructor(private readonly clock: Clock) {}

  /** Files a copy of a train, and gives the number of its record. */
  put(train: Train): number {
    const record = this.wheel.file(this.clock.tickOf(train.first));
    this.write(record, train);
    return record;
  }

  /** The record of the next train that is due in the present tick, or `NONE`. It can be read until the next `recycle`. */
  take(): number {
    const { wheel, clock } = this;
    wheel.tick = clock.tick;
    for (let record = wheel.take(); record !== NONE; record = wheel.take()) {
      if (wheel.ints[record * Layout.Words + Word.Count] === 0) continue;
      if (wheel.doubles[record * Layout.Doubles] < clock.end) return record;
      this.unpack(record, this.scratch);
      this.put(this.scratch);
    }
    return NONE;
  }

  recycle(): void {
    this.wheel.recycle();
  }

  isReturning(record: number): boolean {
    return (this.wheel.ints[record * Layout.Words + Word.LastSizeAndFlags] & TrainFlag.Returning) !== 0;
  }

  hopOf(record: number): number {
    return this.wheel.ints[record * Layout.Words + Word.Hop];
  }

  /** Moves a train that has been taken into `train`. */
  unpack(record: number, train: Train): void {
    this.read(record, train);
    this.wheel.ints[record * Layout.Words + Word.Count] = 0;
  }

  /** Adds a train to the one in `record`, if that is still there and can take it on. Says whether it did. */
  join(record: number, next: Train, hops: HopTable): boolean {
    const { scratch: ahead } = this;
    const { ints } = this.wheel;
    const at = record * Layout.Words;
    if (ints[at + Word.Count] === 0 || ints[at + Word.Connection] !== next.connection) return false;
    // Most often the gap is too long, which is seen without reading the rest.
    if (next.first - this.wheel.doubles[record * Layout.Doubles + 1] > hops.tickLength) return false;
    this.read(record, ahead);
    if (ahead.hop !== next.hop || ahead.ackSurvival !== Math.fround(next.ackSurvival)) return false;
    if (!ahead.join(next, hops)) return false;
    this.write(record, ahead);
    return true;
  }

  /** Shows each train to `visit`, which may shorten it, even to nothing. */
  forEach(visit: (train: Train) => void): void {
    const { scratch: train } = this;
    this.wheel.forEach((record) => {
      this.read(record, train);
      const { count } = train;
      if (count > 0) visit(train);
      if (train.count !== count) this.write(record, train);
    });
  }

  private write(record: number, train: Train): void {
    const { doubles, ints, floats } = this.wheel;
    const double = record * Layout.Doubles;
    const word = record * Layout.Words;
    doubles[double] = train.first;
    doubles[double + 1] = train.last;
    doubles[double + 2] = train.delay;
    doubles[double + 3] = train.lag;
    ints[word + Word.Sequence] = train.sequence;
    ints[word + Word.Count] = train.count;
    ints[word + Word.Connection] = train.connection;
    ints[word + Word.Hop] = train.hop;
    ints[word + Word.LastSizeAndFlags] = (train.lastSize << Layout.FlagBits) | train.flags;
    floats[word + Word.AckSurvival] = train.ackSurvival;
    floats[word + Word.LeastSpacing] = train.leastSpacing;
    floats[word + Word.MostSpacing] = train.mostSpacing;
  }

  private read(record: number, train: Train): void {
    const { doubles, ints, floats } = this.wheel;
    const double = record * Layout.Doubles;
    const word = record * Layout.Words;
    train.first = doubles[double];
    train.last = doubles[double + 1];
    train.delay = doubles[double + 2];
    train.lag = doubles[double + 3];
    train.sequence = ints[word + Word.Sequence];
    train.count = ints[word + Word.Count];
    train.connection = ints[word + Word.Connection];
    train.hop = ints[word + Word.Hop];
    train.lastSize = ints[word + Word.LastSizeAndFlags] >> Layout.FlagBits;
    train.flags = ints[word + Word.LastSizeAndFlags] & ((1 << Layout.FlagBits) - 1);
    train.ackSurvival = floats[word + Word.AckSurvival];
    train.leastSpacing = floats[word + Word.LeastSpacing];
    train.mostSpacing = floats[word + Word.MostSpacing];
  }
}
