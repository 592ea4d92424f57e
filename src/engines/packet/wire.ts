import { FLOAT_ZERO } from '../../kernel/float.js';
import type { PacketBacklog } from '../../link/backlogs/packet-backlog.js';
import { type Batch, IN_TURN } from './batch.js';
import type { PacketNode } from './node.js';
import { PacketLine } from './packet-line.js';
import { Word } from './packet-records.js';
import type { PacketStore } from './packet-store.js';
import { Flag, type Packet } from './packets.js';

/** In place of a thread's number: this one. */
export const HERE = -1;

/** Watches the packets that a port sends. A packet's `arrival` is at the port, and its last bit leaves at `departure`. */
export type Tap = (packet: Packet, departure: number) => void;

/** The packets that a port has accepted and that have not reached the far end, in the order in which they will. */
export class Wire extends PacketLine {
  /** Its packets need no event at the far end. It holds only those that arrive after the present window of time. */
  express = false;
  /** Its number among the wires whose packets are events at its node. */
  rank = 0;
  /** Whether `relay` may be used: its port is plain, and its packets are events on this thread. */
  relays = false;
  /** The batch in which packets from other wires wait for its port. */
  batchNumber = IN_TURN;
  private readonly taps: Tap[] = [];
  isTapped = false;
  private lastArrival = FLOAT_ZERO;

  constructor(
    id: number,
    readonly delay: number,
    /** At its far end. */
    readonly node: PacketNode,
    readonly thread: number,
    /** Its port's, if that is plain and nobody watches it. Most packets then go straight to this. */
    public plainBacklog: PacketBacklog | undefined,
    store: PacketStore,
  ) {
    super(id, store);
  }

  addTap(tap: Tap): void {
    this.taps.push(tap);
    this.isTapped = true;
    this.plainBacklog = undefined;
    this.relays = false;
  }

  showTaps(packet: Packet, departure: number): void {
    for (const tap of this.taps) tap(packet, departure);
  }

  /**
   * Moves a packet's `arrival` from when its last bit leaves to when that reaches the far end. It overtakes none, which
   * only a port that draws its background could ask for.
   */
  addDelay(packet: Packet): void {
    packet.arrival += this.delay;
    if (packet.arrival < this.lastArrival) packet.arrival = this.lastArrival;
    this.lastArrival = packet.arrival;
  }

  /** Copies a packet onto the wire. */
  carry(packet: Packet): void {
    this.push(packet);
    if (this.count === 1 && !this.express) this.node.expect(this);
  }

  /**
   * Takes the packets of a batch that arrive by the time of `until` through its port, for as long as nothing is to be
   * decided there, and gives their number. That is most hops, and the packets stay records.
   */
  relay(batch: Batch, until: Packet, nextIds: Int32Array): number {
    const { store, count, delay } = this;
    const { header } = store;
    const backlog = this.plainBacklog as PacketBacklog;
    const { arrival } = until;
    while (batch.nextTime <= arrival) {
      const record = batch.first;
      const sizeAndFlags = store.word(record, Word.SizeAndFlags);
      header.arrival = batch.nextTime;
      header.size = sizeAndFlags & 0xffff;
      if (sizeAndFlags & (Flag.Extended << 16) || !backlog.sendIfCertain(header)) break;
      batch.dropFirst();
      header.arrival = backlog.freeAt + delay;
      store.copy(record, this.append(header), header, nextIds[store.word(record, Word.Hop)]);
    }
    if (count === 0 && this.count > 0) this.node.expect(this);
    return this.count - count;
  }

  /** After a failure has emptied it. */
  restart(): void {
    this.lastArrival = 0;
    if (!this.express) this.node.forget(this);
  }
}
