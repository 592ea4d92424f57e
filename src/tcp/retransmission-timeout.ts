import { FLOAT_ZERO } from '../kernel/float.js';

/** Seconds. */
export interface TimeoutSettings {
  readonly minRto: number;
  readonly initialRto: number;
}

/** The clock's granularity, in seconds. */
const GRANULARITY = 0.001;
/** Section 2.5: backing off stops at 60 s, here as a multiple of the initial timeout of 1 s. */
export const LONGEST_BACKOFF = 60;

/** RFC 6298. Its constants of 3 s and 60 s go with `initialRto`, so that a slowed replica slows them too. */
export class RetransmissionTimeout {
  value = FLOAT_ZERO;
  /** 0 before the first sample. */
  smoothed = FLOAT_ZERO;
  private variation = FLOAT_ZERO;

  constructor(private readonly settings: TimeoutSettings) {}

  reset(): void {
    this.value = this.settings.initialRto;
    this.smoothed = 0;
  }

  sample(rtt: number): void {
    const first = this.smoothed === 0;
    this.variation = first ? rtt / 2 : 0.75 * this.variation + 0.25 * Math.abs(this.smoothed - rtt);
    this.smoothed = first ? rtt : 0.875 * this.smoothed + 0.125 * rtt;
    this.value = Math.max(this.settings.minRto, this.smoothed + Math.max(GRANULARITY, 4 * this.variation));
  }

  backOff(): void {
    this.value = Math.max(this.value, Math.min(2 * this.value, LONGEST_BACKOFF * this.settings.initialRto));
  }

  /** Section 5.7: data starts cautiously after a SYN has timed out. */
  afterLostSyn(): void {
    this.value = 3 * this.settings.initialRto;
  }
}
