import { readdirSync } from 'node:fs';
import { expect, it } from 'vitest';
import { loadScenario } from 'weirsim';
import { AutoTrial } from '../../experiments/support/auto-trial.js';
import { sharedPath } from '../../experiments/support/shared.js';

// Other suites hold these scenarios to their bounds at these fidelities.
it.each(readdirSync(sharedPath('accuracy')).filter((name) => name.endsWith('.yaml')))(
  'picks for %s what is within its bounds',
  (name) => {
    const { traffic } = loadScenario(sharedPath(`accuracy/${name}`), {
      set: { 'traffic.background.fidelity': 'auto' },
    });
    // At RED, flow does nearly the work of packets.
    const safe = name.startsWith('open') ? ['fluid', 'epoch'] : name.includes('red') ? ['flow', 'packet'] : ['flow'];
    expect(safe).toContain(traffic.at(-1).fidelity);
  },
);

// Three short runs know one scenario only roughly, so there the intervals must reach the bounds. Of some 190 intervals
// from three runs, one is now and then far too narrow by chance, so a scenario that misses is judged on 40 runs. Over all
// scenarios the noise averages out, and each figure's median error must be within half its bound.
it('keeps to the bounds on 50 random hybrid scenarios', () => {
  const errorsOf = (scenario) => {
    const rough = new AutoTrial(scenario, 3).errors();
    const misses = rough.some(({ error, interval, bound }) => Math.abs(error) - interval > bound);
    return (misses ? new AutoTrial(scenario, 40).errors() : rough).map((each) => ({ ...each, scenario }));
  };
  const errors = Array.from({ length: 50 }, (_, i) => errorsOf(i + 1)).flat();
  for (const { scenario, name, bound, error, interval } of errors)
    expect.soft(Math.abs(error) - interval, `${name} of ${scenario}`).toBeLessThanOrEqual(bound);
  for (const name of new Set(errors.map((each) => each.name))) {
    const sorted = errors.filter((each) => each.name === name).sort((a, b) => a.error - b.error);
    const { error, bound } = sorted[sorted.length >> 1];
    expect(sorted.length).toBeGreaterThan(10);
    expect.soft(Math.abs(error), name).toBeLessThanOrEqual(bound / 2);
  }
}, 900_000);
