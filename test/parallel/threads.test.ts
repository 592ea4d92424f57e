import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { describe, expect, it } from 'vitest';
import { defineScenario, InputError, loadScenario, run, Simulation, simulate } from 'weirsim';
import { Barrier } from '../../src/node/threads/barrier.js';
import { SharedCommunicator } from '../../src/node/threads/shared-communicator.js';
import { expectAlike, folderWith, model, oneLink, withoutCost } from '../support/helpers.js';
import { randomScenario } from '../support/random-scenario.js';

const EXTRAS = { series: true, distributions: true };

it('lets no thread past the barrier while a delayed message is under way', async () => {
  const [threads, rounds] = [4, 300];
  const words = (count) => new Int32Array(new SharedArrayBuffer(4 * count));
  const shared = {
    threads,
    rounds,
    memory: Barrier.allocate(threads),
    boxes: words(threads * rounds * 7),
    handled: words(rounds),
  };
  const workers = Array.from(
    { length: threads },
    (_, index) => new Worker(new URL('barrier-thread.mjs', import.meta.url), { workerData: { ...shared, index } }),
  );
  for (const [seen] of await Promise.all(workers.map((worker) => once(worker, 'message'))))
    expect(seen).toEqual(new Array(rounds).fill(threads));
});

it.each(['sum', 'max'])('keeps zeros, negative values and long arrays whole in the %s over one thread', (reduce) => {
  const communicator = new SharedCommunicator(
    SharedCommunicator.allocate(1),
    0,
    1,
    new Barrier(Barrier.allocate(1), 1),
  );
  const given = Float64Array.from({ length: 70_000 }, (_, i) => [0, -i, i, -Infinity][i % 4]);
  const values = given.slice();
  communicator[reduce](values);
  expect(values.findIndex((value, i) => value !== given[i])).toBe(-1);
});

it.each([[1, 2, ['packet']]])(
  'gives seed %i the same result on %i threads, at %j',
  async (seed, threads, fidelities) => {
    const scenario = defineScenario({ ...randomScenario(seed, fidelities, 10), record: { flows: true, cwnd: true } });
    const result = await run(scenario, { threads, ...EXTRAS });
    expect(result.cost.threads).toBe(threads);
    expect(result.cost.division.packets).toBeGreaterThan(100);
    expect(withoutCost(result)).toEqual(withoutCost(simulate(scenario, EXTRAS)));
  },
);

it('gives the same result on two threads over equal paths, through a failure', async () => {
  const scenario = defineScenario({
    duration: 0.5,
    defaults: { link: { rate: '20Mbps', buffer: '20p' }, tcp: { variant: 'sack' } },
    network: {
      generate: { leafSpine: { leaves: 4, spines: 3 } },
      routing: 'ecmp',
      links: [{ from: 'leaf1', to: 'spine2', down: [[0.2, 0.3]] }],
    },
    traffic: { web: { type: 'tcp', pairs: 'all', arrivals: '20/s', size: '25p' } },
  });
  const result = await run(scenario, { threads: 2 });
  expect(result.cost.division.packets).toBeGreaterThan(100);
  expect(withoutCost(result)).toEqual(withoutCost(simulate(scenario)));
});

it('gives the same result when a window sends more packets than a ring holds', async () => {
  const both = { there: { type: 'udp', rate: '9Gbps' }, back: { type: 'udp', from: 'b', to: 'a', rate: '9Gbps' } };
  const scenario = defineScenario(oneLink(both, { rate: '10Gbps', delay: '50ms' }, { duration: 0.3, sample: 0.1 }));
  expect(withoutCost(await run(scenario, { threads: 2 }))).toEqual(withoutCost(simulate(scenario)));
});

it.each([2, 3])('divides the epoch solver among %i threads', async (threads) => {
  const network = {
    generate: { random: { nodes: 40, links: 60 } },
    links: [{ from: 'n0', to: 'n1', down: [[3.5, 6]], queue: 'fair' }],
  };
  const traffic = {
    a: { type: 'ppbp', pairs: 'all', load: '90%' },
    b: { type: 'onoff', pairs: { perNode: 3 }, load: '20%', on: 1, off: 2 },
  };
  const scenario = defineScenario({ duration: 10, network, traffic }, { fidelity: 'epoch' });
  const result = await run(scenario, { threads });
  expect(result.diagnostics.epoch.cyclicSolves).toBeGreaterThan(5);
  expect(result.cost.division.work).toHaveLength(threads);
  expectAlike(withoutCost(result), withoutCost(simulate(scenario)));
});

describe('two threads on bursts that cost more to draw than to solve for', () => {
  const bursty = (rest) => {
    const network = {
      generate: { random: { nodes: 40, links: 60 } },
      links: [{ from: 'n0', to: 'n1', down: [[3.5, 6]] }],
    };
    const traffic = {
      a: { type: 'ppbp', pairs: 'all', load: '90%', burst: 0.1, cov: 1 },
      b: { type: 'ppbp', pairs: { perNode: 3 }, flows: 2, load: '20%', burst: 0.2, cov: 0.5, start: 2.5, stop: 8 },
    };
    return defineScenario({ duration: 10.5, epoch: 1, network, traffic, ...rest }, { fidelity: 'epoch' });
  };

  it('give the same result, with the second drawing ahead', async () => {
    const scenario = bursty({ record: { flows: true } });
    const result = await run(scenario, { threads: 2 });
    const { work, values } = result.cost.division;
    expect(work[0] + work[1]).toBe(40 * 39 + 40 * 3 * 2);
    expect(Math.min(work[0], work[1] - work[0])).toBeGreaterThan(100);
    expect(values).toBe(11 * work[1]);
    expect(withoutCost(result)).toEqual(withoutCost(simulate(scenario)));
  });

  it('carry on when the pipe between them is full, and can be stopped', async () => {
    const scenario = bursty({ duration: 20_000, sample: 1000 });
    const stop = new AbortController();
    // The pipe holds about 800 of these epochs.
    const onProgress = ({ time }) => time > 2000 && stop.abort();
    const result = await run(scenario, { threads: 2, signal: stop.signal, onProgress });
    expect(result.partial).toBe(true);
    const alone = new Simulation(scenario);
    alone.step(result.simulated);
    expectAlike(result.traffic, alone.stop().traffic);
  });
});

it('runs on one thread, and says why, where it cannot divide', async () => {
  const reason = async (input, options) =>
    (await run(defineScenario({ ...input, duration: 1 }), { threads: 2, ...options })).cost;
  const udp = { u: { type: 'udp', rate: 1e6 } };
  expect(await reason(oneLink(udp, { delay: 0 }))).toMatchObject({
    threads: 1,
    undivided: expect.stringMatching(/links with a delay/),
  });
  expect((await reason(oneLink(udp), { plugins: {} })).undivided).toMatch(/pluginModule/);
  expect((await reason(oneLink({ t: { type: 'tcp', fidelity: 'fluid' } }))).undivided).toMatch(
    /only packets and open-loop epoch/,
  );
});

it('takes a division of its user', async () => {
  const scenario = loadScenario(model('dumbbell'), { set: { duration: 12 } });
  expect(
    withoutCost(
      await run(scenario, {
        parts: [
          ['server', 'client'],
          ['left', 'right'],
        ],
      }),
    ),
  ).toEqual(withoutCost(simulate(scenario)));
  await expect(run(scenario, { parts: [['server'], ['left']] })).rejects.toThrow(InputError);
});

describe('a thread that fails', () => {
  it.each([
    ['throw new Error("boom")', /boom/],
    ['process.exit(3)', /died with exit code 3/],
  ])('by %s ends the run with its error', async (fault, message) => {
    const at = folderWith({
      'plugins.mjs': `export default { queues: { faulty: () => ({ admit(now) { if (now > 1) ${fault}; return 0; } }) } };`,
    });
    const scenario = defineScenario(oneLink({ u: { type: 'udp', rate: 1e6 } }, { queue: 'faulty' }), {
      plugins: { queues: { faulty: true } },
    });
    await expect(run(scenario, { threads: 2, pluginModule: at('plugins.mjs') })).rejects.toThrow(message);
  });
});

it('stops every thread at the same time when asked', async () => {
  const controller = new AbortController();
  const scenario = defineScenario(oneLink({ t: { type: 'tcp' } }, {}, { duration: 1e6 }));
  const {
    partial,
    traffic: { t },
  } = await run(scenario, {
    threads: 2,
    signal: controller.signal,
    onProgress: ({ time }) => time > 1 && controller.abort(),
  });
  expect([partial, t.delivered + t.dropped + t.inFlight]).toEqual([true, t.offered]);
});
