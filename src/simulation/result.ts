import type { Fidelity } from '../scenario/types.js';
import type { Distribution } from '../stats/histogram.js';

/** Seconds, bytes and bit/s throughout. A figure that a fidelity cannot give is absent, never 0. */
export interface RunResult {
  version: 1;
  name: string;
  seed: number;
  /** The simulated time that the figures reach: the scenario's duration, unless `partial`. */
  simulated: number;
  /** The time from which statistics count: the scenario's warmup, or 0 if the run stopped before that. */
  warmup: number;
  /** Present when the run was stopped early. */
  partial?: true;
  traffic: Record<string, GroupResult>;
  /** One row per direction, in the order of the scenario's `links`. */
  links: LinkResult[];
  /** With `record.flows`. */
  flows?: FlowResult[];
  warnings: string[];
  /** Counts from each engine in use, such as the epoch solver's iterations. */
  diagnostics: Record<string, Record<string, number>>;
  /** With the option `series`. */
  series?: Series;
  /** With the option `distributions`. */
  distributions?: Distributions;
  /** The only part that differs between equal runs. */
  cost: Cost;
}

export interface Cost {
  /** The simulation alone, without set-up. */
  wall: number;
  setup: number;
  events: number;
  packetHops: number;
  /** Seconds in named parts of the engines, such as the epoch solver's phases. */
  phases?: Record<string, number>;
  /** Where threads were asked for: how many the run had, and why not more. */
  threads?: number;
  undivided?: string;
  /** Of a divided run: each thread's packet-hops, or else the flows that it solves or draws; and what the threads passed between them. */
  division?: { work: number[]; barriers: number; values: number; packets: number };
}

export interface Spread {
  mean: number;
  p50?: number;
  p99?: number;
}

export interface GroupResult {
  /** The one that was used. */
  fidelity: Fidelity;
  /** Why, where the scenario left the choice to `auto`. */
  fidelityReason?: string;
  /** Wire bytes of data over the whole run, each counted on its own: offered = delivered + dropped + inFlight. */
  offered: number;
  delivered: number;
  dropped: number;
  inFlight: number;
  /** The group's sum: in-order payload for TCP, delivered wire bits for the rest. */
  goodput: number;
  /** Dropped over offered, data only. Absent if nothing was offered. */
  lossFraction?: number;
  /** One way, of delivered data. */
  delay?: Spread;
  /** Open connections' latest round trip, weighted by time. */
  rtt?: { mean: number };
  /** Of the transfers that started after the warmup: `count` ended, and give the times; `unfinished` had not. */
  completion?: Partial<Spread> & {
    count: number;
    unfinished?: number;
    /** In a replica by the method `sample`: the times that the transfers stand for in the original. */
    normalised?: Spread;
  };
  /** Open connections, weighted by time. */
  activeFlows?: { mean: number };
  /** Segments sent again. */
  retransmissions?: number;
  timeouts?: number;
  /** TCP: what holds it back most. Absent if it delivered nothing. */
  limit?: Limit;
  /** TCP that keeps to one path: the nodes on the way, and the parts of its round trip. */
  path?: string[];
  roundTrip?: RoundTrip;
}

export interface Limit {
  /** `window` is the group's `maxWindow`, and `loss` is the random loss of a link. */
  cause: 'window' | 'congestion' | 'loss' | 'slow-start';
  /** For `congestion` and `loss`. */
  link?: { from: string; to: string };
  /** The share of its lost bytes that were lost at that link. Absent if it lost none there. */
  lossShare?: number;
}

/** Seconds. The parts sum to at most `rtt.mean`; the rest is spent in the hosts, mainly by delayed ACKs. */
export interface RoundTrip {
  propagation: number;
  /** Putting a segment on each link of the way there, and its ACK on each of the way back. */
  transmission: number;
  /** The mean wait at each of those links, in order. */
  queues: { from: string; to: string; wait: number }[];
}

export interface LinkResult {
  from: string;
  to: string;
  utilization: number;
  /** The highest over the samples after the warmup, so a shorter `sample` finds a higher peak. */
  peakUtilization?: number;
  /** Of the bytes that arrived. */
  lossFraction: number;
  /** Of the bytes that arrived; only at a queue with `ecn`. */
  markFraction?: number;
  /** Bytes waiting; the mean is weighted by time. */
  queue: { mean: number; max: number };
}

/** One source of a group, with the figures of `GroupResult`. */
export interface FlowResult extends Omit<GroupResult, 'fidelity' | 'fidelityReason' | 'inFlight'> {
  traffic: string;
  from: string;
  to: string;
  /** Its number among the pair's `flows`, from 0. Absent for fluid and epoch TCP, whose row is the whole pair's. */
  flow?: number;
}

/** The state of a run at one of its sample times. Rates and fractions cover the time since the previous sample. */
export interface Sample {
  time: number;
  /** In the order of the scenario's `traffic`. */
  traffic: GroupSample[];
  /** In the order of the scenario's `links`. */
  links: { utilization: Float64Array; lossFraction: Float64Array; queue: Float64Array };
  /** With `record.cwnd`: the window in segments of each of `Series.windows`' flows, 0 while it has no connection. */
  windows?: Float64Array;
}

export interface GroupSample {
  offeredRate: number;
  goodput: number;
  lossFraction: number;
  /** TCP only. */
  activeFlows?: number;
  /** TCP only: the mean congestion window of the open connections, in segments. */
  window?: number;
}

/** Every sample of a run, by column: each array lines up with `time`. */
export interface Series {
  time: number[];
  traffic: Record<string, { [Figure in keyof GroupSample]: number[] }>;
  /** In the order of the result's `links`. */
  links: { utilization: number[]; lossFraction: number[]; queue: number[] }[];
  /** With `record.cwnd`. */
  windows?: { traffic: string; from: string; to: string; flow?: number; cwnd: number[] }[];
}

export interface Distributions {
  /** `delay` is over delivered data, `completion` over transfers, and `activeFlows` over the sample times. */
  traffic: Record<string, { delay?: Distribution; completion?: Distribution; activeFlows?: Distribution }>;
  /**
   * In the order of the result's `links`. `queue` is the bytes waiting at the sample times, and absent where nothing ever
   * arrived. `delay` is the seconds that packets waited there, on the links that the option `linkDelays` names.
   */
  links: { queue?: Distribution; delay?: Distribution }[];
  /** By group, that of `completion.normalised`. */
  normalised?: Record<string, Distribution>;
}

export interface Progress {
  /** Simulated seconds so far. */
  time: number;
  duration: number;
  /** Seconds spent simulating so far. */
  wall: number;
}
