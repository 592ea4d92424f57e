import { LOW_SEQUENCES, type Packet } from './packets.js';

/** A packet's record is five doubles long. It begins with two times, and whole numbers share the rest. */
export const enum Double {
  Arrival = 0,
  SentAt = 1,
  SourceAndSlot = 2,
  SerialAndSequence = 3,
  HopAndSize = 4,
  End = 5,
}

/** Where those numbers lie, in words of half a double. */
export const enum Word {
  Source = 4,
  Slot = 5,
  Serial = 6,
  LowSequence = 7,
  Hop = 8,
  /** The size in the low half, and the flags in the high. */
  SizeAndFlags = 9,
}

/** The words of the second record, which only a packet with `Flag.Extended` has. */
const enum Extension {
  HighSequence = 0,
  SackEdges = 1,
}

/** Packets by value, as records in one block of memory. A record is found by its first double. */
export class PacketRecords {
  doubles: Float64Array;
  protected words: Int32Array;

  constructor(memory: ArrayBufferLike) {
    this.doubles = new Float64Array(memory);
    this.words = new Int32Array(memory);
  }

  word(at: number, word: Word): number {
    return this.words[(at << 1) + word];
  }

  /**
   * Copies a packet that has no `Flag.Extended`, with the arrival of another and a new step. Its whole numbers are then too
   * small to look like NaN, so they can go in pairs, as doubles.
   */
  copy(from: number, to: number, { arrival }: Packet, hop: number): void {
    const { doubles } = this;
    doubles[to] = arrival;
    doubles[to + Double.SentAt] = doubles[from + Double.SentAt];
    doubles[to + Double.SourceAndSlot] = doubles[from + Double.SourceAndSlot];
    doubles[to + Double.SerialAndSequence] = doubles[from + Double.SerialAndSequence];
    doubles[to + Double.HopAndSize] = doubles[from + Double.HopAndSize];
    this.words[(to << 1) + Word.Hop] = hop;
  }

  write(at: number, packet: Packet): void {
    const { doubles, words } = this;
    const word = at << 1;
    doubles[at] = packet.arrival;
    doubles[at + Double.SentAt] = packet.sentAt;
    words[word + Word.Source] = packet.source;
    words[word + Word.Slot] = packet.slot;
    words[word + Word.Serial] = packet.serial;
    words[word + Word.LowSequence] = packet.sequence;
    words[word + Word.Hop] = packet.hop;
    words[word + Word.SizeAndFlags] = packet.size | (packet.flags << 16);
  }

  read(at: number, packet: Packet): void {
    const { doubles, words } = this;
    const word = at << 1;
    const sizeAndFlags = words[word + Word.SizeAndFlags];
    packet.arrival = doubles[at];
    packet.sentAt = doubles[at + Double.SentAt];
    packet.source = words[word + Word.Source];
    packet.slot = words[word + Word.Slot];
    packet.serial = words[word + Word.Serial];
    packet.sequence = words[word + Word.LowSequence];
    packet.hop = words[word + Word.Hop];
    packet.size = sizeAndFlags & 0xffff;
    packet.flags = sizeAndFlags >> 16;
  }

  writeExtension(at: number, { sequence, sackEdges, sackEdgeCount }: Packet): void {
    const { words } = this;
    words[2 * at + Extension.HighSequence] = Math.floor(sequence / LOW_SEQUENCES);
    for (let i = 0; i < sackEdgeCount; i++) words[2 * at + Extension.SackEdges + i] = sackEdges[i];
  }

  /** Call it after `read`. */
  readExtension(at: number, packet: Packet): void {
    const { words } = this;
    const { sequence, sackEdges, sackEdgeCount } = packet;
    packet.sequence = (sequence & (LOW_SEQUENCES - 1)) + words[2 * at + Extension.HighSequence] * LOW_SEQUENCES;
    for (let i = 0; i < sackEdgeCount; i++) sackEdges[i] = words[2 * at + Extension.SackEdges + i];
  }
}
