import { FLOAT_ZERO } from '../../kernel/float.js';
import type { Feed, PacketNode } from './node.js';
import type { PacketVisitor } from './packet-line.js';
import { Chain, type Packet } from './packets.js';

/**
 * Holds back the segments of one TCP pair for their random send delay, without reordering them. The delay is about one
 * packet's time, so they wait as linked objects, which are still in the cache when they leave.
 */
export class DelayLine implements Feed {
  /** As for a wire. */
  express = false;
  /** Its number among the feeds of its node. */
  rank = 0;
  nextTime = Infinity;
  private first: number = Chain.End;
  private last: number = Chain.End;
  private lastArrival = FLOAT_ZERO;

  constructor(
    readonly node: PacketNode,
    /** By `index`. */
    private readonly packets: readonly Packet[],
  ) {}

  get isEmpty(): boolean {
    return this.first === Chain.End;
  }

  keepOrder(packet: Packet): void {
    if (packet.arrival < this.lastArrival) packet.arrival = this.lastArrival;
    this.lastArrival = packet.arrival;
  }

  hold(packet: Packet): void {
    packet.next = Chain.End;
    if (this.first !== Chain.End) this.packets[this.last].next = packet.index;
    else {
      this.first = packet.index;
      this.nextTime = packet.arrival;
      if (!this.express) this.node.schedule(this);
    }
    this.last = packet.index;
  }

  take(): Packet {
    const packet = this.packets[this.first];
    this.first = packet.next;
    this.nextTime = this.first === Chain.End ? Infinity : this.packets[this.first].arrival;
    return packet;
  }

  forEach(visit: PacketVisitor): void {
    for (let index = this.first; index !== Chain.End; index = this.packets[index].next) {
      const { source, flags, size } = this.packets[index];
      visit(source, flags, size);
    }
  }
}
