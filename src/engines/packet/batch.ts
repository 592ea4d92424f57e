import type { PacketStore } from './packet-store.js';

/** The number of the batch that a node takes in turn with its feeds and timers. Each other is for one of its ports. */
export const IN_TURN = 0;

/** The records of packets that reach one place within a node's window, from all its wires. All nodes share the batches. */
export class Batch {
  /** When the first that is left arrives, once they are sorted. */
  nextTime = Infinity;
  count = 0;
  /** The port that they are for, unless this is `IN_TURN`. */
  port = -1;
  private taken = 0;
  private records: number[] = [];
  /** For sorting: where the runs are merged to, and where each begins. */
  private merged: number[] = [];
  private readonly runStarts: number[] = [];

  constructor(private readonly store: PacketStore) {}

  get first(): number {
    return this.records[this.taken];
  }

  add(record: number): void {
    this.records[this.count++] = record;
  }

  /** Gives the first record. */
  take(): number {
    const { first } = this;
    this.dropFirst();
    return first;
  }

  dropFirst(): void {
    const { records } = this;
    this.taken++;
    if (this.taken < this.count) this.nextTime = this.store.doubles[records[this.taken]];
    else {
      this.nextTime = Infinity;
      this.taken = this.count = 0;
    }
  }

  /** Puts them in order of arrival, and equals in the order in which they were added. Each wire's are already so. */
  sort(): void {
    const { records, count, runStarts } = this;
    const { doubles } = this.store;
    let runs = 0;
    let before = Infinity;
    for (let at = 0; at < count; at++) {
      const time = doubles[records[at]];
      if (time < before) runStarts[runs++] = at;
      before = time;
    }
    while (runs > 1) {
      runStarts[runs] = runStarts[runs + 1] = count;
      for (let run = 0; run < runs; run += 2) {
        this.merge(runStarts[run], runStarts[run + 1], runStarts[run + 2]);
        runStarts[run >> 1] = runStarts[run];
      }
      runs = (runs + 1) >> 1;
      const { merged } = this;
      this.merged = this.records;
      this.records = merged;
    }
    this.nextTime = doubles[this.records[0]];
  }

  private merge(start: number, middle: number, end: number): void {
    const { records, merged } = this;
    const { doubles } = this.store;
    // Each `| 0` lets V8 keep its number in a register, as an integer.
    let left = start | 0;
    let right = middle | 0;
    let at = left;
    while (left < (middle | 0) && right < (end | 0)) {
      const one = records[left];
      const other = records[right];
      // Arithmetic, not a branch: which is earlier is a coin toss that the processor cannot predict.
      const swaps = +(doubles[other] < doubles[one]);
      merged[at++] = one ^ ((one ^ other) & -swaps);
      right += swaps;
      left += 1 - swaps;
    }
    while (left < middle) merged[at++] = records[left++];
    while (right < end) merged[at++] = records[right++];
  }
}
