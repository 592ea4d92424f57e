import type { Communicator } from '../../kernel/communicator.js';
import { END, type HopTable } from './hop-table.js';
import type { Train } from './train.js';

/**
 * A queue is long from so many tolerances, which is 40% of the path's smallest buffer or round trip. From 5 to 20 the
 * results are the same within their noise, and the higher is the faster.
 */
const LONG_STAY = 20;
export const NO_HOP = -1;

/**
 * The way back. Each queue is given as many ACKs as are due to cross it, in the next tick, and a train's ACKs meet the
 * delay and the loss that the latest ones met there. But a long queue also bunches ACKs, and so the data that they let
 * out (Zhang, Shenker and Clark's ACK compression). So they cross the longest one of their path themselves.
 */
export class ReturnPaths {
  /** By queue: the ACKs that are yet to be offered to it. */
  readonly loads: Float64Array;
  /** By queue: 1 if it tells late, and out of order, what it has dropped. No train's ACKs can cross it themselves. */
  readonly unordered: Uint8Array;
  /** By queue, as this thread's ports last found them: the seconds that an ACK stays, and the share that gets through. */
  readonly stays: Float64Array;
  private readonly survivals: Float64Array;
  /** Both, side by side, as of the last `publish`. Trains go by these, so the order in which ports end a tick is free. */
  private readonly states: Float64Array;
  /** By queue, since the last `sumUp`: the ACKs that have passed, the sum of their stays, and those lost. */
  private readonly passed: Int32Array;
  private readonly staySums: Float64Array;
  private readonly lost: Int32Array;

  constructor(
    private readonly hops: HopTable,
    /** By queue: the delay of its link. */
    private readonly delays: Float64Array,
  ) {
    const count = delays.length;
    this.loads = new Float64Array(count);
    this.states = new Float64Array(2 * count).map((_, at) => at % 2);
    this.stays = new Float64Array(count);
    this.survivals = new Float64Array(count).fill(1);
    this.passed = new Int32Array(count);
    this.staySums = new Float64Array(count);
    this.lost = new Int32Array(count);
    this.unordered = new Uint8Array(count);
  }

  /** The hop of the longest queue on a train's way back, or `NO_HOP` if none is long. `usedQueue` goes before all. */
  longestHop(train: Train, usedQueue: number): number {
    const { entries } = this.hops;
    let chosen = NO_HOP;
    let longest = LONG_STAY * this.hops.tolerance(train.hop, 0);
    for (let hop = train.hop + 2; entries[hop] !== END; hop++) {
      const queue = entries[hop];
      if (queue === usedQueue) return hop;
      if (this.states[2 * queue] <= longest) continue;
      longest = this.states[2 * queue];
      chosen = hop;
    }
    return chosen;
  }

  /** The delay of the links from a train's receiver up to a hop of the way back. */
  delayBefore(train: Train, until: number): number {
    let delay = 0;
    for (let hop = train.hop + 2; hop < until && this.hops.entries[hop] !== END; hop++)
      delay += this.delays[this.hops.entries[hop]];
    return delay;
  }

  /**
   * Sends ACKs back for a train that has crossed its last hop. Its `lag` becomes the seconds that they take,
   * without their stay at the hop that they cross themselves.
   */
  sendBack(train: Train, halfAcked: boolean, ownHop: number): void {
    const { loads, states, delays } = this;
    const { entries } = this.hops;
    const first = train.hop + 2;
    const acks = halfAcked ? train.count / 2 : train.count;
    let time = 0;
    let survival = entries[first] === END ? 0 : 1;
    for (let hop = first; entries[hop] !== END; hop++) {
      const queue = entries[hop];
      time += delays[queue];
      if (hop === ownHop) continue;
      loads[queue] += acks * survival;
      time += states[2 * queue];
      survival *= states[2 * queue + 1];
    }
    train.ackSurvival = survival;
    train.lag = time;
  }

  notePassed(queue: number, count: number, stay: number): void {
    this.passed[queue] += count;
    this.staySums[queue] += count * stay;
  }

  noteLost(queue: number): void {
    this.lost[queue]++;
  }

  /** Makes what the ACKs of the last tick met the queue's state. If there were none, the state stays. */
  sumUp(queue: number): void {
    const passed = this.passed[queue];
    const judged = passed + this.lost[queue];
    if (judged === 0) return;
    if (passed > 0) this.stays[queue] = this.staySums[queue] / passed;
    this.survivals[queue] = passed / judged;
    this.passed[queue] = this.lost[queue] = this.staySums[queue] = 0;
  }

  /** A link has failed, or works again. */
  setUp(queue: number, up: boolean): void {
    this.passed[queue] = this.lost[queue] = this.staySums[queue] = 0;
    this.states[2 * queue] = this.stays[queue] = 0;
    this.states[2 * queue + 1] = this.survivals[queue] = up ? 1 : 0;
  }

  /** Gives every thread the states of all queues, each from the thread that runs it. */
  publish(communicator: Communicator | undefined, owned: Uint8Array): void {
    const { states } = this;
    for (let queue = 0; queue < owned.length; queue++) {
      states[2 * queue] = owned[queue] * this.stays[queue];
      states[2 * queue + 1] = owned[queue] * this.survivals[queue];
    }
    communicator?.sum(states);
  }
}
