/**
 * Something with a next event, as a `Tournament` or a `TypedMinHeap` orders it. They take the object and not its time,
 * since V8 allocates a fraction that is passed to any call which it has not inlined, and that would flush the cache.
 */
export interface Entrant {
  /** Its number. Of entrants with equal times, the lowest goes first. */
  readonly rank: number;
  /** Infinity if there is none. */
  readonly nextTime: number;
}
