import type { PacketChannel } from '../../engines/packet/packet-channel.js';
import { Double, PacketRecords } from '../../engines/packet/packet-records.js';
import { Flag, Packet } from '../../engines/packet/packets.js';
import type { Wire } from '../../engines/packet/wire.js';
import type { Barrier, Inbox } from './barrier.js';

/** A message is a packet's two records. The last word, which the second leaves free, holds the number of its wire. */
const MESSAGE_WORDS = 4 * Double.End;
const WIRE = MESSAGE_WORDS - 1;
/** A channel begins with the counts of messages written and read, on cache lines of their own. */
const WRITTEN = 0;
const READ = 16;
const HEADER_WORDS = 32;

/** Messages in one channel, so that all channels together take a few MB. A full one only makes its sender wait. */
function capacityFor(threads: number): number {
  return 2 ** Math.max(8, 14 - 2 * Math.ceil(Math.log2(threads)));
}

/** Carries packets over one ring in shared memory for each ordered pair of threads. It allocates nothing. */
export class SharedChannel extends PacketRecords implements PacketChannel, Inbox {
  readonly expecting = false;
  packetsSent = 0;
  private readonly capacity: number;
  /** By thread: messages written to it, those of them that it can see, and the count at which its ring is full. */
  private readonly written: Int32Array;
  private readonly published: Int32Array;
  private readonly limits: Int32Array;
  private wires: readonly Wire[] = [];
  private readonly received = new Packet(0);

  static allocate(threads: number): SharedArrayBuffer {
    return new SharedArrayBuffer(4 * threads * threads * (HEADER_WORDS + capacityFor(threads) * MESSAGE_WORDS));
  }

  constructor(
    memory: SharedArrayBuffer,
    private readonly index: number,
    private readonly threads: number,
    private readonly barrier: Barrier,
    readonly lookahead: number,
  ) {
    super(memory);
    this.capacity = capacityFor(threads);
    this.written = new Int32Array(threads);
    this.published = new Int32Array(threads);
    this.limits = new Int32Array(threads).fill(this.capacity);
  }

  connect(wires: readonly Wire[]): void {
    this.wires = wires;
  }

  send({ id, thread }: Wire, packet: Packet): void {
    if (this.written[thread] === this.limits[thread]) this.awaitRoom(thread);
    const at = this.messageAt(this.channel(this.index, thread), this.written[thread]++);
    this.write(at / 2, packet);
    if (packet.flags & Flag.Extended) this.writeExtension(at / 2 + Double.End, packet);
    this.words[at + WIRE] = id;
  }

  exchange(): void {
    for (let thread = 0; thread < this.threads; thread++) this.publish(thread);
    this.barrier.pass(this);
  }

  receive(): number {
    const { words } = this;
    let handled = 0;
    for (let thread = 0; thread < this.threads; thread++) {
      const channel = this.channel(thread, this.index);
      const written = Atomics.load(words, channel + WRITTEN);
      if (written === words[channel + READ]) continue;
      for (let count = words[channel + READ]; count !== written; count = (count + 1) | 0, handled++) {
        this.unpack(this.messageAt(channel, count));
      }
      Atomics.store(words, channel + READ, written);
      this.barrier.ring();
    }
    return handled;
  }

  private unpack(at: number): void {
    const { received } = this;
    const wire = this.wires[this.words[at + WIRE]];
    this.read(at / 2, received);
    if (received.flags & Flag.Extended) this.readExtension(at / 2 + Double.End, received);
    wire.carry(received);
  }

  private channel(from: number, to: number): number {
    return (from * this.threads + to) * (HEADER_WORDS + this.capacity * MESSAGE_WORDS);
  }

  private messageAt(channel: number, count: number): number {
    return channel + HEADER_WORDS + (count & (this.capacity - 1)) * MESSAGE_WORDS;
  }

  private publish(thread: number): void {
    const count = (this.written[thread] - this.published[thread]) | 0;
    if (count === 0) return;
    this.published[thread] = this.written[thread];
    this.packetsSent += count;
    this.barrier.announce(count);
    Atomics.store(this.words, this.channel(this.index, thread) + WRITTEN, this.written[thread]);
    this.barrier.ring();
  }

  /** It goes on receiving meanwhile, so two threads with full rings cannot block each other. */
  private awaitRoom(thread: number): void {
    for (;;) {
      const { bell } = this.barrier;
      this.limits[thread] = Atomics.load(this.words, this.channel(this.index, thread) + READ) + this.capacity;
      if (this.written[thread] !== this.limits[thread]) return;
      this.publish(thread);
      this.barrier.serve(this, bell);
    }
  }
}
