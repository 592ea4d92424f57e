import type { PortTable } from '../../link/port-table.js';
import { meanOver } from '../../scenario/schedule.js';
import type { LinkSpec, Scenario, TcpGroup } from '../../scenario/types.js';
import type { Demand } from '../../topology/demand.js';
import { pathOf } from '../../topology/paths.js';
import { TrainFlag } from './train.js';

/** Ends a list of hops. */
export const END = -1;

/**
 * How far a train may move a segment from its true time, as a share of the time that the path's smallest buffer takes
 * to drain, or of its round trip if that is less. Moving all arrivals by a time t changes a queue by at most t times its
 * rate, so no queue is off by more than this share of its buffer.
 */
const TOLERANCE = 0.02;
/**
 * The same at a standing queue that is nearly full, in packet times. Which arrival such a buffer refuses depends on the
 * gaps between single segments, so those that come back to back must stay so. From 1 to 3 the results are the same
 * within their noise.
 */
const FINE_TOLERANCE = 2;

/** The seconds that a link's smallest buffer takes to drain at its mean rate. */
export function drainTime(link: LinkSpec, scenario: Scenario): number {
  const room = link.buffer.reduce((least, { value }) => Math.min(least, value), Infinity);
  return (link.bufferUnit === 'packets' ? room : room / scenario.packetSize) * serviceTime(link, scenario);
}

/** The seconds of a full packet at a link's mean rate. */
export function serviceTime(link: LinkSpec, { packetSize, duration }: Scenario): number {
  return (8 * packetSize) / (meanOver(link.rate, 0, duration) || 1);
}

/**
 * The round trips that trains take, entered when first used. Each is the queues of its data, `END`, the queues of its
 * ACKs, and `END`. A hop is a position in the table.
 */
export class HopTable {
  entries = new Int32Array(1024);
  /** By hop: the seconds by which a segment may be moved. */
  private tolerances = new Float32Array(1024);
  /** By hop: the time of a full packet on the slowest link of the data's path. */
  packetTimes = new Float32Array(1024);
  /** By hop: the same of the links before it, and so the least gap between segments there. */
  leastGaps = new Float32Array(1024);
  /** By queue. */
  readonly portOf: Int32Array;
  /**
   * By port: its link's delay, padded to a whole tick. What leaves a port is known only when the tick ends, so it
   * cannot reach the next one sooner. The way back is that much shorter.
   */
  readonly paddedDelays: Float64Array;
  private length = 0;
  /** By group, routing and branch: the first hop, plus one. */
  private readonly starts: Int32Array[][] = [];
  /** By port. */
  private readonly drainTimes: Float64Array;
  private readonly serviceTimes: Float64Array;

  constructor(
    private readonly portTable: PortTable,
    readonly tickLength: number,
  ) {
    const { scenario } = portTable.network;
    const { firstQueue, queueCount } = portTable.usage;
    this.portOf = new Int32Array(queueCount);
    for (const port of scenario.links.keys()) this.portOf.fill(port, firstQueue[port], firstQueue[port + 1]);
    this.paddedDelays = Float64Array.from(scenario.links, ({ delay }) => Math.max(delay, tickLength));
    this.drainTimes = Float64Array.from(scenario.links, (link) => drainTime(link, scenario));
    this.serviceTimes = Float64Array.from(scenario.links, (link) => serviceTime(link, scenario));
  }

  /** The first hop of a branch, by the routing that holds now. It is `END` if there is no route. */
  firstHop(demand: Demand<TcpGroup>, branch: number): number {
    const { routing } = this.portTable;
    this.starts[demand.index] ??= [];
    const byRouting = this.starts[demand.index];
    byRouting[routing] ??= new Int32Array(demand.branches.count);
    const starts = byRouting[routing];
    if (starts[branch] === 0) starts[branch] = this.enter(demand, branch) + 1;
    return starts[branch] - 1;
  }

  /** The seconds by which the segments of a train with these flags may be moved. */
  tolerance(hop: number, flags: number): number {
    const fine = (flags & (TrainFlag.MetStanding | TrainFlag.AfterStanding)) !== 0;
    return fine ? Math.min(this.tolerances[hop], FINE_TOLERANCE * this.packetTimes[hop]) : this.tolerances[hop];
  }

  /** The port that a train has left to come to this hop, or −1 at its first. */
  portBefore(hop: number): number {
    return hop === 0 || this.entries[hop - 1] === END ? -1 : this.portOf[this.entries[hop - 1]];
  }

  private enter(demand: Demand<TcpGroup>, branch: number): number {
    const { usage, routing } = this.portTable;
    const { forward, back = forward } = demand.routes[routing];
    const [there, home] = [pathOf(forward, branch), pathOf(back, branch)];
    const start = this.length;
    while (start + there.length + home.length + 2 > this.entries.length) this.grow();
    let roundTrip = 0;
    for (const path of [there, home]) {
      for (const port of path) {
        this.entries[this.length++] = usage.queueOf(port, demand.index);
        roundTrip += demand.scenario.links[port].delay;
      }
      this.entries[this.length++] = END;
    }
    const scale = there.reduce((least, port) => Math.min(least, this.drainTimes[port]), roundTrip);
    this.tolerances.fill(TOLERANCE * scale, start, this.length);
    let slowest = 0;
    for (const [hop, port] of there.entries()) {
      this.leastGaps[start + hop] = slowest;
      slowest = Math.max(slowest, this.serviceTimes[port]);
    }
    this.packetTimes.fill(slowest, start, this.length);
    return start;
  }

  private grow(): void {
    const entries = new Int32Array(2 * this.entries.length);
    entries.set(this.entries);
    this.entries = entries;
    this.tolerances = doubled(this.tolerances);
    this.packetTimes = doubled(this.packetTimes);
    this.leastGaps = doubled(this.leastGaps);
  }
}

function doubled(values: Float32Array): Float32Array<ArrayBuffer> {
  const longer = new Float32Array(2 * values.length);
  longer.set(values);
  return longer;
}
