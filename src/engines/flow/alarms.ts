import type { Clock } from './clock.js';
import { NONE, TimingWheel } from './timing-wheel.js';

/** Times at which to look at a connection or a source again. An alarm cannot be cancelled: its owner ignores it. */
export class Alarms {
  /** Of the alarm just taken. */
  time = 0.5;
  owner = 0;
  private readonly wheel = new TimingWheel(16);

  constructor(private readonly clock: Clock) {}

  set(time: number, owner: number): void {
    const record = this.wheel.file(this.clock.tickOf(time));
    this.wheel.doubles[2 * record] = time;
    this.wheel.ints[4 * record + 2] = owner;
  }

  /** Moves to the next alarm of the present tick, and says whether there was one. */
  take(): boolean {
    const { wheel, clock } = this;
    wheel.tick = clock.tick;
    for (let record = wheel.take(); record !== NONE; record = wheel.take()) {
      this.time = wheel.doubles[2 * record];
      this.owner = wheel.ints[4 * record + 2];
      if (this.time < clock.end) return true;
      this.set(this.time, this.owner);
    }
    wheel.recycle();
    return false;
  }
}
