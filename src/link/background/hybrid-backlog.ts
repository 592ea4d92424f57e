/*
 * Where packets meet the background, first in, first out. Both add to one backlog, the work left in the port, and a
 * packet waits for the backlog that it finds. Smooth fluid would give the wrong waits and losses. So the background is
 *   - drawn as packets, as they come off the links that feed the port, wherever a packet's fate may hang on single
 *     ones: for the last packet times before it meets a buffer that may be full;
 *   - and otherwise fluid with the noise of those packets.
 */
import { FLOAT_ZERO } from '../../kernel/float.js';
import type { Xoroshiro } from '../../kernel/xoroshiro.js';
import { type Admission, Outcome } from '../admission.js';
import type { Backlog, PortParts } from '../backlogs/backlog.js';
import type { FluidBacklog } from '../backlogs/fluid-backlog.js';
import { WaitingLine } from '../backlogs/waiting-line.js';
import { Fate, type PacketView } from '../packet-view.js';
import type { PortTotals } from '../port-totals.js';
import type { QueueReading } from '../queue-reading.js';
import type { Transmitter } from '../transmitter.js';
import { Arrivals, REPLAY } from './arrivals.js';
import { CalmSpell } from './calm-spell.js';
import type { Feeder } from './feeder.js';
import type { Inflow } from './inflow.js';
import type { Mixture } from './mixture.js';
import { Noise } from './noise.js';
import { NoisyFluid } from './noisy-fluid.js';
import { Occupancy } from './occupancy.js';

/** A discipline sees up to this many background packets one by one. Fewer are not yet near a normal distribution. */
const FEW = 8;
/** In bytes. Packets that follow each other at the port's own rate meet by this little, through rounding. */
const ROUNDING = 1e-3;

export class HybridBacklog implements Backlog {
  private readonly transmitter: Transmitter;
  private readonly admission: Admission;
  private readonly totals: PortTotals;
  private readonly inflow: Inflow;
  private readonly reading: QueueReading;
  private readonly fluid: NoisyFluid;
  /** Holds the work and the time. */
  private readonly backlog: FluidBacklog;
  private readonly random: Xoroshiro;
  private readonly arrivals: Arrivals;
  private readonly mixture: Mixture;
  private readonly noise: Noise;
  private readonly calm: CalmSpell;
  private readonly occupancy = new Occupancy();
  /** Packets that will be dropped at the head. They take room until then, but are no work. */
  private readonly doomed = new WaitingLine();
  /** Background packets are drawn whenever fewer than this many are due. */
  private readonly few: number;
  private idleSince = FLOAT_ZERO;
  /** The byte-seconds of waiting of the doomed packets, past and to come. */
  private doomedArea = FLOAT_ZERO;

  constructor(parts: PortParts) {
    this.transmitter = parts.transmitter;
    this.admission = parts.admission;
    this.totals = parts.totals;
    this.inflow = parts.inflows[0];
    this.reading = parts.readings[0];
    this.random = parts.random('background');
    this.arrivals = new Arrivals(this.inflow, parts.transmitter.packetSize, this.random);
    this.mixture = this.arrivals.mixture;
    this.noise = new Noise(this.mixture, parts.transmitter);
    this.fluid = new NoisyFluid(parts, this.arrivals, this.noise, this.occupancy, this.random);
    this.backlog = this.fluid.backlog;
    this.calm = new CalmSpell(parts, this.fluid, this.arrivals, this.noise, this.occupancy);
    const discipline = parts.admission.aqm?.discipline;
    this.few = discipline === undefined ? 0 : discipline.fluid === undefined ? Infinity : FEW;
  }

  get time(): number {
    return this.backlog.time;
  }

  offer(packet: PacketView): Fate {
    const { calm } = this;
    return calm.active && calm.send(packet) ? Fate.Sent : this.offerAmidNoise(packet);
  }

  private offerAmidNoise(packet: PacketView): Fate {
    const { calm, fluid } = this;
    const { size } = packet;
    if (calm.active) calm.finish(packet.arrival);
    if (this.mixture.isStale) this.refresh();
    const feeder = this.mixture.feederOf(packet.from);
    fluid.until = packet.arrival;
    if (feeder !== undefined && feeder.handover.admittedSize > 0) this.recallIfInTheWay(feeder, size);
    this.carryBackground(packet);
    if (!this.arrivals.drawing && calm.begin()) {
      if (calm.send(packet)) return Fate.Sent;
      calm.finish(packet.arrival);
    }
    this.arrivals.carry(packet);
    this.reading.packetArrived += size;
    this.noise.countPackets(1, size, packet.arrival);
    const outcome = this.admit(size, this.admission.aqm !== undefined && packet.ecnCapable);
    if (outcome > Outcome.Mark) return Fate.Dropped;
    this.setDeparture(feeder, size);
    return outcome === Outcome.Mark ? Fate.SentMarked : Fate.Sent;
  }

  advance(now: number): void {
    if (now <= this.backlog.time) return;
    if (this.calm.active) this.calm.finish(now);
    if (this.mixture.isStale) this.refresh();
    this.fluid.until = now;
    this.carryBackground(undefined);
  }

  read(now: number): void {
    const { totals } = this;
    this.advance(now);
    this.backlog.report();
    this.show();
    totals.queueArea += this.doomedArea - this.doomed.areaAfter(now) - this.fluid.serviceArea;
    totals.queue = this.admission.queue.bytes;
  }

  flush(now: number): void {
    this.backlog.flush();
    this.doomedArea -= this.doomed.areaAfter(now);
    this.occupancy.clear();
    this.doomed.startUntil(Infinity);
    this.transmitter.departure = now;
  }

  private refresh(): void {
    this.arrivals.refresh(this.backlog.time);
    this.noise.measure();
  }

  /** Up to the fluid's `until`. A real packet may then arrive. */
  private carryBackground(coming: PacketView | undefined): void {
    const { fluid } = this;
    const span = fluid.until - this.backlog.time;
    if (span <= 0) return;
    const fewAreDue = this.few > 0 && this.inflow.rate * span < this.few * this.mixture.meanSize;
    if (this.transmitter.up && (fewAreDue || (fluid.mayFill() && this.flowToReplay()))) this.draw(coming);
    else fluid.advance();
  }

  /** Carries the fluid on until only the last packet times are left, and says whether the buffer may fill in those. */
  private flowToReplay(): boolean {
    const { fluid, inflow } = this;
    const { until } = fluid;
    // The larger packets make the noise.
    const size = Math.max(this.mixture.meanSize, this.noise.rawVariance / inflow.rate || 0);
    const packetTime = size / Math.max(this.transmitter.rate, inflow.rate);
    if (until - this.backlog.time <= (REPLAY + 1) * packetTime) return true;
    // A whole number of packet times would fix the phase of service.
    fluid.until -= (REPLAY + this.random.uniform()) * packetTime;
    fluid.advance();
    fluid.until = until;
    return fluid.mayFill();
  }

  /** The port had to draw before it knew that a real packet was on the link. The drawn one must follow it instead. */
  private recallIfInTheWay(feeder: Feeder, realSize: number): void {
    if (!feeder.handover.isOverbooked(this.fluid.until, realSize)) return;
    const { buffer } = this.backlog;
    const size = feeder.handover.admittedSize;
    if (buffer.level < size || (size !== this.mixture.onlySize && !this.occupancy.unlist(size))) return;
    buffer.level -= size;
    this.totals.arrived -= size;
    this.fluid.serviceArea -= size * size * this.noise.halfByteTime;
    feeder.handover.recall();
  }

  /** Of the real packet that has just joined the work. */
  private setDeparture(feeder: Feeder | undefined, size: number): void {
    const { transmitter } = this;
    const lastDeparture = transmitter.departure;
    const { buffer, time } = this.backlog;
    const { rate } = transmitter;
    const untilLast = transmitter.changes ? transmitter.volume(time, lastDeparture) : (lastDeparture - time) * rate;
    let ahead = buffer.level - size;
    if (!this.arrivals.drawing) {
      const { meanSize } = this.mixture;
      const unseen = this.noise.unseenBy(feeder, size);
      this.fluid.serviceArea -= 2 * size * unseen * this.noise.halfByteTime;
      ahead += unseen;
      // Between two real packets that are in the port together lie whole packets of the background.
      if (untilLast > 0) ahead = untilLast + meanSize * Math.floor((ahead - untilLast) / meanSize + 0.5);
    }
    transmitter.departure = transmitter.finish(time, Math.max(ahead, untilLast, 0) + size);
  }

  private draw(coming: PacketView | undefined): void {
    const { arrivals, backlog, reading, inflow } = this;
    const { aqm, queue } = this.admission;
    const { until } = this.fluid;
    if (!arrivals.drawing) this.idleSince = backlog.time;
    arrivals.startDrawing(backlog.time);
    if (coming !== undefined) arrivals.expect(coming, backlog.time);
    for (;;) {
      const due = arrivals.nextTime;
      const update = aqm === undefined ? Infinity : Math.max(aqm.nextUpdate, backlog.time);
      this.serveUntil(Math.min(due, update, until));
      if (aqm !== undefined && update <= backlog.time) {
        this.show();
        aqm.update(queue);
      } else if (due < until) {
        const feeder = arrivals.next as Feeder;
        const size = arrivals.take();
        const outcome = this.admit(size, inflow.ecn > 0 && this.random.uniform() * inflow.rate < inflow.ecn);
        feeder.handover.admittedSize = outcome === Outcome.Accept ? size : 0;
        reading.judged += size;
        reading.count(outcome, size);
      } else return;
    }
  }

  private serveUntil(time: number): void {
    const { backlog } = this;
    const { buffer } = backlog;
    const { rate } = this.transmitter;
    const span = time - backlog.time;
    const served = Math.min(buffer.level, rate * span);
    const busy = rate > 0 ? served / rate : span;
    if (buffer.level > 0) this.idleSince = backlog.time + busy;
    buffer.area += (buffer.level - served / 2) * busy;
    buffer.served += served;
    buffer.level -= served;
    backlog.time = time;
  }

  /** Puts a real or drawn packet to the admission rule, and adds it to the work if it is let in. */
  private admit(size: number, ecnCapable: boolean): Outcome {
    const { admission, totals } = this;
    const { buffer, time } = this.backlog;
    const { queue } = admission;
    this.show();
    const outcome = admission.admit(time, size, ecnCapable);
    if (outcome === Outcome.Drop || outcome === Outcome.Overflow) return outcome;
    if (queue.wait > 0 && queue.bytes + size > totals.peak) totals.peak = queue.bytes + size;
    if (outcome === Outcome.DropAtHead) {
      this.doomed.nextStart = time + queue.wait;
      this.doomed.add(size);
      this.doomedArea += size * queue.wait;
      return outcome;
    }
    if (size !== this.mixture.onlySize) this.occupancy.list(time + queue.wait, size);
    buffer.level += size;
    this.fluid.serviceArea += size * size * this.noise.halfByteTime;
    return outcome;
  }

  /** Tells the admission rule what an arrival finds. */
  private show(): void {
    const { occupancy, doomed, transmitter } = this;
    const { buffer, time } = this.backlog;
    const { queue } = this.admission;
    const work = buffer.level > ROUNDING ? buffer.level : 0;
    occupancy.count(time, work, transmitter.rate, this.mixture.meanSize);
    if (doomed.bytes > 0) doomed.startUntil(time);
    queue.bytes = occupancy.bytes + doomed.bytes;
    queue.packets = occupancy.packets + doomed.count;
    queue.wait = transmitter.timeFor(time, work);
    queue.idle = work > 0 || !this.arrivals.drawing ? 0 : Math.max(0, time - this.idleSince);
  }
}
