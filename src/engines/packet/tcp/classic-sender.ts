import { FLOAT_ZERO } from '../../../kernel/float.js';
import type { Timer } from '../../../kernel/scheduler.js';
import type {
  CongestionControl,
  CongestionControlFactory,
  CongestionSignal,
  CongestionWindow,
} from '../../../tcp/congestion-control.js';
import { RetransmissionTimeout } from '../../../tcp/retransmission-timeout.js';
import { Flag } from '../packets.js';
import type { Ack } from './ack.js';
import { Sender, type SenderHost } from './sender.js';

/** A sender that finds losses by counting ACKs: its handshake, timer and ECN. Subclasses repair the losses. */
export abstract class ClassicSender extends Sender implements CongestionWindow {
  /** The first segment not acknowledged, and the first never sent. */
  protected unacked = 0;
  protected fresh = 0;
  /** `fresh` as it was at the last loss. */
  protected recover = -1;
  protected recovering = false;
  protected duplicates = 0;
  protected readonly maxWindow: number;
  private control!: CongestionControl;
  private established = false;
  /** `fresh` as it was at the last reduction, of whatever cause. */
  private reducedAt = -1;
  private announceReduction = false;
  /** RFC 3168: with one segment left, a further mark makes the sender wait for its timer. */
  private paused = false;
  private timeouts = 0;
  /** The one segment being timed, or −1. */
  private timed = -1;
  private timedAt = FLOAT_ZERO;
  private readonly rto: RetransmissionTimeout;
  private readonly timer: Timer;

  constructor(
    host: SenderHost,
    slot: number,
    private readonly createControl: CongestionControlFactory,
  ) {
    super(host, slot);
    this.maxWindow = host.settings.maxWindow ?? Infinity;
    this.rto = new RetransmissionTimeout(host.settings);
    this.timer = host.createTimer(this);
  }

  get flight(): number {
    return Math.min(this.fresh - this.unacked, Math.floor(this.cwnd));
  }

  get smoothedRtt(): number {
    return this.rto.smoothed;
  }

  open(segments: number): void {
    const { initialWindow, handshake } = this.host.settings;
    this.control = this.createControl();
    this.total = segments;
    this.cwnd = Math.min(initialWindow, this.maxWindow);
    this.ssthresh = this.maxWindow;
    this.unacked = this.fresh = this.duplicates = this.timeouts = this.latestRtt = 0;
    this.recover = this.reducedAt = this.timed = -1;
    this.recovering = this.announceReduction = this.paused = false;
    this.established = !handshake;
    this.isOpen = true;
    this.openedAt = this.now;
    this.rto.reset();
    this.restart();
    if (handshake) this.sendSyn();
    else this.pump();
  }

  finish(): void {
    this.total = this.fresh;
    if (this.unacked >= this.total) this.close();
  }

  receiveSynAck(): void {
    if (this.established) return;
    this.established = true;
    if (this.timeouts === 0) this.sample(this.now - this.openedAt);
    else {
      this.cwnd = 1;
      this.rto.afterLostSyn();
    }
    this.timeouts = 0;
    this.timer.cancel();
    this.pump();
  }

  receiveAck(ack: Ack): void {
    const acked = ack.next - this.unacked;
    if (acked < 0) return;
    if (acked > 0) {
      this.unacked = ack.next;
      this.timeouts = 0;
      if (this.timed >= 0 && ack.next > this.timed) this.sample(this.now - this.timedAt);
      if (ack.next >= this.total) {
        this.close();
        return;
      }
    }
    const wasRecovering = this.recovering;
    this.track(acked, ack);
    if (ack.echo) this.heedEcho();
    else if (acked > 0 && !wasRecovering) this.grow(acked);
    if (!this.paused) this.pump();
  }

  expire(now: number): void {
    this.now = now;
    const pausedOnly = this.paused && this.unacked === this.fresh;
    this.paused = false;
    if (pausedOnly) {
      this.pump();
      return;
    }
    this.host.timedOut();
    this.rto.backOff();
    // RFC 5681 holds the threshold when the same segment times out again.
    if (this.timeouts++ === 0 && this.established) this.reduce('timeout');
    if (!this.established) {
      this.sendSyn();
      return;
    }
    this.cwnd = 1;
    this.recover = this.fresh;
    this.recovering = false;
    this.duplicates = 0;
    this.restart();
    this.pump();
  }

  /** Forgets what is in flight, so that sending resumes from `unacked`. */
  protected abstract restart(): void;

  /** Follows an ACK of `acked` new segments, into and out of recovery. */
  protected abstract track(acked: number, ack: Ack): void;

  /** Sends what the window allows. */
  protected abstract pump(): void;

  /** Whether the data and the receiver's window allow this segment. */
  protected maySend(sequence: number): boolean {
    return sequence < this.total && sequence < this.unacked + this.maxWindow;
  }

  protected send(sequence: number): void {
    const repeated = sequence < this.fresh;
    let flags: number = Flag.Data;
    // Karn's rule: an ACK that may answer a retransmission measures no round trip.
    if (repeated) this.timed = -1;
    else {
      this.fresh = sequence + 1;
      if (this.timed < 0) {
        this.timed = sequence;
        this.timedAt = this.now;
      }
      if (this.host.settings.ecn) flags |= Flag.EcnCapable | (this.announceReduction ? Flag.WindowReduced : 0);
      this.announceReduction = false;
    }
    if (!this.timer.pending) this.restartTimer();
    this.host.transmit(this, sequence, flags, repeated);
  }

  protected restartTimer(): void {
    if (this.unacked < this.fresh || !this.established || this.paused) this.timer.set(this.now + this.rto.value);
    else this.timer.cancel();
  }

  /** Answers a loss that duplicate ACKs have shown. A window that a mark has already reduced stays as it is. */
  protected noteLoss(): void {
    const markedAlready = this.reducedAt > this.recover && this.unacked < this.reducedAt;
    if (!markedAlready) {
      this.reduce('loss');
      this.cwnd = this.ssthresh;
    }
    this.recover = this.fresh;
    this.restartTimer();
  }

  private heedEcho(): void {
    if (this.unacked <= this.reducedAt || this.recovering) return;
    const { cwnd } = this;
    this.reduce('ecn');
    // The threshold stops at two segments, but the window goes on halving to one.
    this.cwnd = this.ssthresh > 2 ? this.ssthresh : Math.min(Math.max(cwnd / 2, 1), 2);
    this.paused = cwnd < 2;
    if (this.paused) this.restartTimer();
  }

  private reduce(signal: CongestionSignal): void {
    this.control.onCongestion(this, signal, this.now);
    this.ssthresh = Math.max(this.ssthresh, 1);
    this.reducedAt = this.fresh;
    this.announceReduction = true;
  }

  private grow(acked: number): void {
    this.control.onAck(this, acked, this.now);
    this.cwnd = Math.min(Math.max(this.cwnd, 1), this.maxWindow);
  }

  private sample(rtt: number): void {
    this.timed = -1;
    this.rto.sample(rtt);
    this.host.roundEnded();
  }

  private sendSyn(): void {
    this.restartTimer();
    this.host.transmit(this, 0, Flag.Syn, false);
  }

  private close(): void {
    this.isOpen = false;
    this.timer.cancel();
    this.host.closed(this);
  }
}
