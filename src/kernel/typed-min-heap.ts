import type { Entrant } from './entrant.js';

/**
 * A typed binary heap of sources that each have one pending event, ordered by time and then by source number.
 * It carries the per-packet events and the search for routes, where it is two to three times as fast as a heap of objects.
 */
export class TypedMinHeap {
  /** Slots from 1. Every slot past the last entry holds Infinity, so sifting down needs no bounds check. */
  private times: Float64Array;
  private sources: Int32Array;
  private size = 0;

  constructor(capacity: number) {
    this.times = new Float64Array(2 * capacity + 4).fill(Infinity);
    this.sources = new Int32Array(2 * capacity + 4);
  }

  /** Infinity when empty. */
  get firstTime(): number {
    return this.times[1];
  }

  get firstSource(): number {
    return this.sources[1];
  }

  clear(): void {
    this.times.fill(Infinity, 0, this.size + 1);
    this.size = 0;
  }

  push(time: number, source: number): void {
    this.times[++this.size] = time;
    this.siftUp(source);
  }

  enter({ rank, nextTime }: Entrant): void {
    this.times[++this.size] = nextTime;
    this.siftUp(rank);
  }

  removeFirst(): void {
    const { times } = this;
    const last = this.size--;
    times[1] = times[last];
    times[last] = Infinity;
    if (last > 1) this.siftDown(this.sources[last]);
  }

  /** Moves the first source to its next event. */
  postponeFirst(time: number): void {
    this.times[1] = time;
    this.siftDown(this.sources[1]);
  }

  /** Moves the first entrant to its next event, or takes it out if it has none. */
  renewFirst({ rank, nextTime }: Entrant): void {
    if (nextTime === Infinity) this.removeFirst();
    else {
      this.times[1] = nextTime;
      this.siftDown(rank);
    }
  }

  /** Finds the place of a source whose time is in the last slot. */
  private siftUp(source: number): void {
    const { times, sources } = this;
    let slot = this.size;
    const time = times[slot];
    while (slot > 1) {
      const parent = slot >> 1;
      if (times[parent] < time || (times[parent] === time && sources[parent] < source)) break;
      times[slot] = times[parent];
      sources[slot] = sources[parent];
      slot = parent;
    }
    times[slot] = time;
    sources[slot] = source;
  }

  /** The same for one whose time is in the first. */
  private siftDown(source: number): void {
    const { times, sources } = this;
    const time = times[1];
    let slot = 1;
    for (;;) {
      let child = 2 * slot;
      const left = times[child];
      const right = times[child + 1];
      // Arithmetic, not a branch: which child is earlier is a coin toss that the processor cannot predict.
      child += left === right ? +(sources[child + 1] < sources[child]) : +(right < left);
      const childTime = times[child];
      if (time < childTime || (time === childTime && source < sources[child])) break;
      times[slot] = childTime;
      sources[slot] = sources[child];
      slot = child;
    }
    times[slot] = time;
    sources[slot] = source;
  }
}
