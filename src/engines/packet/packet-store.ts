import { Double, PacketRecords } from './packet-records.js';
import { Flag, Packet } from './packets.js';

/** A chunk is 1 kB. Its 25 records end at `Footer`. Both count doubles. */
const enum Chunk {
  Length = 128,
  Footer = 125,
}

/** The words of a chunk's footer. */
const enum Footer {
  /** The next chunk of its list, and the next of the chunks that are out of use. */
  Next = 0,
  NextSpare = 1,
  /** The number of the wire whose list it is in. */
  Wire = 2,
}

const enum Link {
  None = -1,
}

/**
 * The packets on all wires, in lists of chunks. A list is written and read in order, so the processor fetches ahead. The
 * chunks that were emptied last are filled next, so the memory in use is little more than the packets in flight.
 */
export class PacketStore extends PacketRecords {
  /** Working space: what a port is shown of a packet that stays a record. */
  readonly header = new Packet(0);
  /** The chunks that can be filled, and those that have been given up but may still be read. */
  private free: number = Link.None;
  private spent: number = Link.None;
  private used = 0;

  constructor() {
    super(new ArrayBuffer(8 * 64 * Chunk.Length));
  }

  /** Gives the first record of a new list. This and `extend` may replace the views. */
  begin(wire: number): number {
    let chunk = this.free;
    if (chunk === Link.None) chunk = this.addChunk();
    else this.free = this.words[footerOf(chunk) + Footer.NextSpare];
    this.words[footerOf(chunk) + Footer.Wire] = wire;
    return chunk;
  }

  /** Gives a new record behind the last of a list. */
  extend(last: number): number {
    const next = last + Double.End;
    return (next & (Chunk.Length - 1)) === Chunk.Footer ? this.link(next << 1) : next;
  }

  /** Gives up the first record of a list that has more, and gives the second. */
  shorten(first: number): number {
    const next = first + Double.End;
    if ((next & (Chunk.Length - 1)) !== Chunk.Footer) return next;
    this.end(first);
    return this.words[(next << 1) + Footer.Next];
  }

  /** Gives up the only record of a list. */
  end(record: number): void {
    this.words[footerOf(record) + Footer.NextSpare] = this.spent;
    this.spent = record & -Chunk.Length;
  }

  /** The records that were given up will not be read again. */
  recycle(): void {
    const { words } = this;
    for (let chunk = this.spent; chunk !== Link.None; chunk = this.spent) {
      this.spent = words[footerOf(chunk) + Footer.NextSpare];
      words[footerOf(chunk) + Footer.NextSpare] = this.free;
      this.free = chunk;
    }
  }

  after(record: number): number {
    const next = record + Double.End;
    return (next & (Chunk.Length - 1)) === Chunk.Footer ? this.words[(next << 1) + Footer.Next] : next;
  }

  /** Fills in a packet as it comes off its wire. */
  unpack(record: number, packet: Packet): void {
    this.read(record, packet);
    packet.from = this.words[footerOf(record) + Footer.Wire];
    if (packet.flags & Flag.Extended) this.readExtension(this.after(record), packet);
  }

  private link(footer: number): number {
    const chunk = this.begin(this.words[footer + Footer.Wire]);
    this.words[footer + Footer.Next] = chunk;
    return chunk;
  }

  private addChunk(): number {
    if (this.used === this.doubles.length) {
      const words = new Int32Array(2 * this.words.length);
      words.set(this.words);
      this.words = words;
      this.doubles = new Float64Array(words.buffer);
    }
    this.used += Chunk.Length;
    return this.used - Chunk.Length;
  }
}

/** The first word of the footer of a record's chunk. */
function footerOf(record: number): number {
  return ((record & -Chunk.Length) | Chunk.Footer) << 1;
}
