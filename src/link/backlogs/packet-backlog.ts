import { FLOAT_ZERO } from '../../kernel/float.js';
import type { Aqm } from '../../queues/aqm.js';
import { type Admission, Outcome } from '../admission.js';
import { Fate, type PacketView } from '../packet-view.js';
import type { PortTotals } from '../port-totals.js';
import type { Transmitter } from '../transmitter.js';
import type { Backlog, PortParts } from './backlog.js';
import { WaitingLine } from './waiting-line.js';

/** Packets alone, first in, first out. It knows each departure on arrival, and so needs no event. */
export class PacketBacklog implements Backlog {
  /** When all that was accepted will have left. */
  freeAt = FLOAT_ZERO;
  /** Whether `sendIfCertain` may be used. */
  readonly isPlain: boolean;
  private readonly transmitter: Transmitter;
  private readonly admission: Admission;
  private readonly totals: PortTotals;
  private readonly line = new WaitingLine();
  /** The byte-seconds of waiting of all accepted packets, past and to come. */
  private committedArea = FLOAT_ZERO;
  /** Of a plain port: its rate, and the most packets that have waited in it. */
  private readonly rate: number = FLOAT_ZERO;
  private mostPackets = 0;

  constructor({ transmitter, admission, totals }: PortParts) {
    this.transmitter = transmitter;
    this.admission = admission;
    this.totals = totals;
    this.isPlain = admission.isPlain;
    this.rate = transmitter.rate;
  }

  offer(packet: PacketView): Fate {
    if (!this.isPlain || !this.sendIfCertain(packet)) return this.decide(packet);
    this.transmitter.departure = this.freeAt;
    return Fate.Sent;
  }

  /**
   * Sends a packet, to leave at `freeAt`, if no more can be waiting than the admission rule has let in before.
   * Otherwise it does nothing. That holds for most packets even if all in the line are taken to be still waiting, so
   * the line is not brought up to date: the end of the busy period empties it at once.
   */
  sendIfCertain(packet: PacketView): boolean {
    const { arrival: now, size } = packet;
    const { line, totals, freeAt } = this;
    let start = now;
    if (freeAt <= now) line.clear();
    else {
      if (line.count >= this.mostPackets || line.bytes + size > totals.peak) return false;
      this.wait(packet);
      start = freeAt;
    }
    this.freeAt = start + size / this.rate;
    totals.arrived += size;
    return true;
  }

  private decide(packet: PacketView): Fate {
    const { arrival: now, size } = packet;
    const { admission, transmitter } = this;
    const { aqm } = admission;
    if (aqm !== undefined) this.catchUp(aqm, now);
    this.show(now);
    const outcome = admission.admit(now, size, aqm !== undefined && packet.ecnCapable);
    if (outcome === Outcome.Drop || outcome === Outcome.Overflow) return Fate.Dropped;
    if (this.freeAt > now) this.wait(packet);
    else this.freeAt = now;
    if (this.line.bytes > this.totals.peak) this.totals.peak = this.line.bytes;
    if (this.line.count > this.mostPackets) this.mostPackets = this.line.count;
    if (outcome === Outcome.DropAtHead) return Fate.Dropped;
    transmitter.departure = this.freeAt = transmitter.finish(this.freeAt, size);
    return outcome === Outcome.Mark ? Fate.SentMarked : Fate.Sent;
  }

  advance(): void {}

  read(now: number): void {
    const { totals, line, admission } = this;
    if (admission.aqm) this.catchUp(admission.aqm, now);
    line.startUntil(now);
    totals.queue = line.bytes;
    totals.queueArea = this.committedArea - line.areaAfter(now);
    totals.sent = totals.arrived - totals.lost - this.transmitter.volume(now, this.freeAt);
  }

  flush(now: number): void {
    this.admission.count(Outcome.Overflow, this.transmitter.volume(now, this.freeAt));
    this.committedArea = this.totals.queueArea;
    this.line.clear();
    this.freeAt = Math.min(this.freeAt, now);
  }

  private wait({ arrival: now, size }: PacketView): void {
    this.line.nextStart = this.freeAt;
    this.line.add(size);
    this.committedArea += size * (this.freeAt - now);
  }

  /** Runs the discipline's periodic updates that are due, each with the queue as it was then. */
  private catchUp(aqm: Aqm, now: number): void {
    while (aqm.nextUpdate <= now) {
      this.show(aqm.nextUpdate);
      aqm.update(this.admission.queue);
    }
  }

  private show(time: number): void {
    const { line } = this;
    const { queue } = this.admission;
    const wait = this.freeAt - time;
    line.startUntil(time);
    queue.bytes = line.bytes;
    queue.packets = line.count;
    const busy = wait > 0;
    queue.wait = busy ? wait : 0;
    queue.idle = busy ? 0 : -wait;
  }
}
