import type { Entrant } from './entrant.js';

/**
 * A fixed set of entrants that each have a time, and tells which is earliest; of equals, the lowest number. It is a
 * tournament tree: each inner slot holds the winner of the two below it. Unlike a heap, it can move any entrant either
 * way, and postpones one without a branch that the processor could mispredict.
 */
export class Tournament {
  /**
   * Slot 1 is the final, slot s is fed by 2s and 2s + 1, and the entrants' own slots begin at `width`. V8 reads plain
   * arrays in fewer steps than typed ones.
   */
  private readonly times: number[] = [];
  private readonly winners: number[] = [];
  private readonly width: number;

  /** Every entrant starts at Infinity. */
  constructor(entrants: number) {
    this.width = entrants > 1 ? 1 << (32 - Math.clz32(entrants - 1)) : 1;
    for (let slot = 0; slot < 2 * this.width; slot++) {
      this.times.push(Infinity);
      this.winners.push(Math.max(slot - this.width, 0));
    }
  }

  get firstTime(): number {
    return this.times[1];
  }

  /** Has a meaning only while `firstTime` is finite. */
  get first(): number {
    return this.winners[1];
  }

  /** Lists the entrants that are earlier than `before.limit`, lowest first, and gives their number. */
  listEarly(before: { readonly limit: number }, ranks: number[]): number {
    const { times, width } = this;
    const { limit } = before;
    let count = 0;
    for (let slot = 1; ; slot++) {
      while (slot < width && times[slot] < limit) slot <<= 1;
      if (times[slot] < limit) ranks[count++] = slot - width;
      // Up to the first match whose right side has not been looked at.
      while (slot & 1) slot >>= 1;
      if (slot === 0) return count;
    }
  }

  /** Moves an entrant to its time, and plays the matches above it again. */
  set({ rank, nextTime }: Entrant): void {
    const { times, winners } = this;
    const own = this.width + rank;
    times[own] = nextTime;
    for (let slot = own >> 1; slot > 0; slot >>= 1) {
      const left = slot << 1;
      const better = left | +(times[left | 1] < times[left]);
      times[slot] = times[better];
      winners[slot] = winners[better];
    }
  }

  /** Does the same, faster, for one whose time has become earlier: it goes up through the matches that it now wins. */
  advance({ rank, nextTime }: Entrant): void {
    const { times, winners } = this;
    for (let slot = this.width + rank; slot > 0; slot >>= 1) {
      if (nextTime > times[slot] || (nextTime === times[slot] && rank > winners[slot])) return;
      times[slot] = nextTime;
      winners[slot] = rank;
    }
  }
}
