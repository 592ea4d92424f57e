/**
 * A fixed set of entrants that each have a time, and tells which is earliest; of equals, the lowest number. It is a
 * tournament tree: each inner slot holds the winner of the two below it. Unlike a heap, it can move any entrant either
 * way, and postpones one without a branch that the processor could mispredict.
 */
export class Tournament {
  /** Slot 1 is the final, slot s is fed by 2s and 2s + 1, and the entrants' own slots begin at `width`. */
  private readonly times: Float64Array;
  private readonly winners: Int32Array;
  private readonly width: number;

  /** Every entrant starts at Infinity. */
  constructor(entrants: number) {
    this.width = entrants > 1 ? 1 << (32 - Math.clz32(entrants - 1)) : 1;
    this.times = new Float64Array(2 * this.width).fill(Infinity);
    this.winners = new Int32Array(2 * this.width);
    for (let entrant = 0; entrant < this.width; entrant++) this.winners[this.width + entrant] = entrant;
  }

  get firstTime(): number {
    return this.times[1];
  }

  /** Has a meaning only while `firstTime` is finite. */
  get first(): number {
    return this.winners[1];
  }

  set(entrant: number, time: number): void {
    this.times[this.width + entrant] = time;
    this.replay(this.width + entrant);
  }

  /** Moves an entrant to `time`, if that is earlier. */
  advance(entrant: number, time: number): void {
    const slot = this.width + entrant;
    if (time >= this.times[slot]) return;
    this.times[slot] = time;
    this.climb(slot);
  }

  /** Takes an entrant that has become earlier up through the matches that it now wins. */
  private climb(from: number): void {
    const { times, winners } = this;
    const time = times[from];
    const entrant = winners[from];
    for (let slot = from >> 1; slot > 0; slot >>= 1) {
      if (time > times[slot] || (time === times[slot] && entrant > winners[slot])) return;
      times[slot] = time;
      winners[slot] = entrant;
    }
  }

  /** Plays the matches above a slot again. It takes no time as an argument, which V8 would allocate unless inlined. */
  private replay(from: number): void {
    const { times, winners } = this;
    let time = times[from];
    let best = from;
    for (let slot = from; slot > 1; ) {
      const rival = slot ^ 1;
      const rivalTime = times[rival];
      const rivalWins = +(rivalTime < time) | (+(rivalTime === time) & slot);
      best ^= (best ^ rival) & -rivalWins;
      time = times[best];
      slot >>= 1;
      times[slot] = time;
      winners[slot] = winners[best];
    }
  }
}
