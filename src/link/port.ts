import { isUp } from '../topology/network.js';
import type { Admission } from './admission.js';
import type { Backlog, PortParts } from './backlogs/backlog.js';
import { PacketBacklog } from './backlogs/packet-backlog.js';
import { extrapolate } from './extrapolation.js';
import { Fate, type PacketView } from './packet-view.js';
import type { PortTotals } from './port-totals.js';
import type { Transmitter } from './transmitter.js';
import type { WireLoss } from './wire-loss.js';

/**
 * The sending end of a link, where packets and fluid meet. It is a transmitter, an admission rule with its discipline,
 * and a backlog with its scheduler. Bytes, and bytes per second.
 */
export class Port {
  readonly totals: PortTotals;
  readonly transmitter: Transmitter;
  /** The share of its rate that the discipline lets traffic use for long. */
  readonly utilizationLimit: number;
  /** Whether the discipline only ever marks, so that its signals spare traffic which is not ECN-capable. */
  readonly neverDrops: boolean;
  private readonly admission: Admission;
  private readonly wireLoss: WireLoss | undefined;

  constructor(
    readonly parts: PortParts,
    /** The flow engine puts its own in place of it, before the run. */
    public backlog: Backlog,
  ) {
    const { transmitter, admission, totals, wireLoss } = parts;
    this.transmitter = transmitter;
    this.admission = admission;
    this.totals = totals;
    this.wireLoss = wireLoss;
    this.utilizationLimit = admission.aqm?.discipline.fluid?.steadyUtilization ?? 1;
    this.neverDrops = admission.aqm?.discipline.fluid?.neverDrops === true;
  }

  /** Whether packets may be offered ahead of the clock, so long as they come in order. */
  get worksAhead(): boolean {
    return this.backlog instanceof PacketBacklog;
  }

  /** Its backlog, if that alone decides the fate of a packet, and is plain. */
  get plainBacklog(): PacketBacklog | undefined {
    const { backlog } = this;
    return backlog instanceof PacketBacklog && backlog.isPlain && this.wireLoss === undefined ? backlog : undefined;
  }

  get rate(): number {
    return this.transmitter.rate;
  }

  /** The waiting room, in bytes of fluid. */
  get room(): number {
    return this.transmitter.fluidRoom;
  }

  get up(): boolean {
    return this.transmitter.up;
  }

  /** When the last bit leaves of the packet just sent. */
  get departure(): number {
    return this.transmitter.departure;
  }

  offer(packet: PacketView, trafficClass: number): Fate {
    const fate = this.backlog.offer(packet, trafficClass);
    const { wireLoss } = this;
    return wireLoss !== undefined && fate <= Fate.SentMarked && wireLoss.takes(packet.size) ? Fate.Dropped : fate;
  }

  /** Carries the background up to `now`, before an inflow changes. */
  advance(now: number): void {
    this.backlog.advance(now);
  }

  /** Brings the totals and the readings up to `now`. */
  read(now: number): void {
    this.backlog.read(now);
    if (this.wireLoss) this.totals.lostOnWire = this.wireLoss.bytes;
  }

  /** The totals at `now`, or an estimate of them where a `read` would change what the port does later. */
  peek(now: number): PortTotals {
    const reached = Math.min(now, this.backlog.time ?? now);
    this.read(reached);
    return reached < now ? extrapolate(this.parts, now - reached) : this.totals;
  }

  /** Takes on the rate, buffer and state that the link has from `now`. A failure loses all that is in the port. */
  reconfigure(now: number): void {
    const { transmitter, backlog } = this;
    if (!transmitter.changes) return;
    backlog.read(now);
    if (transmitter.up && !isUp(transmitter.link, now)) backlog.flush(now);
    transmitter.adopt(now);
    this.admission.adopt();
  }
}
