import { lookUp } from '../../kernel/quantile-table.js';
import { Xoroshiro } from '../../kernel/xoroshiro.js';
import type { PpbpGroup } from '../../scenario/types.js';
import type { Demand } from '../../topology/demand.js';
import type { RateBank } from '../rate-bank.js';
import { BurstLaw, burstBits } from './burst-law.js';

/**
 * Many PPBP sources of steady mean that start together, in flat arrays. They draw the same bursts as `PpbpShape`, but
 * need no order of ends: a burst adds its overlap with the span, and is carried over if it outlasts it.
 */
export class PpbpBank implements RateBank {
  private readonly law: BurstLaw;
  private readonly streams: Int32Array;
  private readonly nextArrivals: Float64Array;
  /** By source: the bit/s of one burst. */
  private readonly burstRates: Float64Array;
  private readonly bits = new Xoroshiro(0, 0);
  private carriedEnds = new Float64Array(64);
  private carriedSources = new Int32Array(64);
  private carried = 0;

  constructor(
    private readonly demand: Demand<PpbpGroup>,
    sources: Int32Array,
  ) {
    const { group, scale } = demand;
    this.law = BurstLaw.of(group);
    this.streams = new Int32Array(2 * sources.length);
    this.nextArrivals = new Float64Array(sources.length);
    this.burstRates = new Float64Array(sources.length);
    sources.forEach((source, i) => {
      const bits = burstBits(demand, source);
      for (const left of this.law.openingBursts(bits)) {
        if (this.carried === this.carriedEnds.length) this.grow();
        this.carriedEnds[this.carried] = group.start + left;
        this.carriedSources[this.carried++] = i;
      }
      this.nextArrivals[i] = group.start + lookUp(this.law.gaps, bits.next());
      this.streams[2 * i] = bits.first;
      this.streams[2 * i + 1] = bits.second;
      this.burstRates[i] =
        (demand.rateSchedule(Math.floor(source / group.flows))[0].value * scale) / this.law.meanActive;
    });
  }

  fill(from: number, until: number, rates: Float64Array): void {
    const { start, stop } = this.demand.group;
    const [begin, end] = [Math.max(from, start), Math.min(until, stop)];
    rates.fill(0);
    if (end <= begin) return;
    this.carried = this.addCarried(begin, end, rates);
    for (let source = 0; source < rates.length; source = this.addNew(source, end, rates)) {
      if (this.carried === this.carriedEnds.length) this.grow();
    }
    const perSecond = 1 / (until - from);
    for (let source = 0; source < rates.length; source++) rates[source] *= this.burstRates[source] * perSecond;
  }

  /**
   * Gives the number that are carried on. V8 compiles a long loop while it first runs, and would fall back to the
   * interpreter at each call to store that after it.
   */
  private addCarried(begin: number, end: number, seconds: Float64Array): number {
    const { carriedEnds, carriedSources, carried } = this;
    let kept = 0;
    for (let i = 0; i < carried; i++) {
      const finish = carriedEnds[i];
      const source = carriedSources[i];
      seconds[source] += earlier(finish, end) - begin;
      carriedEnds[kept] = finish;
      carriedSources[kept] = source;
      kept += +(finish > end);
    }
    return kept;
  }

  /** Adds the bursts that arrive before `end`, until the carried ones fill their arrays. Gives the source to go on with. */
  private addNew(first: number, end: number, seconds: Float64Array): number {
    const { streams, nextArrivals, carriedEnds, carriedSources, bits } = this;
    const { gaps, lengths } = this.law;
    let { carried } = this;
    let source = first;
    for (; source < seconds.length; source++) {
      let arrival = nextArrivals[source];
      if (arrival >= end) continue;
      bits.first = streams[2 * source];
      bits.second = streams[2 * source + 1];
      let sum = 0;
      while (arrival < end && carried < carriedEnds.length) {
        const finish = arrival + lookUp(lengths, bits.next());
        sum += earlier(finish, end) - arrival;
        carriedEnds[carried] = finish;
        carriedSources[carried] = source;
        carried += +(finish > end);
        arrival += lookUp(gaps, bits.next());
      }
      this.carried = carried;
      seconds[source] += sum;
      nextArrivals[source] = arrival;
      streams[2 * source] = bits.first;
      streams[2 * source + 1] = bits.second;
      if (arrival < end) break;
    }
    return source;
  }

  private grow(): void {
    const [ends, sources] = [this.carriedEnds, this.carriedSources];
    this.carriedEnds = new Float64Array(2 * ends.length);
    this.carriedSources = new Int32Array(2 * ends.length);
    this.carriedEnds.set(ends);
    this.carriedSources.set(sources);
  }
}

/** The lesser, by arithmetic: a branch here would be a coin toss that the processor cannot predict. */
function earlier(time: number, end: number): number {
  const over = time - end;
  return end + (over - Math.abs(over)) / 2;
}
