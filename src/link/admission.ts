/*
 * The one rule by which a port admits traffic, whether it comes as real packets, as drawn packets or as fluid:
 *   1. a link that is down loses all that arrives;
 *   2. the discipline, if there is one, drops or marks some of the arrivals;
 *   3. the buffer refuses what does not fit behind those that wait. The packet in service takes no room, but one that
 *      is to be dropped at the head does, until it gets there.
 * A backlog says what waits, and keeps what is let in. Only this class decides, and counts what is lost. A backlog may
 * let in and count by itself only what no rule could refuse.
 */

import { type Aqm, QueueState } from '../queues/aqm.js';
import { type DepartureRule, Verdict } from '../queues/discipline.js';
import type { Inflow } from './background/inflow.js';
import type { PortTotals } from './port-totals.js';
import type { QueueReading } from './queue-reading.js';
import type { Transmitter } from './transmitter.js';

/** A discipline's `Verdict`, or the buffer's refusal. Those above `Mark` are losses. */
export const enum Outcome {
  Accept = 0,
  Mark = 1,
  Drop = 2,
  DropAtHead = 3,
  Overflow = 4,
}

export class Admission {
  /** What an arrival finds. The backlog fills in `bytes`, `packets`, `wait` and `idle` before it asks for a decision. */
  readonly queue = new QueueState();
  /** Whether a full buffer lets the arrival in, and the backlog then evicts whichever packets its scheduler names. */
  evicts = false;

  constructor(
    private readonly transmitter: Transmitter,
    private readonly totals: PortTotals,
    readonly aqm: Aqm | undefined,
  ) {
    this.adopt();
  }

  /** Shows the discipline the transmitter's present rate and buffer. */
  adopt(): void {
    this.queue.rate = 8 * this.transmitter.rate;
    this.queue.buffer = this.transmitter.room;
  }

  /** Whether the buffer has room for so many waiting packets, of so many bytes in all. */
  holds(packets: number, bytes: number): boolean {
    const { transmitter } = this;
    return (transmitter.countsPackets ? packets * transmitter.packetSize : bytes) <= transmitter.room;
  }

  /** Whether only rule 3 ever applies, and always to the same buffer. */
  get isPlain(): boolean {
    return this.aqm === undefined && !this.transmitter.changes;
  }

  /** Decides on one packet, real or drawn. */
  admit(now: number, size: number, ecnCapable: boolean): Outcome {
    const { queue, aqm } = this;
    const full = queue.wait > 0 && !this.holds(queue.packets + 1, queue.bytes + size) && !this.evicts;
    let outcome = full || !this.transmitter.up ? Outcome.Overflow : Outcome.Accept;
    if (aqm !== undefined && this.transmitter.up && !(full && aqm.discipline.atHead)) {
      const verdict = aqm.admit(now, queue, size, ecnCapable);
      if (!full || verdict === Verdict.Drop) outcome = verdict;
    }
    this.totals.arrived += size;
    if (outcome !== Outcome.Accept) this.count(outcome, size);
    return outcome;
  }

  /** Decides on a packet that has reached the head of its queue, with `queue` set to what waits behind it. */
  release(rule: DepartureRule, now: number, sojourn: number, size: number, ecnCapable: boolean): Outcome {
    const verdict = (this.aqm as Aqm).noted(rule.depart(now, this.queue, sojourn, size, ecnCapable), ecnCapable);
    this.count(verdict, size);
    return verdict;
  }

  /** Counts bytes that were marked or lost. */
  count(outcome: Outcome, bytes: number): void {
    if (outcome === Outcome.Mark) this.totals.marked += bytes;
    else if (outcome !== Outcome.Accept) this.totals.lost += bytes;
  }

  /** Rules 1 and 2 for `span` seconds of fluid. Gives the bytes per second that go on to the buffer. */
  admitFluid(inflow: Inflow, reading: QueueReading, span: number): number {
    const arrived = inflow.rate * span;
    this.totals.arrived += arrived;
    reading.judged += arrived;
    if (!this.transmitter.up) {
      this.overflow(reading, arrived);
      return 0;
    }
    const law = this.aqm?.discipline.fluid;
    if (law === undefined) return inflow.rate;
    const { probability } = law;
    const markable = law.marks ? inflow.ecn : 0;
    const droppable = this.droppable(inflow, law.marks);
    const marked = probability * markable * span;
    const dropped = probability * droppable * span;
    this.totals.marked += marked;
    this.totals.lost += dropped;
    reading.signalled += marked + dropped;
    reading.dropped += dropped;
    return inflow.rate - probability * droppable;
  }

  /** The bytes per second of fluid for which the discipline's signal is a drop, given whether it now marks. */
  droppable({ rate, ecn }: Inflow, marks: boolean): number {
    return this.aqm?.discipline.fluid?.neverDrops ? 0 : marks ? rate - ecn : rate;
  }

  /**
   * The bytes of fluid that wait for each byte that will be sent. Fluid that is dropped at the head, at the rate d,
   * takes room beside that which leaves at the rate C, so they are 1 + d/C.
   */
  crowding(inflow: Inflow): number {
    const discipline = this.aqm?.discipline;
    const law = discipline?.fluid;
    if (!discipline?.atHead || law === undefined || this.transmitter.rate === 0) return 1;
    return 1 + (law.probability * this.droppable(inflow, law.marks)) / this.transmitter.rate;
  }

  /** Counts background that a full buffer or a failure has lost: rule 3 for fluid, which its buffer works out. */
  overflow(reading: QueueReading, bytes: number): void {
    this.totals.lost += bytes;
    reading.overflowed += bytes;
  }
}
