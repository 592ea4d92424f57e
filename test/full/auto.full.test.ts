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

// Six short runs know one scenario only roughly, so there the intervals must reach the bounds. Over all scenarios the
// noise averages out, and each figure's median error must be within half its bound.
it('keeps to the bounds on 50 random hybrid scenarios', () => {
  const errors = Array.from({ length: 50 }, (_, i) =>
    new AutoTrial(i + 1, 6).errors().map((each) => ({ ...each, scenario: i + 1 })),
  ).flat();
  for (const { scenario, name, bound, error, interval } of errors)
    expect.soft(Math.abs(error) - interval, `${name} of ${scenario}`).toBeLessThanOrEqual(bound);
  for (const name of new Set(errors.map((each) => each.name))) {
    const sorted = errors.filter((each) => each.name === name).sort((a, b) => a.error - b.error);
    const { error, bound } = sorted[sorted.length >> 1];
    expect(sorted.length).toBeGreaterThan(10);
    expect.soft(Math.abs(error), name).toBeLessThanOrEqual(bound / 2);
  }
}, 900_000);
