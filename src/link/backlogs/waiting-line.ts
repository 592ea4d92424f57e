import { FLOAT_ZERO } from '../../kernel/float.js';

/** The sizes of the packets that wait at a first-in, first-out port, by the time at which each begins service. */
export class WaitingLine {
  count = 0;
  bytes = FLOAT_ZERO;
  /** When the packet that is added next begins service. As an argument, V8 might allocate it. */
  nextStart = FLOAT_ZERO;
  /** A ring that doubles when full, of each packet's start and then its size. */
  private ring = new Float64Array(8);
  private head = 0;
  private mask = 7;

  constructor() {
    this.clear();
  }

  add(size: number): void {
    if (2 * this.count > this.mask) this.grow();
    const { ring } = this;
    const at = (this.head + 2 * this.count++) & this.mask;
    ring[at] = this.nextStart;
    ring[at + 1] = size;
    this.bytes += size;
  }

  /** Forgets the packets that have begun service by `now`. */
  startUntil(now: number): void {
    const { ring, mask } = this;
    let { head, count, bytes } = this;
    for (; count > 0 && ring[head] <= now; count--) {
      bytes -= ring[head + 1];
      head = (head + 2) & mask;
    }
    this.head = head;
    this.count = count;
    this.bytes = bytes;
  }

  /** Forgets all packets. The next ones go to the start of the ring, which is the likeliest to be in the cache. */
  clear(): void {
    this.head = this.count = this.bytes = 0;
  }

  /** The byte-seconds of waiting that lie after `now`. */
  areaAfter(now: number): number {
    const { ring, mask } = this;
    let area = 0;
    for (let i = 0, at = this.head; i < this.count; i++, at = (at + 2) & mask) area += ring[at + 1] * (ring[at] - now);
    return area;
  }

  private grow(): void {
    const { ring, head } = this;
    this.ring = new Float64Array(2 * ring.length);
    this.ring.set(ring.subarray(head));
    this.ring.set(ring.subarray(0, head), ring.length - head);
    this.head = 0;
    this.mask = this.ring.length - 1;
  }
}
