import { Word } from './packet-records.js';
import type { PacketStore } from './packet-store.js';
import { Flag, type Packet } from './packets.js';

/** Hears of a packet that is still under way. */
export type PacketVisitor = (source: number, flags: number, size: number) => void;

/** A first-in, first-out queue of packets by value. */
export class PacketLine {
  /** The packets in it. */
  count = 0;
  /** Infinity when empty. */
  nextTime = Infinity;
  /** Its first and its last record, unless it is empty. */
  private head = 0;
  private tail = 0;

  constructor(
    /** The number of its port. */
    readonly id: number,
    protected readonly store: PacketStore,
  ) {}

  push(packet: Packet): void {
    this.store.write(this.append(packet), packet);
    if (packet.flags & Flag.Extended) this.pushExtension(packet);
  }

  /** Gives the record of the first packet, which can be read until the store is next recycled. */
  shift(): number {
    const { store, head } = this;
    let last = head;
    if (store.word(head, Word.SizeAndFlags) & (Flag.Extended << 16)) last = store.shorten(head);
    if (--this.count > 0) {
      this.head = store.shorten(last);
      this.nextTime = store.doubles[this.head];
    } else {
      store.end(last);
      this.nextTime = Infinity;
    }
    return head;
  }

  forEach(visit: PacketVisitor): void {
    const { store } = this;
    for (let i = 0, at = this.head; i < this.count; i++, at = store.after(at)) {
      const sizeAndFlags = store.word(at, Word.SizeAndFlags);
      visit(store.word(at, Word.Source), sizeAndFlags >> 16, sizeAndFlags & 0xffff);
      if (sizeAndFlags & (Flag.Extended << 16)) at = store.after(at);
    }
  }

  /** Gives a record at the end, for the caller to fill in with a packet of this `arrival`. */
  protected append(packet: Packet): number {
    if (this.count++ > 0) this.tail = this.store.extend(this.tail);
    else {
      this.nextTime = packet.arrival;
      this.head = this.tail = this.store.begin(this.id);
    }
    return this.tail;
  }

  private pushExtension(packet: Packet): void {
    this.tail = this.store.extend(this.tail);
    this.store.writeExtension(this.tail, packet);
  }
}
