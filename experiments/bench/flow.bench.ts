// TCP at flow fidelity: its gain over packets, and its cost in the number of connections.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { hasShared, sharedPath } from '../support/shared.js';
import { median, type ProcessCost, repeated, report, wholeProcess } from './measure.js';

if (hasShared) {
  const backbone = (setting: string): ProcessCost =>
    wholeProcess('run', sharedPath('accuracy/tcp-backbone.yaml'), '--set', `traffic.background.${setting}`);
  const rounds = repeated(3, () => ({
    flow: backbone('fidelity=flow'),
    packets: backbone('fidelity=packet'),
    // Starting up, compiling and the foreground's packets, which no model of the background can save.
    bare: backbone('load=0.001%'),
  }));
  const typical = (of: (round: (typeof rounds)[number]) => number): number => median(rounds.map(of));
  report(
    'backbone',
    typical(({ flow }) => flow.cpu),
    'CPU seconds',
  );
  const gain = typical(({ flow, packets }) => packets.cpu / flow.cpu);
  report('against packets, as whole processes', gain, 'times', { atLeast: 10 });
  report(
    'without starting up',
    typical(({ flow, packets }) => packets.result.cost.wall / flow.result.cost.wall),
    'times',
  );
  report(
    'if the background cost nothing',
    typical(({ bare, packets }) => packets.cpu / bare.cpu),
    'times',
  );
} else console.log('  the backbone is left out, since the reference folder is missing');

/** Endless flows of up to four segments in a round trip of 200 ms, on a link that grows with their number. */
function crowd(connections: number): ProcessCost {
  const folder = mkdtempSync(join(tmpdir(), 'weirsim-bench-'));
  const scenario = {
    duration: '1s',
    warmup: '0.8s',
    network: { links: [{ from: 'a', to: 'b', rate: connections * 3e5, delay: '100ms', buffer: '20ms' }] },
    traffic: {
      crowd: {
        type: 'tcp',
        from: 'a',
        to: 'b',
        flows: connections,
        stagger: '0.4s',
        maxWindow: '4p',
        fidelity: 'flow',
      },
    },
  };
  writeFileSync(join(folder, 'crowd.json'), JSON.stringify(scenario));
  try {
    return wholeProcess('run', join(folder, 'crowd.json'));
  } finally {
    rmSync(folder, { recursive: true });
  }
}

const [tenth, million] = [crowd(1e5), crowd(1e6)];
report('open connections', million.result.traffic.crowd.activeFlows?.mean ?? 0, '', { atLeast: 0.999e6 });
report('their memory', million.megabytes, 'MB', { atMost: 500 });
report('a million against 100,000', million.cpu / tenth.cpu, 'times the cost', { atMost: 12 });
