import { FLOAT_ZERO } from '../kernel/float.js';

/** What has happened at one port since time 0, to packets and background together. Bytes, as of the port's last `read`. */
export class PortTotals {
  arrived = FLOAT_ZERO;
  /** Dropped before they were sent. */
  lost = FLOAT_ZERO;
  marked = FLOAT_ZERO;
  sent = FLOAT_ZERO;
  /** Lost at random on the wire, after they were sent. */
  lostOnWire = FLOAT_ZERO;
  /** The integral of `queue` over time. */
  queueArea = FLOAT_ZERO;
  /** Waiting now, and the most since the owner last reset it. */
  queue = FLOAT_ZERO;
  peak = FLOAT_ZERO;

  constructor() {
    // These two are reported as they are, so they must not be −0.
    this.queue = this.peak = 0;
  }
}
