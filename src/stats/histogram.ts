import type { Communicator } from '../kernel/communicator.js';

/** A distribution in bounded space: the non-empty bins, ascending, with the share of the weight in each. */
export interface Distribution {
  /** For each bin, the middle between its least and greatest value. A bin is under 0.8% wide. */
  values: number[];
  shares: number[];
  /** The total weight: the number of observations, where each weighs 1. */
  count: number;
}

const BINS_PER_OCTAVE_BITS = 7;
const SHIFT = 23 - BINS_PER_OCTAVE_BITS;
/** The bins span 2^-24 (60 ns) to 2^40 (a terabyte), and the first holds everything below. */
const FIRST_BIN = (127 - 24) << BINS_PER_OCTAVE_BITS;
const BIN_COUNT = 64 << BINS_PER_OCTAVE_BITS;

/** The cells of one bin. */
const WEIGHT = 0;
const LEAST = 1;
const GREATEST = 2;
const CELLS = 3;

const float = new Float32Array(1);
const bits = new Int32Array(float.buffer);

function emptyBins(count: number): Float64Array<ArrayBuffer> {
  const cells = new Float64Array(count * CELLS);
  for (let at = LEAST; at < cells.length; at += CELLS) cells[at] = Infinity;
  return cells;
}

/**
 * Non-negative values in 128 bins per octave. Each bin keeps its least and greatest value, so a quantile lies between
 * values that occurred, is within 0.8%, and is exact where a bin's values are all equal.
 *
 * It runs once per packet: the bin is read from the bits of the value, and only the range in use takes memory.
 */
export class Histogram {
  /** For `addNext`. */
  next = 0.5;
  /** The bin that `cells` begins with. */
  private first = 0;
  private cells = emptyBins(0);

  add(value: number, weight = 1): void {
    this.next = value;
    this.addNext(weight);
  }

  /** Adds `next`. Hot paths use this, since V8 may allocate a fraction that is an argument. */
  addNext(weight: number): void {
    if (!(weight > 0)) return;
    const value = this.next;
    float[0] = value;
    const bin = Math.min(Math.max((bits[0] >> SHIFT) - FIRST_BIN, 0), BIN_COUNT - 1);
    if (bin < this.first || (bin - this.first) * CELLS >= this.cells.length) this.widen(bin);
    const { cells } = this;
    const at = (bin - this.first) * CELLS;
    cells[at + WEIGHT] += weight;
    if (value < cells[at + LEAST]) cells[at + LEAST] = value;
    if (value > cells[at + GREATEST]) cells[at + GREATEST] = value;
  }

  /** Adds the histograms of the other threads, each of which must make the same call. */
  gather(communicator: Communicator): void {
    if (communicator.size === 1) return;
    const all = emptyBins(BIN_COUNT);
    all.set(this.cells, this.first * CELLS);
    const share = (cell: number, sign: number, combine: 'sum' | 'max'): void => {
      const column = Float64Array.from({ length: BIN_COUNT }, (_, bin) => sign * all[bin * CELLS + cell]);
      communicator[combine](column);
      for (let bin = 0; bin < BIN_COUNT; bin++) all[bin * CELLS + cell] = sign * column[bin];
    };
    share(WEIGHT, 1, 'sum');
    share(LEAST, -1, 'max');
    share(GREATEST, 1, 'max');
    this.first = 0;
    this.cells = all;
  }

  get count(): number {
    let sum = 0;
    for (let at = WEIGHT; at < this.cells.length; at += CELLS) sum += this.cells[at];
    return sum;
  }

  /** Within 0.4%. NaN when empty. */
  get mean(): number {
    const { values, shares, count } = this.toDistribution();
    return count > 0 ? values.reduce((sum, value, i) => sum + value * shares[i], 0) : NaN;
  }

  /** The least value with at least `share` of the weight at or below it, linear within a bin. NaN when empty. */
  quantile(share: number): number {
    const { cells } = this;
    // Just under, so that rounding cannot carry a share that ends a bin into the next.
    const wanted = share * this.count * (1 - 1e-12);
    let below = 0;
    for (let at = 0; at < cells.length; at += CELLS) {
      const weight = cells[at + WEIGHT];
      if (weight > 0 && below + weight >= wanted)
        return cells[at + LEAST] + ((wanted - below) / weight) * (cells[at + GREATEST] - cells[at + LEAST]);
      below += weight;
    }
    return NaN;
  }

  toDistribution(): Distribution {
    const { cells } = this;
    const distribution: Distribution = { values: [], shares: [], count: this.count };
    for (let at = 0; at < cells.length; at += CELLS) {
      if (cells[at + WEIGHT] === 0) continue;
      distribution.values.push((cells[at + LEAST] + cells[at + GREATEST]) / 2);
      distribution.shares.push(cells[at + WEIGHT] / distribution.count);
    }
    return distribution;
  }

  private widen(bin: number): void {
    /** Spare bins, so that a drifting value does not copy the cells at each step. */
    const margin = 32;
    const held = this.cells.length / CELLS;
    const first = Math.max(0, held === 0 || bin < this.first ? bin - margin : this.first);
    const end = Math.min(BIN_COUNT, Math.max(bin + margin, held === 0 ? 0 : this.first + held));
    const cells = emptyBins(end - first);
    if (held > 0) cells.set(this.cells, (this.first - first) * CELLS);
    this.first = first;
    this.cells = cells;
  }
}
