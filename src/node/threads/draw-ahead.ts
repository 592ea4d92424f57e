/*
 * Two threads on epoch traffic whose bursts cost more to draw than its flows to solve. The draws do not depend on the
 * network, so the second thread makes most of them ahead of time, and the first runs all the rest. Dividing the flows
 * gains less there: both threads must then work on every port, and compile the solver.
 */
import { epochEnd } from '../../engines/epoch/epochs.js';
import type { GroupSpec, OpenLoopGroup, Scenario } from '../../scenario/types.js';
import type { Demand } from '../../topology/demand.js';
import { Network } from '../../topology/network.js';
import { createRateBank, type RateBank, type RateSupplier } from '../../traffic/rate-bank.js';
import type { RatePipe } from './rate-pipe.js';

/**
 * What one source costs in an epoch, in the time of drawing one burst: to draw, beyond its bursts, and to solve for.
 * They were measured on Sprint's map, and steer only the speed.
 */
const DRAWING = 1.5;
const SOLVING = 5;

/** The share of a group's sources that the second thread must draw for both to be as busy. Above 1 if none does that. */
function shareAhead(group: GroupSpec, { epoch }: Scenario): number {
  if (group.type !== 'ppbp') return Infinity;
  const drawing = DRAWING + epoch / (group.burst * group.cov ** 2);
  return (drawing + SOLVING) / (2 * drawing);
}

export function paysToDrawAhead(scenario: Scenario): boolean {
  return scenario.traffic.every((group) => shareAhead(group, scenario) <= 1);
}

/** The second thread draws so many of a group's sources, from the first on. */
function countAhead({ group, scenario, sourceCount }: Demand): number {
  return Math.floor(shareAhead(group, scenario) * sourceCount);
}

/** The second thread's whole work. */
export function drawAhead(scenario: Scenario, pipe: RatePipe): void {
  const parts = (new Network(scenario).demands as Demand<OpenLoopGroup>[]).map((demand) => {
    const sources = new Int32Array(countAhead(demand)).map((_, source) => source);
    return { bank: createRateBank(demand, sources), rates: new Float64Array(sources.length) };
  });
  pipe.announceReady();
  for (let epoch = 0, from = 0; from < scenario.duration; epoch++) {
    const until = epochEnd(scenario, epoch);
    for (const { bank, rates } of parts) {
      bank.fill(from, until, rates);
      pipe.write(rates);
    }
    from = until;
  }
}

/** The first thread's rates: those that the second has drawn, and then its own. */
export class DrawnAhead implements RateSupplier {
  /** The sources that each thread draws. */
  readonly counts = [0, 0];

  constructor(private readonly pipe: RatePipe) {}

  createBank(demand: Demand<OpenLoopGroup>, sources: Int32Array): RateBank {
    const ahead = countAhead(demand);
    const own = createRateBank(demand, sources.subarray(ahead));
    this.counts[0] += sources.length - ahead;
    this.counts[1] += ahead;
    return {
      fill: (from, until, rates) => {
        own.fill(from, until, rates.subarray(ahead));
        this.pipe.read(rates.subarray(0, ahead));
      },
    };
  }

  awaitReady(): void {
    this.pipe.awaitReady();
  }
}
