/** The numbers that the pipe holds: a few epochs of a large network, which evens out the two threads' pace. */
const CAPACITY = 2 ** 20;
/** Each word has a cache line to itself. The counts wrap round at 2^32. */
const WRITTEN = 0;
const READ = 16;
const READY = 32;
const HEADER_BYTES = 256;

/** Carries numbers from one thread to another, through a ring in shared memory. Each side blocks for the other. */
export class RatePipe {
  /** The numbers that this side has written or read. */
  passed = 0;
  private readonly words: Int32Array;
  private readonly ring: Float64Array;

  /** `capacity` is a power of two. */
  static allocate(capacity = CAPACITY): SharedArrayBuffer {
    return new SharedArrayBuffer(HEADER_BYTES + 8 * capacity);
  }

  constructor(memory: SharedArrayBuffer) {
    this.words = new Int32Array(memory, 0, HEADER_BYTES / 4);
    this.ring = new Float64Array(memory, HEADER_BYTES);
  }

  /** The writer has set itself up. */
  announceReady(): void {
    Atomics.store(this.words, READY, 1);
    Atomics.notify(this.words, READY);
  }

  awaitReady(): void {
    Atomics.wait(this.words, READY, 0);
  }

  write(values: Float64Array): void {
    const { ring } = this;
    this.pass(values, WRITTEN, READ, ring.length, (piece, at) => ring.set(piece, at));
  }

  read(values: Float64Array): void {
    const { ring } = this;
    this.pass(values, READ, WRITTEN, 0, (piece, at) => piece.set(ring.subarray(at, at + piece.length)));
  }

  /** Copies piece by piece. Its `own` count may get ahead of the `other` side's by `lead`. */
  private pass(
    values: Float64Array,
    own: number,
    other: number,
    lead: number,
    copy: (piece: Float64Array, at: number) => void,
  ): void {
    const { words, ring } = this;
    for (let done = 0; done < values.length; ) {
      const seen = Atomics.load(words, other);
      const at = this.passed % ring.length;
      const length = Math.min((seen + lead - this.passed) | 0, values.length - done, ring.length - at);
      if (length === 0) {
        Atomics.wait(words, other, seen);
        continue;
      }
      copy(values.subarray(done, done + length), at);
      done += length;
      this.passed += length;
      Atomics.store(words, own, this.passed | 0);
      Atomics.notify(words, own);
    }
  }
}
