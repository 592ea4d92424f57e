import { FLOAT_ZERO } from '../../kernel/float.js';
import type { PacketView } from '../../link/packet-view.js';
import { HEADER_BYTES } from '../../scenario/types.js';

export const enum Flag {
  /** Counts in its group's bytes. SYNs and ACKs do not. */
  Data = 1,
  Syn = 2,
  Ack = 4,
  EcnCapable = 8,
  /** Congestion experienced: a queue has marked it. */
  Marked = 16,
  EcnEcho = 32,
  WindowReduced = 64,
  /** Not TCP's. */
  Datagram = 128,
  /** The last segment of a transfer. */
  Push = 256,
  /** It has SACK blocks, or a sequence number past `LOW_SEQUENCES`, and so takes two records on a wire. */
  Extended = 512,
}

/** In place of a packet's `index`. */
export const enum Chain {
  End = -1,
}

/** The sequence numbers that V8 keeps as small integers on every platform. */
export const LOW_SEQUENCES = 2 ** 30;

/** Above the limit on a scenario's flows. */
const MOST_SOURCES = 2 ** 24;

/** In place of the port that a packet came from, at its first hop; or of the port that lost it, where it had no route. */
export const NO_PORT = -1;

/**
 * A packet while a node works on it or holds it. On a wire it is only a record of numbers, so few of these objects are
 * in use at once, and they stay in the processor's cache. Fields are not cleared between uses.
 */
export class Packet implements PacketView {
  /** Bytes on the wire. */
  size = 0;
  flags = 0;
  /** The `id` of the next step of its route, and of its source. */
  hop = 0;
  source = 0;
  /** The port that it last left. */
  from = NO_PORT;
  /** When it entered the network, or for an ACK when its segment did; and when it reaches its next step. */
  sentAt = FLOAT_ZERO;
  arrival = FLOAT_ZERO;
  /** TCP: the connection's slot at its source, and the number that tells it from earlier users of the slot. */
  slot = 0;
  serial = 0;
  /** TCP: a segment's number, or the next one that an ACK expects. */
  sequence = 0;
  /** TCP: the edges of up to three SACK blocks, relative to `sequence`. An ACK's size tells how many are in use. */
  readonly sackEdges = [0, 0, 0, 0, 0, 0];
  /** The `index` of the packet behind it in a delay line, or of the next free one. Storing a pointer costs V8 more. */
  next: number = Chain.End;

  constructor(readonly index: number) {}

  get ecnCapable(): boolean {
    return (this.flags & Flag.EcnCapable) !== 0;
  }

  /** A source's connections that are open at once have different slots. */
  get flow(): number {
    return 2 * (this.source + MOST_SOURCES * this.slot) + (this.flags & Flag.Ack ? 1 : 0);
  }

  /** An edge takes four bytes. */
  get sackEdgeCount(): number {
    return this.flags & Flag.Ack ? (this.size - HEADER_BYTES) >> 2 : 0;
  }

  /** Starts it on a route, once its source has filled in the rest. */
  launch(source: number, hop: number): void {
    this.source = source;
    this.hop = hop;
    this.from = NO_PORT;
    if (this.sackEdgeCount > 0 || this.sequence >= LOW_SEQUENCES) this.flags |= Flag.Extended;
  }
}

/** Hands out the packet that was released last, which is the likeliest to be in the cache. */
export class PacketPool {
  /** By `index`. */
  readonly all: Packet[] = [];
  private free: number = Chain.End;

  get inUse(): number {
    let count = this.all.length;
    for (let index = this.free; index !== Chain.End; index = this.all[index].next) count--;
    return count;
  }

  take(): Packet {
    const packet = this.free === Chain.End ? this.create() : this.all[this.free];
    this.free = packet.next;
    return packet;
  }

  release(packet: Packet): void {
    packet.next = this.free;
    this.free = packet.index;
  }

  private create(): Packet {
    this.all.push(new Packet(this.all.length));
    return this.all[this.all.length - 1];
  }
}
