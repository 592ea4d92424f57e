import type { Communicator } from '../../kernel/communicator.js';
import type { OpenLoopGroup } from '../../scenario/types.js';
import type { Demand } from '../../topology/demand.js';
import { createRateBank, type RateBank, type RateSupplier } from '../../traffic/rate-bank.js';
import type { Assignment } from '../engine.js';
import { Column, type FlowCounters } from '../flow-counters.js';

/**
 * The sources of one group that this thread solves for. Each branch of a source is one of the solver's flows; the
 * group's flows are a stretch of those, from `firstFlow`. Rates are in bit/s.
 */
export class FlowGroup {
  readonly demand: Demand<OpenLoopGroup>;
  /** Their numbers in the group. */
  readonly sources: Int32Array;
  /** By flow. */
  readonly branches: Int32Array;
  private readonly bank: RateBank;
  private readonly counters: FlowCounters;
  /** Where a source has several flows: by source, its first flow, and room for its two rates. */
  private readonly split: { first: Int32Array; offered: Float64Array; delivered: Float64Array } | undefined;
  /** In this epoch, by row of the counters. */
  private readonly rowOffered: Float64Array;
  private readonly rowDelivered: Float64Array;

  constructor(
    { demand, counters }: Assignment<OpenLoopGroup>,
    readonly firstFlow: number,
    communicator: Communicator,
    supplier: RateSupplier | undefined,
  ) {
    this.demand = demand;
    this.counters = counters;
    // A node's flows share bundles, so they stay together. The nodes are dealt out like cards, which evens out the work.
    const sources = new Int32Array(demand.sourceCount)
      .map((_, source) => source)
      .filter((source) => demand.from[this.pairOf(source)] % communicator.size === communicator.index);
    const first = new Int32Array(sources.length + 1);
    for (let i = 0; i < sources.length; i++) first[i + 1] = first[i] + demand.branches.countOf(this.pairOf(sources[i]));
    this.sources = sources;
    this.branches = new Int32Array(first[sources.length]);
    for (let i = 0; i < sources.length; i++) {
      const branch = demand.branches.firstOf(this.pairOf(sources[i]));
      for (let flow = first[i]; flow < first[i + 1]; flow++) this.branches[flow] = branch + flow - first[i];
    }
    this.split = demand.branches.isSplit
      ? { first, offered: new Float64Array(sources.length), delivered: new Float64Array(sources.length) }
      : undefined;
    this.bank = supplier?.createBank(demand, sources) ?? createRateBank(demand, sources);
    this.rowOffered = new Float64Array(counters.rows);
    this.rowDelivered = new Float64Array(counters.rows);
  }

  pairOf(source: number): number {
    return Math.floor(source / this.demand.group.flows);
  }

  /** By source: the rates that `draw` gave, which may be changed until `offer`. `rates` is the solver's, by flow. */
  offeredBySource(rates: Float64Array): Float64Array {
    return this.split?.offered ?? this.ownPart(rates);
  }

  /** By source: the sums of the solver's `delivered`. */
  deliveredBySource(delivered: Float64Array): Float64Array {
    const own = this.ownPart(delivered);
    if (!this.split) return own;
    const { first, delivered: sums } = this.split;
    for (let i = 0; i < sums.length; i++) {
      sums[i] = 0;
      for (let flow = first[i]; flow < first[i + 1]; flow++) sums[i] += own[flow];
    }
    return sums;
  }

  /** Draws each source's mean rate over an epoch. */
  draw(from: number, until: number, rates: Float64Array): void {
    this.bank.fill(from, until, this.offeredBySource(rates));
  }

  /** Divides each source's rate among its flows. */
  offer(rates: Float64Array): void {
    if (!this.split) return;
    const { first, offered } = this.split;
    for (let i = 0; i < offered.length; i++) {
      for (let flow = first[i]; flow < first[i + 1]; flow++)
        rates[this.firstFlow + flow] = offered[i] * this.demand.branches.shareOf(this.branches[flow]);
    }
  }

  /** Takes a solution, which holds until the next. */
  adopt(rates: Float64Array, delivered: Float64Array): void {
    this.byRow(this.offeredBySource(rates), this.rowOffered);
    this.byRow(this.deliveredBySource(delivered), this.rowDelivered);
  }

  /** Counts `span` seconds of that solution. */
  book(span: number): void {
    const { counters, rowOffered, rowDelivered } = this;
    for (let row = 0; row < counters.rows; row++) {
      counters.add(row, Column.Offered, (rowOffered[row] * span) / 8);
      counters.add(row, Column.Delivered, (rowDelivered[row] * span) / 8);
      counters.add(row, Column.Dropped, ((rowOffered[row] - rowDelivered[row]) * span) / 8);
    }
  }

  private ownPart(byFlow: Float64Array): Float64Array {
    return byFlow.subarray(this.firstFlow, this.firstFlow + this.branches.length);
  }

  private byRow(rates: Float64Array, rows: Float64Array): void {
    if (rows.length === 1) rows[0] = sumOf(rates);
    else for (let i = 0; i < rates.length; i++) rows[this.sources[i]] = rates[i];
  }
}

/** A function to itself, like the long loops of `Solver`. */
function sumOf(values: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i];
  return sum;
}
