import { FLOAT_ZERO } from '../../../kernel/float.js';
import type { Timer, TimerHandler } from '../../../kernel/scheduler.js';
import type { TcpSettings } from '../../../scenario/types.js';
import type { Ack } from './ack.js';

/** The world around a sender. */
export interface SenderHost {
  readonly settings: TcpSettings;
  readonly segmentBytes: number;
  /** A sender's timer for losses. */
  createTimer(sender: Sender): Timer;
  /** A second one, for pacing and for congestion control. */
  createPacingTimer(sender: Sender, handler: TimerHandler): Timer;
  transmit(sender: Sender, sequence: number, flags: number, repeated: boolean): void;
  /** Uniform in [0, 1), for congestion control. */
  random(): number;
  /** Called about once per round trip. */
  roundEnded(): void;
  timedOut(): void;
  closed(sender: Sender): void;
}

/** The sending end of one connection after another, as its host sees it. Sequence numbers count segments from 0. */
export abstract class Sender implements TimerHandler {
  /** The host sets this before each call. As an argument, V8 would allocate it at every call that is not inlined. */
  now = FLOAT_ZERO;
  /** Segments. */
  cwnd = FLOAT_ZERO;
  ssthresh = Infinity;
  /** The host's own notes on the connection. */
  latestRtt = FLOAT_ZERO;
  serial = 0;
  openedAt = FLOAT_ZERO;
  fullSegments = 0;
  /** The payload of the segment after those. */
  remainder = 0;
  /** Segments to send. */
  total = 0;
  isOpen = false;

  constructor(
    protected readonly host: SenderHost,
    readonly slot: number,
  ) {}

  abstract open(segments: number): void;

  /** Sends nothing new, and closes once the rest is acknowledged. */
  abstract finish(): void;

  abstract receiveSynAck(): void;

  abstract receiveAck(ack: Ack): void;

  abstract expire(now: number): void;
}
