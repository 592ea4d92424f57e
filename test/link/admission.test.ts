// One rule admits packets, drawn packets and fluid, so the kind of backlog must not show in the figures.
import { describe, expect, it } from 'vitest';
import { Verdict } from 'weirsim';
import { QUEUE_TYPES } from '../../src/queues/queue-types.js';
import { expectBalanced, expectNear, oneLink, runOf } from '../support/helpers.js';

const plugins = {
  queues: {
    halving: () => {
      let count = 0;
      return { atHead: true, admit: () => (count++ % 2 === 0 ? Verdict.Accept : Verdict.DropAtHead) };
    },
    impatient: () => ({
      admit: () => Verdict.Accept,
      createDepartureRule: () => ({
        depart: (_now, _queue, sojourn) => (sojourn > 0.02 ? Verdict.Drop : Verdict.Accept),
      }),
    }),
  },
};
const flood = (rate, fidelity = 'packet') => ({ type: 'udp', rate, spacing: 'poisson', fidelity });

describe.each([...Object.keys(QUEUE_TYPES), ...Object.keys(plugins.queues)])('%s', (queue) => {
  it.each(['30Mbps', '9Mbps'])('delays %s of packets alike with and without a trickle of fluid', (rate) => {
    const run = (more) =>
      runOf(oneLink({ flood: flood(rate), ...more }, { queue, delay: 0 }, { duration: 12, warmup: 2 }), { plugins });
    const alone = run({});
    for (const fidelity of ['fluid', 'epoch']) {
      const mixed = run({ trickle: { type: 'udp', rate: '1bps', fidelity } });
      expectNear(mixed.traffic.flood.delay.mean, alone.traffic.flood.delay.mean, 0.03, fidelity);
      expectNear(mixed.links[0].queue.mean, alone.links[0].queue.mean, 0.03, fidelity);
      expectBalanced(mixed);
    }
  });
});

it('counts packets that are dropped at the head in the buffer, but not on the link', () => {
  const input = oneLink({ flood: flood('40Mbps') }, { queue: 'halving', delay: 0 }, { duration: 5, warmup: 1 });
  // Half of the hundred that wait take the link, for 1 ms each.
  expectNear(runOf(input, { plugins }).traffic.flood.delay.mean, 0.0505, 0.02);
});

it('lets a discipline decide as each packet leaves', () => {
  const input = oneLink({ flood: flood('20Mbps') }, { queue: 'impatient', delay: 0 }, { duration: 5, warmup: 1 });
  const { traffic, links } = runOf(input, { plugins });
  // The first packet that has waited 20 ms or less came, on average, one gap of 0.5 ms after that limit.
  expectNear(traffic.flood.delay.mean, 0.02 - 0.0005 + 0.001, 0.02);
  expectNear(links[0].lossFraction, 0.5, 0.03);
});

it('gives a flood under CoDel the same queue as fluid and as packets', () => {
  const [packets, fluid] = ['packet', 'fluid'].map((fidelity) =>
    runOf(oneLink({ flood: flood('30Mbps', fidelity) }, { queue: 'codel', delay: 0 }, { duration: 30, warmup: 10 })),
  );
  expectNear(fluid.links[0].queue.mean, packets.links[0].queue.mean, 0.05);
  expectNear(fluid.links[0].lossFraction, 2 / 3, 0.01);
  expectNear(fluid.traffic.flood.delay.mean, packets.traffic.flood.delay.mean, 0.08);
});

it.each([
  ['10p', 10],
  ['13kB', 10],
])('holds a buffer of %s to the whole packets that fit', (buffer, packets) => {
  for (const queue of ['droptail', 'codel', 'fq_codel']) {
    const [link] = runOf(oneLink({ flood: flood('30Mbps') }, { queue, buffer }, { duration: 1 })).links;
    expectNear(link.queue.max, packets * 1250, 0, queue);
  }
});

it('drops no fluid at a discipline that only marks', () => {
  const input = oneLink({ load: flood('11Mbps', 'fluid') }, { queue: 'step', buffer: '1000p' }, { duration: 5 });
  const [link] = runOf(input).links;
  // The excess of 1 Mb/s builds up far beyond the threshold, and still fits.
  expectNear(link.queue.max, 5e6 / 8, 0.01);
  expectNear(link.lossFraction, 0, 0);
});

it('shows a departure rule what waits in its own flow, and carries its marks to the sender', () => {
  const behind = new Set();
  const marking = () => ({
    admit: () => Verdict.Accept,
    flowQuantum: 1250,
    createDepartureRule: () => ({
      depart(_now, queue, sojourn, _size, ecnCapable) {
        if (ecnCapable) behind.add(queue.bytes / 1250);
        return ecnCapable && sojourn > 0.01 ? Verdict.Mark : Verdict.Accept;
      },
    }),
  });
  const traffic = { bulk: { type: 'tcp', ecn: true, maxWindow: '100p' }, flood: flood('8Mbps') };
  const input = oneLink(traffic, { queue: 'marking', buffer: '2000p' }, { duration: 4, warmup: 1 });
  const { bulk } = runOf(input, { plugins: { queues: { marking } } }).traffic;
  // The flood holds hundreds of packets. Without the marks, a window of 100 would wait 180 ms.
  expect(Math.max(...behind)).toBeLessThan(100);
  expect(bulk.rtt.mean).toBeLessThan(0.04);
});

describe('a sample between the events of a port', () => {
  // With a packet only once in two seconds, nearly every sample is worked out from an earlier state of the port.
  const seriesOf = (link, load) => {
    const rare = { type: 'udp', from: 'a', to: 'b', rate: '5kbps' };
    const input = oneLink({ load: { ...flood('11Mbps', 'fluid'), ...load }, rare }, link, {
      duration: 5,
      sample: 0.25,
    });
    return runOf({ ...input, warmup: 0 }, { series: true }).series.links[0];
  };

  it('shows no drops where the discipline only marks', () => {
    const { lossFraction, queue } = seriesOf({ queue: 'step', buffer: '1000p' }, { spacing: 'constant' });
    expect(Math.max(...lossFraction)).toBe(0);
    // An excess of 1 Mb/s is 125 kB a second.
    expectNear(queue[14], 125_000 * 3.75, 0.05);
  });

  it('shows no more small packets than the buffer holds', () => {
    const { queue } = seriesOf({ buffer: '100p' }, { rate: '20Mbps', packetSize: '250B' });
    expect(Math.max(...queue)).toBeGreaterThan(0.9 * 100 * 250);
    // The rare packet is a full one.
    expect(Math.max(...queue)).toBeLessThanOrEqual(100 * 250 + 1500);
  });
});
