import { spawnSync } from 'node:child_process';
import { hasShared, sharedPath } from '../support/shared.js';
import { median, type ProcessCost, repeated, report, wholeProcess } from './measure.js';

const hasNs2 = hasShared && spawnSync('ns', { input: 'exit' }).status === 0;

/** Packet-hops per CPU second of the whole process. */
export function speedOf({ result, cpu }: ProcessCost): number {
  return result.cost.packetHops / cpu;
}

/** Runs a scenario here and on ns-2, with its statistics off, in turn, and reports the ratio. Gives our runs. */
export function reportAgainstNs2(args: readonly string[], target: { atLeast?: number } = {}): ProcessCost[] {
  const rounds = repeated(7, () => {
    const ours = wholeProcess('run', ...args);
    if (!hasNs2) return { ours, ratio: NaN };
    const twin = spawnSync(sharedPath('tools/twin'), ['ns2', ...args, '--no-stats'], { encoding: 'utf8' });
    if (twin.status !== 0) throw new Error(twin.stderr);
    const { packetHops, cpu } = JSON.parse(twin.stdout).cost;
    return { ours, ratio: speedOf(ours) / (packetHops / cpu) };
  });
  if (hasNs2) report('against ns-2', median(rounds.map(({ ratio }) => ratio)), 'times', target);
  else console.log('  against ns-2: left out, since ns-2 or its driver is missing');
  return rounds.map(({ ours }) => ours);
}
