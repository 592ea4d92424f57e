import type { OpenLoopGroup, PpbpGroup } from '../scenario/types.js';
import type { Demand } from '../topology/demand.js';
import { createProcess } from './create-process.js';
import { PpbpBank } from './ppbp/bank.js';

/** Some sources of one group, read span by span. */
export interface RateBank {
  /** Gives each source's mean bit/s over [from, until). Each span begins where the last one ended. */
  fill(from: number, until: number, rates: Float64Array): void;
}

/** Another thread, which draws some of the sources. */
export interface RateSupplier {
  /** Takes the place of `createRateBank`, for all the sources of a group. */
  createBank(demand: Demand<OpenLoopGroup>, sources: Int32Array): RateBank;
  /** Blocks until that thread has set itself up. */
  awaitReady(): void;
}

export function createRateBank(demand: Demand<OpenLoopGroup>, sources: Int32Array): RateBank {
  const { group } = demand;
  const steady = sources.every((source) => demand.rateSchedule(Math.floor(source / group.flows)).length === 1);
  if (group.type === 'ppbp' && group.stagger === 0 && steady) return new PpbpBank(demand as Demand<PpbpGroup>, sources);
  const processes = Array.from(sources, (source) => createProcess(demand, source));
  return {
    fill(from, until, rates) {
      for (let i = 0; i < processes.length; i++) rates[i] = processes[i].volumeUntil(until) / (until - from);
    },
  };
}
