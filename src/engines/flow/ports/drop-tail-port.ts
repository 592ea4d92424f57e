/*
 * A drop-tail port of constant rate that only trains and packets cross. The time between two packets, or up to the end
 * of a tick, is worked off in one of two ways:
 *   - If the buffer could take all that is still due in the tick, nothing can be lost. A train then enters as a pulse
 *     of fluid, and only the waits of its first and last segment are worked out, whatever its length.
 *   - Otherwise each segment meets the admission rule at its own time, as a packet would. So the losses fall on the
 *     right connections, and a packet finds the buffer full as often as it would among packets.
 *     A standing queue that is nearly full always works this way.
 * Segments arrive in steps, and fluid in a ramp. For the ramp to run through the middle of the steps, half a segment
 * enters at once at each end of a pulse.
 */
import { FLOAT_ZERO } from '../../../kernel/float.js';
import { type Admission, Outcome } from '../../../link/admission.js';
import type { PortParts } from '../../../link/backlogs/backlog.js';
import { Fate, type PacketView } from '../../../link/packet-view.js';
import type { PortTotals } from '../../../link/port-totals.js';
import type { Transmitter } from '../../../link/transmitter.js';
import { HEADER_BYTES } from '../../../scenario/types.js';
import { INSTANT, type Train, TrainFlag } from '../train.js';
import { BatchLine } from './batch-line.js';
import { TrainPort, type TrainPortContext } from './train-port.js';

/** A pulse takes two steps, so for fewer segments it saves nothing. */
const SHORTEST_PULSE = 3;
/** ACKs that take up to this share of a tick enter as one. Those of a link that is full the other way take 2.7%. */
const FEW_ACKS = 0.04;
/**
 * A queue stands once it has lasted this many times as long as its buffer takes to drain, which a burst of slow starts
 * seldom does. Both constants only trade speed for detail: if no queue ever stood, packets beside endless flows would
 * lose up to 15% too much.
 */
const STANDING_DRAINS = 10;
/** A standing queue takes many round trips to grow from this share of its buffer, and so has its detail when it is full. */
const NEARLY_FULL = 0.7;

export class DropTailPort extends TrainPort {
  /** When all that was let in will have left. */
  private freeAt = FLOAT_ZERO;
  /** The byte-seconds of waiting of all that was let in, past and to come. */
  private committedArea = FLOAT_ZERO;
  /** The last end of a tick at which it was idle, and whether it has a standing queue that is nearly full. */
  private idleAt = FLOAT_ZERO;
  private standing = false;
  /** For `admit`. As an argument, V8 would allocate it. */
  private now = FLOAT_ZERO;
  private readonly secondsPerByte: number;
  private readonly drainTime: number;
  private readonly line: BatchLine;
  private readonly admission: Admission;
  private readonly transmitter: Transmitter;
  private readonly totals: PortTotals;

  constructor(context: TrainPortContext, port: number, firstQueue: number, parts: PortParts) {
    super(context, port, firstQueue, parts);
    this.admission = parts.admission;
    this.transmitter = parts.transmitter;
    this.totals = parts.totals;
    this.secondsPerByte = 1 / parts.transmitter.rate;
    this.drainTime = parts.transmitter.room * this.secondsPerByte;
    this.line = new BatchLine(this.secondsPerByte);
  }

  offer({ arrival, size }: PacketView): Fate {
    this.open();
    this.until = arrival;
    if (this.arrivals.firstTime < arrival) this.admitDue();
    this.now = arrival;
    if (!this.admit(size)) return Fate.Dropped;
    this.transmitter.departure = this.freeAt;
    return Fate.Sent;
  }

  protected finish(): void {
    const now = this.clock.end;
    this.until = now;
    if (this.arrivals.firstTime < now) this.admitDue();
    this.returnPaths.sumUp(this.firstQueue);
    const wait = this.waitAt(now);
    this.returnPaths.stays[this.firstQueue] = wait + HEADER_BYTES * this.secondsPerByte;
    if (wait === 0) this.idleAt = now;
    this.standing = wait > NEARLY_FULL * this.drainTime && now - this.idleAt > STANDING_DRAINS * this.drainTime;
  }

  protected override addAcks(trafficClass: number, count: number): void {
    const { line, clock, secondsPerByte } = this;
    const bytes = count * HEADER_BYTES;
    if (line.packets > 0) line.startUntil(clock.start);
    const fits = this.admission.holds(line.packets + this.dueCount + count, line.bytes + this.dueBytes + bytes);
    if (!fits || bytes * secondsPerByte > FEW_ACKS * clock.tickLength) {
      super.addAcks(trafficClass, count);
      return;
    }
    const wait = this.waitAt(clock.start);
    if (wait > 0) line.add(this.freeAt, bytes, count);
    this.freeAt = clock.start + wait + bytes * secondsPerByte;
    this.committedArea += bytes * wait;
    this.totals.arrived += bytes;
    this.returnPaths.notePassed(this.firstQueue, count, wait);
  }

  advance(): void {}

  /** Within a tick it leaves out the segments since the last packet: to let them in would cut their pulses short. */
  read(now: number): void {
    const { totals } = this;
    const { bytes, area } = this.line.after(now);
    // Batches of mixed sizes leave fractions of bytes, and their rounding must not show as more than the buffer.
    totals.queue = Math.min(Math.round(bytes), this.transmitter.room);
    totals.peak = Math.min(Math.round(totals.peak), this.transmitter.room);
    totals.queueArea = Math.max(totals.queueArea, this.committedArea - area);
    totals.sent = totals.arrived - totals.lost - this.waitAt(now) / this.secondsPerByte;
  }

  /** Its link never fails. */
  flush(): void {}

  /** The seconds until a packet that came at `now` would begin service. */
  private waitAt(now: number): number {
    return Math.max(0, this.freeAt - now);
  }

  /** Lets in the segments that arrive before `until`. */
  private admitDue(): void {
    const { line } = this;
    if (line.packets > 0) line.startUntil(this.arrivals.firstTime);
    if (!this.standing && this.admission.holds(line.packets + this.dueCount, line.bytes + this.dueBytes))
      this.admitPulses();
    else this.admitSegments();
  }

  private admitSegments(): void {
    const { arrivals, until } = this;
    const trains = this.pool.all;
    while (arrivals.firstTime < until) {
      const train = trains[arrivals.at(1)];
      this.now = arrivals.firstTime;
      this.timeNextInBurst(train);
      const admitted = train.isWeightless || this.admit(train.count === 1 ? train.lastSize : train.size);
      this.firstLeaves = this.lastLeaves = Math.max(this.now, this.freeAt);
      if (admitted) this.pass(train, 1, this.standing ? TrainFlag.MetStanding : 0);
      else this.lose(train);
    }
  }

  /** Notes when the segment after the first arrives, if it left the sender together with that. */
  private timeNextInBurst(train: Train): void {
    const { burst } = train;
    const isApart = burst === 1 || (train.sequence + 1) % burst === 0 || this.freeAt < train.first + train.spacing;
    train.comesAt = isApart ? Infinity : this.now + this.hops.leastGaps[train.hop] + INSTANT;
  }

  /** Decides on a packet or segment that arrives `now`. */
  private admit(size: number): boolean {
    const { line, admission, totals, now } = this;
    const wait = this.freeAt - now;
    line.startUntil(now);
    admission.queue.bytes = line.bytes;
    admission.queue.packets = line.packets;
    admission.queue.wait = wait;
    if (admission.admit(now, size, false) !== Outcome.Accept) return false;
    if (wait > 0) {
      line.add(this.freeAt, size, 1);
      this.committedArea += size * wait;
      if (line.bytes > totals.peak) totals.peak = line.bytes;
    } else this.freeAt = now;
    this.freeAt += size * this.secondsPerByte;
    return true;
  }

  /** Lindley's recursion on the work in the port, in seconds, from one end of a pulse to the next. */
  private admitPulses(): void {
    const { arrivals, secondsPerByte, totals, until } = this;
    const trains = this.pool.all;
    let time = arrivals.firstTime;
    let work = Math.max(0, this.freeAt - time);
    /** The seconds of work that enter in each second, less the one that is done. */
    let slope = -1;
    let longestWait = 0;
    let count = 0;
    let bytes = 0;
    for (let next = time; next < until; next = arrivals.firstTime) {
      work = Math.max(0, work + slope * (next - time));
      time = next;
      const train = trains[arrivals.at(1)];
      const weight = train.flags & TrainFlag.HalfAcked ? 0.5 : 1;
      const service = weight * train.size * secondsPerByte;
      train.comesAt = Infinity;
      let passing = train.pulseCount;
      if (passing > 0) {
        slope -= train.pulseRate;
        work = Math.max(0, work - service / 2);
        train.pulseCount = 0;
      } else if (train.count >= SHORTEST_PULSE && time === train.first && this.beginPulse(train)) {
        train.pulseRate = ((train.pulseCount - 1) * service) / (train.dueAt - time);
        train.pulseDeparture = time + work + service;
        slope += train.pulseRate;
        work += service / 2;
        continue;
      } else passing = 1;
      const lastSize = weight * (passing === train.count ? train.lastSize : train.size);
      const passingBytes = (passing - 1) * weight * train.size + lastSize;
      const firstWait = passing > 1 ? train.pulseDeparture - service - train.first : work;
      this.committedArea += (passingBytes * (firstWait + work)) / 2;
      longestWait = Math.max(longestWait, work);
      work += lastSize * secondsPerByte;
      count += weight * passing;
      bytes += passingBytes;
      this.lastLeaves = time + work;
      this.firstLeaves = passing > 1 ? train.pulseDeparture : time + work;
      this.pass(train, passing, 0);
    }
    this.freeAt = time + work;
    if (this.freeAt > until) this.line.add(this.freeAt - bytes * secondsPerByte, bytes, Math.ceil(count) | 0);
    totals.arrived += bytes;
    totals.peak = Math.max(totals.peak, longestWait / secondsPerByte);
  }

  /** Makes a pulse of the first train's segments before `until`, if they are enough. It is then due at the last. */
  private beginPulse(train: Train): boolean {
    const { until } = this;
    const count = this.countDue(train);
    const end = count === train.count ? train.last : train.first + (count - 1) * train.spacing;
    if (count < SHORTEST_PULSE || end >= until || end <= train.first) return false;
    train.pulseCount = count;
    train.dueAt = end;
    this.arrivals.postponeFirst(train);
    return true;
  }
}
