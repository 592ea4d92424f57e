import type { Train } from '../train.js';

/** The trains at one port, by their `dueAt`. It is a binary heap of their places in the pool. */
export class ArrivalHeap {
  size = 0;
  /** Slots from 1. Every slot past the last entry holds Infinity, so sifting down needs no bounds check. */
  private times = new Float64Array(16).fill(Infinity);
  private trains = new Int32Array(16);

  /** Infinity when empty. */
  get firstTime(): number {
    return this.times[1];
  }

  /** The train in a slot from 1 to `size`. That in slot 1 is the first. */
  at(slot: number): number {
    return this.trains[slot];
  }

  push({ dueAt: time, index: train }: Train): void {
    if (2 * this.size + 4 > this.times.length) this.grow();
    const { times, trains } = this;
    let slot = ++this.size;
    for (let parent = slot >> 1; parent > 0 && times[parent] > time; slot = parent, parent >>= 1) {
      times[slot] = times[parent];
      trains[slot] = trains[parent];
    }
    times[slot] = time;
    trains[slot] = train;
  }

  /** Moves the first train to its later `dueAt`, or if that is Infinity removes it. */
  postponeFirst({ dueAt: until }: Train): void {
    const { times, trains } = this;
    let time = until;
    let train = trains[1];
    if (until === Infinity) {
      const last = this.size--;
      time = times[last];
      train = trains[last];
      times[last] = Infinity;
      if (last === 1) return;
    }
    let slot = 1;
    for (;;) {
      const child = 2 * slot + +(times[2 * slot + 1] < times[2 * slot]);
      if (time <= times[child]) break;
      times[slot] = times[child];
      trains[slot] = trains[child];
      slot = child;
    }
    times[slot] = time;
    trains[slot] = train;
  }

  private grow(): void {
    const times = new Float64Array(2 * this.times.length).fill(Infinity);
    const trains = new Int32Array(times.length);
    times.set(this.times);
    trains.set(this.trains);
    this.times = times;
    this.trains = trains;
  }
}
