const enum Size {
  /**
   * A record that is due more than so many ticks ahead is taken a whole number of laps early, and filed again. All that
   * are due in one tick take the same steps, and so stay in order.
   */
  Lap = 2048,
  Slots = 4096,
  /** Records that lie together in memory. */
  Chunk = 16,
}
export const NONE = -1;

/**
 * Records of a fixed size, by the tick in which they are due, first in, first out. They are kept by value in chunks
 * that are used again at once, so that filing and taking touch little memory. A record is known by its number.
 */
export class TimingWheel {
  /** Three views of the records. They are replaced as the wheel grows. */
  doubles = new Float64Array(0);
  floats = new Float32Array(0);
  ints = new Int32Array(0);
  /** The tick whose records `take` gives. */
  tick = 0;
  private readonly heads = new Int32Array(Size.Slots);
  private readonly tails = new Int32Array(Size.Slots);
  private readonly counts = new Int32Array(Size.Slots);
  /** By chunk: the next of its slot, or of the free ones. */
  private links = new Int32Array(0);
  private free = NONE;
  /** The chunks that have been taken, but may still be read. */
  private spent = NONE;
  private used = 0;

  constructor(private readonly recordBytes: number) {}

  /** Makes room for a record that is due in `tick`, or at once if that is past. */
  file(tick: number): number {
    const slot =
      (tick > this.tick ? this.tick + 1 + ((tick - this.tick - 1) & (Size.Lap - 1)) : this.tick) & (Size.Slots - 1);
    let record = this.tails[slot] + 1;
    if (this.counts[slot]++ === 0) record = this.heads[slot] = this.newChunk() * Size.Chunk;
    else if (record % Size.Chunk === 0) {
      const chunk = this.newChunk();
      this.links[record / Size.Chunk - 1] = chunk;
      record = chunk * Size.Chunk;
    }
    this.tails[slot] = record;
    return record;
  }

  /** The next record of the present tick, or `NONE`. It can be read until the next `recycle`. */
  take(): number {
    const slot = this.tick & (Size.Slots - 1);
    if (this.counts[slot] === 0) return NONE;
    const record = this.heads[slot];
    this.heads[slot] = this.after(record);
    if (--this.counts[slot] === 0 || (record + 1) % Size.Chunk === 0) {
      const chunk = (record / Size.Chunk) | 0;
      this.links[chunk] = this.spent;
      this.spent = chunk;
    }
    return record;
  }

  /** The records that were taken will not be read again. */
  recycle(): void {
    const { links } = this;
    for (let chunk = this.spent; chunk !== NONE; chunk = this.spent) {
      this.spent = links[chunk];
      links[chunk] = this.free;
      this.free = chunk;
    }
  }

  forEach(visit: (record: number) => void): void {
    for (let slot = 0; slot < Size.Slots; slot++) {
      for (let i = 0, record = this.heads[slot]; i < this.counts[slot]; i++, record = this.after(record)) visit(record);
    }
  }

  private after(record: number): number {
    return (record + 1) % Size.Chunk === 0 ? this.links[(record / Size.Chunk) | 0] * Size.Chunk : record + 1;
  }

  private newChunk(): number {
    const chunk = this.free;
    if (chunk !== NONE) {
      this.free = this.links[chunk];
      return chunk;
    }
    if (this.used === this.links.length) this.grow(Math.max(1024, 2 * this.used));
    return this.used++;
  }

  private grow(chunks: number): void {
    const links = new Int32Array(chunks);
    const ints = new Int32Array((chunks * Size.Chunk * this.recordBytes) / 4);
    links.set(this.links);
    ints.set(this.ints);
    this.links = links;
    this.ints = ints;
    this.floats = new Float32Array(ints.buffer);
    this.doubles = new Float64Array(ints.buffer);
  }
}
