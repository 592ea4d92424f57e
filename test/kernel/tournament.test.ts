import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Tournament } from '../../src/kernel/tournament.js';

it('names the earliest entrant, of equals the lowest, and all that are early, however they move', () => {
  const move = fc.tuple(fc.nat(), fc.constantFrom(0, 0.5, 1, 2, 3, Infinity), fc.constantFrom('set', 'advance'));
  const property = fc.property(fc.integer({ min: 1, max: 19 }), fc.array(move, { size: 'medium' }), (count, moves) => {
    const tournament = new Tournament(count);
    const times = new Array(count).fill(Infinity);
    for (const [number, time, method] of moves) {
      const entrant = number % count;
      tournament[method]({ rank: entrant, nextTime: time });
      times[entrant] = method === 'set' ? time : Math.min(time, times[entrant]);
      const earliest = Math.min(...times);
      if (tournament.firstTime !== earliest) return false;
      const early = [];
      tournament.listEarly({ limit: 2 }, early);
      if (`${early}` !== `${[...times.keys()].filter((rank) => times[rank] < 2)}`) return false;
      if (earliest < Infinity && tournament.first !== times.indexOf(earliest)) return false;
    }
    return true;
  });
  expect(fc.check(property, { seed: 1, numRuns: 100 }).counterexample).toBeNull();
});
