// What a packet-hop costs under each TCP variant, and whether that grows with the window.

import { model } from '../support/output.js';
import { hasShared, sharedPath } from '../support/shared.js';
import { median, type ProcessCost, repeated, report, wholeProcess } from './measure.js';
import { againstRelease } from './release.js';

const settings = (...entries: string[]): string[] => entries.flatMap((entry) => ['--set', entry]);
/** CPU seconds of the whole process. */
const perHop = ({ cpu, result }: ProcessCost): number => cpu / result.cost.packetHops;

const dumbbell = (variant: string, buffer = '2500p'): string[] => [
  'run',
  model('speed-dumbbell'),
  ...settings('duration=30s', `defaults.tcp.variant=${variant}`, `network.links.0.buffer=${buffer}`),
];

// In the model's own buffer, 100 BBR flows lose a seventh of their packets and never leave recovery, so their ACKs carry
// SACK blocks. In the deep one no variant loses, and all ask the same of the network.
for (const [name, buffer] of [
  ['shallow buffer', '2500p'],
  ['deep buffer', '30000p'],
]) {
  const rounds = repeated(3, () =>
    ['sack', 'linux-cubic', 'bbr'].map((variant) => perHop(wholeProcess(...dumbbell(variant, buffer)))),
  );
  const overSack = (column: number): number => median(rounds.map((costs) => costs[column] / costs[0]));
  report(`a hop under linux-cubic, ${name}`, overSack(1), 'times one under sack', { atMost: 1.5 });
  report(`a hop under bbr, ${name}`, overSack(2), 'times one under sack', { atMost: 2 });
}

for (const variant of ['newreno', 'sack', 'cubic']) {
  const { speedup } = againstRelease({ args: dumbbell(variant), cost: perHop, rounds: 3 });
  report(`${variant} against the release`, speedup, 'times as fast', { atLeast: 1 });
}

// One flow overshoots in slow start, and repairs 17,000 or 170,000 holes. Start-up would hide the cost at the
// slower link, so the time of a process that simulates next to nothing is taken off both.
if (hasShared) {
  const longFat = (...entries: string[]): ProcessCost =>
    wholeProcess('run', sharedPath('scenarios/speed-long-fat.yaml'), ...settings(...entries));
  const idle = median(repeated(3, () => longFat('duration=10ms').cpu));
  for (const variant of ['newreno', 'sack', 'cubic', 'linux-cubic', 'linux-reno', 'bbr']) {
    const [slow, fast] = ['1Gbps', '10Gbps'].map((rate) => {
      const { cpu, result } = longFat(`traffic.f.variant=${variant}`, `network.links.1.rate=${rate}`);
      return (cpu - idle) / result.cost.packetHops;
    });
    report(`a hop under ${variant} at 10 Gb/s`, fast / slow, 'times one at 1 Gb/s', { atMost: 2 });
  }
} else console.log('  long and fat: left out, since the reference folder is missing');
