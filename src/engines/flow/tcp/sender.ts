/*
 * TCP for trains. A train's segments are shown to the receiver only when their ACKs reach the sender, so one record
 * holds both ends, and the sender reads the receiver's gaps in place of SACK blocks.
 *
 * While nothing is lost or marked, a whole train's ACKs are answered at once, by one new train. Otherwise they are
 * answered one by one, as at packet fidelity.
 */
import { FLOAT_ZERO } from '../../../kernel/float.js';
import type { Xoroshiro } from '../../../kernel/xoroshiro.js';
import type { TcpSettings } from '../../../scenario/types.js';
import { burstFlags, type Train, TrainFlag } from '../train.js';
import { type Connection, State } from './connection.js';
import { Scoreboard } from './scoreboard.js';

/** The world around a sender. Each call is about the connection that is loaded. */
export interface SenderHost {
  readonly settings: TcpSettings;
  readonly connection: Connection;
  readonly random: Xoroshiro;
  /** Sends consecutive segments, evenly spaced from `first` to `last`. */
  transmit(sequence: number, count: number, flags: number, first: number, last: number): void;
  /** Called about once per round trip. */
  roundEnded(): void;
  timedOut(): void;
  /** An ACK comes that has waited out the receiver's timer. */
  ackWaited(now: number): void;
}

/** Evenly spaced ACKs, each of the same number of new segments. */
export class AckRun {
  count = 0;
  segmentsEach = 0;
  first = FLOAT_ZERO;
  spacing = FLOAT_ZERO;

  timeOf(ack: number): number {
    return this.first + ack * this.spacing;
  }
}

/** The receiver, and the order in which ACKs and timers are taken. Subclasses answer them. */
export abstract class Sender {
  /** The time that the connection has reached. Times are fields, since V8 would allocate them as arguments. */
  now = FLOAT_ZERO;
  /** For `receive`: ACKs may be taken together if that moves no segment by more than these seconds. */
  tolerance = FLOAT_ZERO;
  /** The receiver acknowledges each segment below this at once. */
  delaysAcksFrom: number;
  protected readonly connection: Connection;
  protected readonly settings: TcpSettings;
  protected readonly maxWindow: number;
  private readonly freshFlags: number;
  /** Between the segments of the train that it is answering. */
  private spacing = FLOAT_ZERO;
  private readonly run = new AckRun();

  constructor(protected readonly host: SenderHost) {
    this.connection = host.connection;
    this.settings = host.settings;
    this.maxWindow = host.settings.maxWindow ?? Infinity;
    this.freshFlags = host.settings.ecn ? TrainFlag.EcnCapable : 0;
    this.delaysAcksFrom = host.settings.delayedAck ? 0 : Infinity;
  }

  /** Begins a transfer at `now`. The host has set its size. */
  open(): void {
    const { connection: c, settings } = this;
    c.state = settings.handshake ? State.Open : State.Open | State.Established;
    c.openedAt = this.now;
    c.cwnd = Math.min(settings.initialWindow, this.maxWindow);
    c.ssthresh = this.maxWindow;
    c.unacked = c.fresh = c.received = c.next = c.lostBelow = c.extra = c.duplicates = c.timeouts = 0;
    c.recover = c.reducedAt = c.timed = -1;
    c.deadline = c.ackDue = Infinity;
    this.begin();
  }

  /** Sends nothing new, and closes once the rest is acknowledged. */
  finish(): void {
    const { connection: c } = this;
    c.total = c.fresh;
    if (c.unacked >= c.total) c.state &= ~State.Open;
  }

  /** Answers a returning train. */
  receive(train: Train): void {
    const { connection: c } = this;
    const { count, first, flags, ackSurvival } = train;
    const spacing = count > 1 ? (train.last - first) / (count - 1) : 0;
    this.spacing = spacing;
    const clean = ackSurvival === 1 && !(flags & (TrainFlag.Marked | TrainFlag.Repeated));
    for (let done = 0; done < count; ) {
      this.now = first + done * spacing;
      this.runTimers();
      if (!c.is(State.Open)) return;
      const sequence = train.sequence + done;
      const taken = clean && count - done > 1 ? this.takeSteadily(sequence, count - done) : 0;
      done += Math.max(taken, 1);
      if (taken > 0) continue;
      const heard = ackSurvival === 1 || this.host.random.uniform() < ackSurvival;
      if (!(flags & TrainFlag.Syn)) this.takeSegment(sequence, flags, heard);
      else if (heard && !c.is(State.Established)) {
        c.state |= State.Established;
        this.establish();
      }
    }
  }

  /** Runs the timers that expire before `now`, each at its own time. */
  runTimers(): void {
    const { connection: c, now: time } = this;
    while ((c.deadline < time || c.ackDue < time) && c.is(State.Open)) {
      this.now = Math.min(c.deadline, c.ackDue);
      if (c.ackDue <= c.deadline) {
        this.host.ackWaited(this.now);
        this.acknowledge(false);
      } else {
        c.deadline = Infinity;
        this.expire();
      }
    }
    if (c.is(State.Open)) this.now = time;
  }

  /** Sends the SYN, or without a handshake the first window. */
  protected abstract begin(): void;

  /** The SYN has been answered. */
  protected abstract establish(): void;

  /** The receiver heeds a segment's flags. Says whether its ACK must not wait. */
  protected abstract heedFlags(sequence: number, flags: number): boolean;

  /** Notes a segment that has reached the receiver, perhaps not for the first time. */
  protected abstract noteArrival(sequence: number, flags: number, isNew: boolean): void;

  /** Answers an ACK that has moved `unacked` by `acked`. With `news` it shows one more segment beyond a gap. */
  protected abstract answer(acked: number, news: boolean): void;

  /** How many of a run of ACKs can be answered together: those that only grow the window, and at one pace. */
  protected abstract steadyAcks(run: AckRun): number;

  /** Answers those. `unacked` and `now` are as the last of them leaves them. */
  protected abstract answerSteadily(run: AckRun): void;

  /** What an ACK of `acked` segments adds to the window in slow start. */
  protected abstract slowStartGrowth(acked: number): number;

  /** The timer has run out. */
  protected abstract expire(): void;

  /** Whether the data and the receiver's window allow this segment. */
  protected maySend(sequence: number): boolean {
    return sequence < this.connection.total && sequence < this.connection.unacked + this.maxWindow;
  }

  /** Sends new segments, as far as there are any, as if `allowed` of them were let out from `first` to `last`. */
  protected sendFresh(allowed: number, first: number, last: number): void {
    const { connection: c } = this;
    const sequence = c.fresh;
    const count = Math.min(allowed, c.total - sequence) | 0;
    if (count <= 0) return;
    c.fresh += count;
    if (c.timed < 0) {
      c.timed = sequence;
      c.timedAt = first;
    }
    const end = count < allowed ? first + ((last - first) * (count - 1)) / (allowed - 1) : last;
    this.host.transmit(sequence, count, this.freshFlags | burstFlags(this.burst()), first, end);
  }

  /** The receiver sends an ACK, and the sender gets it. */
  protected acknowledge(news: boolean): void {
    const { connection: c } = this;
    const acked = c.received - c.unacked;
    c.ackDue = Infinity;
    c.unacked = c.received;
    if (c.unacked >= c.total) c.state &= ~State.Open;
    else this.answer(acked, news);
  }

  /** The segments that an ordinary ACK now lets out. */
  private burst(): number {
    const { connection: c } = this;
    if (c.unacked === 0 || c.scoreboard !== undefined) return 1;
    const acked = c.unacked > this.delaysAcksFrom ? 2 : 1;
    return c.cwnd < c.ssthresh ? acked + this.slowStartGrowth(acked) : acked;
  }

  /** Takes as many segments at once as draw nothing but ordinary ACKs, and gives their number, which may be 0. */
  private takeSteadily(sequence: number, count: number): number {
    const { connection: c, run, spacing, tolerance } = this;
    const held = c.ackDue < Infinity ? 1 : 0;
    if (sequence !== c.received || c.received !== c.unacked + held || c.scoreboard !== undefined) return 0;
    if (c.is(State.Recovering | State.Echoing | State.Paused) || c.unacked <= c.recover) return 0;
    const segmentsEach = sequence < this.delaysAcksFrom ? 1 : 2;
    run.segmentsEach = segmentsEach;
    run.count = (segmentsEach === 1 ? Math.min(count, this.delaysAcksFrom - sequence) : (count + held) / 2) | 0;
    run.first = this.now + (segmentsEach - 1 - held) * spacing;
    run.spacing = segmentsEach * spacing;
    // What one ACK lets out leaves together. Even spacing moves that by up to half the gap to the next ACK.
    if (c.fresh < c.total && (c.fresh !== Math.floor(c.unacked + c.cwnd) || run.spacing > 2 * tolerance)) return 0;
    run.count = run.count < 2 ? 0 : this.steadyAcks(run) | 0;
    if (run.count === 0) return 0;
    this.now = run.timeOf(run.count - 1);
    c.ackDue = Infinity;
    c.unacked = c.received = c.unacked + run.count * segmentsEach;
    if (c.unacked >= c.total) c.state &= ~State.Open;
    else this.answerSteadily(run);
    return run.count * segmentsEach - held;
  }

  /** The receiver takes a segment, and may acknowledge it. Unless `heard`, that ACK is lost. */
  private takeSegment(sequence: number, flags: number, heard: boolean): void {
    const { connection: c } = this;
    const urgent = this.heedFlags(sequence, flags);
    const { scoreboard } = c;
    const inOrder = sequence === c.received;
    let news = false;
    if (inOrder) {
      c.received = scoreboard === undefined ? sequence + 1 : scoreboard.advanceFrom(sequence + 1);
      if (scoreboard?.isEmpty) c.scoreboard = undefined;
    } else if (sequence > c.received) {
      news = scoreboard === undefined || scoreboard.add(sequence);
      c.scoreboard ??= new Scoreboard(sequence);
    }
    this.noteArrival(sequence, flags, inOrder || news);
    // RFC 5681, section 4.2: an ACK may wait for a second segment, but not at a gap.
    const mayWait = inOrder && scoreboard === undefined && !urgent && sequence >= this.delaysAcksFrom;
    if (mayWait && c.ackDue === Infinity) c.ackDue = this.now + this.settings.ackDelay;
    else if (heard) this.acknowledge(news);
    else c.ackDue = Infinity;
  }
}
