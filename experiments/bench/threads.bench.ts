import { run, type Scenario } from 'weirsim';
import { fixedSizeModel, packetMesh } from '../support/networks.js';
import { hasShared, sharedPath } from '../support/shared.js';
import { median, peakMegabytes, repeated, report, wholeProcess } from './measure.js';

/** The time on one thread over that on two: the median of rounds that run both in turn. */
async function speedup(scenario: Scenario): Promise<number> {
  const ratios: number[] = [];
  while (ratios.length < 3) {
    const [one, two] = [await run(scenario, { threads: 1 }), await run(scenario, { threads: 2 })];
    ratios.push(one.cost.wall / two.cost.wall);
  }
  return median(ratios);
}

if (hasShared) {
  // In processes of their own: new threads start with cold code, which in so short a run counts, and so must one thread.
  const sprint = sharedPath('scenarios/speed-sprint.yaml');
  const seconds = (threads: number): number => wholeProcess('run', sprint, '--threads', `${threads}`).result.cost.wall;
  const ratios = repeated(9, () => seconds(1) / seconds(2));
  report("two threads on Sprint's 364,000 epoch flows", median(ratios), 'times', { atLeast: 1.6 });
}
report('two threads on 100 nodes of packets', await speedup(packetMesh(10)), 'times', { atLeast: 1.4 });
report('two threads on 745,632 epoch flows', await speedup(fixedSizeModel(100)), 'times', { atLeast: 1.6 });
report('memory', peakMegabytes(), 'MB', { atMost: 2000 });
