import { gridTime } from '../../kernel/grid.js';

/** Within this share of a tick from its start, rounding could put a time on the wrong side. */
const NEAR = 1e-4;

/** The engine's time, in ticks of equal length. */
export class Clock {
  /** The number of the present tick, which lasts from `start` until just before `end`. */
  tick = -1;
  start = -0.5;
  end = -0;
  nextEnd = -0;
  private readonly perSecond: number;

  constructor(readonly tickLength: number) {
    this.perSecond = 1 / tickLength;
    this.nextEnd = gridTime(1, tickLength);
  }

  advance(): void {
    this.start = this.end;
    this.end = this.nextEnd;
    this.nextEnd = gridTime(++this.tick + 2, this.tickLength);
  }

  /** The tick in which a time lies, or the present one if it is past. It stops at 2^30, beyond the end of any run. */
  tickOf(time: number): number {
    if (time < this.end) return this.tick;
    const ticks = Math.min(time * this.perSecond, 2 ** 30);
    const tick = (ticks + NEAR) | 0;
    return ticks - tick < NEAR && time < gridTime(tick, this.tickLength) ? tick - 1 : tick;
  }
}
