// The engine runs nodes ahead of each other, and hands some packets on without an event. Neither may show in a result.
import { expect, it } from 'vitest';
import { Verdict } from 'weirsim';
import { expectAlike, expectBalanced, expectNear, oneLink, runOf } from '../support/helpers.js';
import { randomScenario } from '../support/random-scenario.js';

const figuresOf = ({ traffic, links, cost }) => ({
  traffic,
  links: links.map(({ utilization, lossFraction, queue }) => ({ utilization, lossFraction, queue })),
  hops: cost.packetHops,
});

it.each([1, 2, 3])('offers each port its packets in order of time, for seed %i', (seed) => {
  const input = randomScenario(seed, ['packet']);
  for (const link of input.network.links) link.queue = 'witness';
  const counts = { offered: 0, early: 0 };
  const witness = () => {
    let last = 0;
    return {
      admit(now) {
        counts.offered++;
        counts.early += Number(now < last);
        last = now;
        return Verdict.Accept;
      },
    };
  };
  runOf(input, { plugins: { queues: { witness } } });
  expect(counts.offered).toBeGreaterThan(10_000);
  expect(counts.early).toBe(0);
});

it.each([4, 5, 6])('gives seed %i the same figures in short windows as in one', (seed) => {
  // Samples of 2 ms are no longer than any link's delay but 0, so no node then runs ahead of another by a hop.
  const [short, long] = ['2ms', '4s'].map((sample) => runOf({ ...randomScenario(seed, ['packet']), sample }));
  expectAlike(figuresOf(short), figuresOf(long));
  expectBalanced(short);
});

it.each([
  ['one connection', { t: { type: 'tcp', variant: 'sack', ecn: true } }],
  ['delayed ACKs', { t: { type: 'tcp', delayedAck: true, size: '7p', think: 0.01, ackDelay: '0.5ms' } }],
  [
    'packets beside fluid',
    {
      t: { type: 'tcp' },
      f: { type: 'udp', from: 'right', rate: { '0s': '9Mbps', '2s': '15Mbps' }, fidelity: 'fluid' },
    },
  ],
  [
    'several groups',
    {
      t: { type: 'tcp', flows: 3, delayedAck: true },
      web: { type: 'tcp', from: 'c', size: '20p', arrivals: '10/s' },
      u: { type: 'udp', to: 'c', rate: '2Mbps' },
    },
  ],
])('gives %s the same figures with an event at every hop', (_, groups) => {
  const resultWith = (down) => {
    const links = [
      { from: 'a', to: 'left', rate: '50Mbps', delay: '1ms' },
      { from: 'left', to: 'right', rate: '10Mbps', delay: '8ms', queue: { type: 'red', ecn: true }, buffer: '30p' },
      { from: 'right', to: 'b', rate: '20Mbps', delay: 0 },
      { from: 'c', to: 'left', rate: '20Mbps', delay: '3ms' },
      // No traffic uses it, but a failure anywhere makes every hop an event.
      { from: 'x', to: 'y', down },
    ];
    return runOf(oneLink(groups, {}, { duration: 5, network: { links } }));
  };
  const [express, plain] = [undefined, [[0, 5]]].map(resultWith);
  expectAlike(figuresOf(express), figuresOf(plain));
  expect(plain.cost.events).toBeGreaterThanOrEqual(0.99 * plain.cost.packetHops);
  expect(express.cost.events).toBeLessThan(0.85 * plain.cost.events);
});

it('serves packets that reach a port together in the order of their links', () => {
  // Both segments reach the hub after 2 ms. The first is sent on in 1 ms and takes 1 ms more; the other waits 1 ms.
  const delaysWith = (order) => {
    const links = [...order, 'z'].map((from) => ({ from, to: 'hub', rate: '10Mbps', delay: '1ms' }));
    const send = (from) => ({ type: 'tcp', from, to: 'z', size: '1p', handshake: false, jitter: 0 });
    const { traffic } = runOf({
      duration: 1,
      packetSize: 1250,
      network: { links },
      traffic: { p: send('p'), q: send('q') },
    });
    return [traffic.p.delay.mean, traffic.q.delay.mean].map((delay) => Math.round(1e6 * delay));
  };
  expect(delaysWith(['p', 'q'])).toEqual([4000, 5000]);
  expect(delaysWith(['q', 'p'])).toEqual([5000, 4000]);
});

it('loses what is on a wire when its link fails, and sends on it again at once', () => {
  // One packet each 2 ms, and 100 ms on the way: 50 are on the wire, and 5 more meet the outage.
  const input = oneLink({ u: { type: 'udp', rate: '5Mbps' } }, { delay: '99ms', down: [[0.5, 0.51]] }, { duration: 1 });
  const { offered, dropped, inFlight, delay } = runOf(input).traffic.u;
  expect([offered, dropped, inFlight].map((bytes) => bytes / 1250)).toEqual([500, 55, 50]);
  expectNear(delay.mean, 0.1, 1e-9);
});

it('does not keep packets behind a queue that a failure has emptied', () => {
  // The burst leaves 0.4 s of queue at the failure. What follows it has the link to itself.
  const traffic = {
    burst: { type: 'udp', rate: '50Mbps', stop: 0.1 },
    later: { type: 'udp', rate: '1Mbps', start: 0.12, stop: 0.3 },
  };
  const { later } = runOf(oneLink(traffic, { buffer: '1000p', down: [[0.1, 0.11]] }, { duration: 1 })).traffic;
  expectNear(later.delay.mean, 0.011, 1e-9);
});

it('lets a packet meet the fluid of its own time, between ticks', () => {
  // The flood brings 10 ms of work in 0.1 ms. The packet before finds nothing.
  const send = (start) => ({ type: 'tcp', start, size: '1p', handshake: false, jitter: 0 });
  const flood = { type: 'udp', rate: { '0s': 0, '0.1003s': '1Gbps', '0.1004s': 0 }, fidelity: 'fluid' };
  const input = oneLink({ before: send(0.1002), after: send(0.103), flood }, {}, { duration: 1, sample: 1 });
  const { before, after } = runOf(input).traffic;
  expectNear(before.delay.mean, 0.011, 1e-9);
  // The link is busy for 11 ms from 0.1002 s, so the packet after waits 8.2 ms. Fluid is drawn as whole packets.
  expect(Math.abs(after.delay.mean - 0.0192)).toBeLessThan(0.001);
});

it('leaves the warmup out of the percentiles of delay', () => {
  const rate = { '0s': '20Mbps', '1s': 0, '2s': '1Mbps' };
  const { delay } = runOf(oneLink({ u: { type: 'udp', rate } }, {}, { duration: 3, warmup: 2 })).traffic.u;
  expectNear(delay.p99, 0.011, 0.005);
});

it('counts small packets against a buffer that full ones have filled before', () => {
  const flood = { type: 'udp', rate: '20Mbps', spacing: 'constant' };
  const traffic = { full: { ...flood, stop: 1 }, small: { ...flood, packetSize: '125B', start: 2 } };
  const { small } = runOf(oneLink(traffic, { buffer: '10p' }, { duration: 3, warmup: 0 })).traffic;
  // A small packet takes 0.1 ms. The last to get in finds nine waiting, and one part sent.
  expect(small.delay.p99).toBeGreaterThan(0.01 + 10e-4);
  expect(small.delay.p99).toBeLessThan(0.01 + 11.01e-4);
});
