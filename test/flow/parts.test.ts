// The flow engine's small parts, each against a plain way of doing the same.
import { describe, expect, it } from 'vitest';
import { defineScenario } from 'weirsim';
import { Alarms } from '../../src/engines/flow/alarms.js';
import { Clock } from '../../src/engines/flow/clock.js';
import { BatchLine } from '../../src/engines/flow/ports/batch-line.js';
import { Sources } from '../../src/engines/flow/sources.js';
import { Repairs } from '../../src/engines/flow/tcp/repairs.js';
import { Scoreboard } from '../../src/engines/flow/tcp/scoreboard.js';
import { Train } from '../../src/engines/flow/train.js';
import { stream } from '../../src/kernel/random.js';
import { Network } from '../../src/topology/network.js';
import { createTransfers } from '../../src/traffic/transfers.js';
import { oneLink } from '../support/helpers.js';

describe('a train', () => {
  const segment = (sequence, time) => Object.assign(new Train(0), { sequence, count: 1, first: time, last: time });

  const within = (seconds) => ({ tickLength: 1, tolerance: () => seconds });

  it('moves no segment by more than the tolerance, even where the rate drifts', () => {
    const random = stream(1, 'trains');
    const tolerance = 2e-4;
    const times = [0];
    for (let i = 1; i < 3000; i++) times.push(times[i - 1] + 1e-4 * (1.2 + Math.sin(i / 15)) * (0.5 + random()));
    const trains = [segment(0, 0)];
    for (let i = 1; i < times.length; i++)
      if (!trains.at(-1).join(segment(i, times[i]), within(tolerance))) trains.push(segment(i, times[i]));
    expect(trains.length).toBeLessThan(times.length / 10);
    for (const { sequence, count, first, last } of trains) {
      const moves = Array.from(
        { length: count - 1 },
        (_, i) => first + ((last - first) * i) / (count - 1) - times[sequence + i],
      );
      expect(Math.max(0, ...moves.map(Math.abs))).toBeLessThanOrEqual(tolerance * (1 + 1e-9));
    }
  });

  it('takes on no segment beyond a gap, or with other flags', () => {
    expect(segment(0, 0).join(segment(2, 1e-4), within(1))).toBe(false);
    expect(segment(0, 0).join(Object.assign(segment(1, 1e-4), { flags: 4 }), within(1))).toBe(false);
  });
});

it('rings each alarm in its own tick, in the order in which they were set, however far ahead', () => {
  const random = stream(1, 'alarms');
  const clock = new Clock(1e-3);
  const alarms = new Alarms(clock);
  // Few ticks, so that alarms set at different times meet in them; some lie on a tick's edge, or a hair before it.
  const times = [0.007, 2.048, 4.097, 9.001, 9.001 - 1e-12, 9.0015];
  const set = [];
  const rung = [];
  while (clock.end < 9.1) {
    clock.advance();
    while (alarms.take()) {
      expect(alarms.time >= clock.start && alarms.time < clock.end).toBe(true);
      rung.push(alarms.owner);
    }
    const time = times[Math.floor(random() * times.length)];
    if (time >= clock.end && random() < 0.2) alarms.set(time, set.push(Math.floor(time * 1000 + 1e-10)) - 1);
  }
  expect(rung).toEqual([...set.keys()].sort((a, b) => set[a] - set[b]));
});

it('keeps a scoreboard that agrees with a set', () => {
  const random = stream(1, 'scoreboard');
  const board = new Scoreboard(30);
  const arrived = new Set([30]);
  for (let i = 0; i < 120; i++) {
    const [segment, from] = [1 + Math.floor(60 * random()), Math.floor(62 * random())];
    expect(board.add(segment)).toBe(!arrived.has(segment));
    arrived.add(segment);
    let absent = from;
    while (arrived.has(absent)) absent++;
    const above = [...arrived].filter((each) => each >= from).length;
    expect([board.firstAbsent(from), board.countFrom(from), board.end]).toEqual([
      absent,
      above,
      Math.max(...arrived) + 1,
    ]);
    if (!arrived.has(from)) expect(from < board.belowLast(3)).toBe(above >= 3);
  }
});

it('takes a retransmission for lost once a later transmission has arrived', () => {
  const repairs = new Repairs();
  for (const [segment, fresh] of [
    [3, 10],
    [5, 10],
    [6, 12],
    [8, 14],
  ])
    repairs.add(segment, fresh);
  repairs.noteOriginal(9);
  expect([repairs.inFlight, repairs.takeLost()]).toEqual([4, -1]);
  expect([repairs.noteRepeat(5), repairs.takeLost(), repairs.inFlight]).toEqual([10, 3, 2]);
  repairs.noteOriginal(12);
  expect([repairs.takeLost(), repairs.takeLost(), repairs.inFlight]).toEqual([6, -1, 1]);
});

it('counts the packets of a batch that still wait, and the waiting ahead of them', () => {
  // Five packets of 100 bytes begin service at 1, 2, 3, 4 and 5 s, and one of 40 bytes at 6 s.
  const line = new BatchLine(0.01);
  line.add(1, 500, 5);
  line.add(6, 40, 1);
  expect(line.after(2.5)).toEqual({ bytes: 340, area: 100 * (0.5 + 1.5 + 2.5) + 40 * 3.5 });
  line.startUntil(4);
  expect([line.packets, line.bytes]).toEqual([2, 140]);
});

it.each([
  ['few sources', 3, { arrivals: '5/s' }],
  ['more sources than keep their streams', 20_001, { arrivals: '5/s' }],
  ['repeating sources', 20_001, { think: { exponential: { mean: '1s' } } }],
])('draws the transfers that packets would, for %s', (_, flows, workload) => {
  const web = { type: 'tcp', flows, size: { exponential: { mean: '9kB' } }, fidelity: 'flow', ...workload };
  const [demand] = new Network(defineScenario(oneLink({ web }))).demands;
  const [sources, transfers] = [new Sources(demand), createTransfers(demand, 2)];
  for (let now = 0; now < 50; now++) {
    transfers.next(now);
    expect([sources.next(2, now), sources.sizeOf(2)]).toEqual([transfers.time, transfers.size]);
  }
});
