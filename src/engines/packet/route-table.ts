import type { Port } from '../../link/port.js';
import type { PortTable } from '../../link/port-table.js';
import type { Demand } from '../../topology/demand.js';
import { type Paths, pathOf } from '../../topology/paths.js';
import { IN_TURN } from './batch.js';
import type { FirstHops } from './source.js';
import type { Wire } from './wire.js';

/** Where a route ends. */
export const enum End {
  None,
  Receiver,
  Sender,
  NoRoute,
}

/** One step of a route: a port and its wire, or else the end. */
export class Hop {
  /** The `id` of `next`, so that a packet bound for a wire need not fetch that. */
  readonly nextId: number;

  constructor(
    /** The same on every thread. */
    readonly id: number,
    readonly end: End,
    readonly port: Port,
    readonly wire: Wire,
    readonly trafficClass: number,
    readonly next: Hop,
  ) {
    this.nextId = next?.id ?? id;
  }
}

/** Every route of the run, as lists that share their tails. A packet keeps the route that it began on. */
export class RouteTable {
  /** By `id`. */
  readonly hops: Hop[] = [];
  /** By `id`, for packets that stay records: the next step, and the number of the batch that they wait in. */
  readonly nextIds: Int32Array;
  readonly batchNumbers: Int32Array;
  private readonly starts = new Map<Paths, Int32Array>();

  constructor(demands: readonly Demand[], { ports, usage }: PortTable, wires: readonly Wire[]) {
    const add = (end: End, port: number, trafficClass: number, next?: Hop): Hop => {
      this.hops.push(new Hop(this.hops.length, end, ports[port], wires[port], trafficClass, next as Hop));
      return this.hops[this.hops.length - 1];
    };
    const [receiver, sender, noRoute] = [End.Receiver, End.Sender, End.NoRoute].map((end) => add(end, 0, 0));
    const known = new Map<number, Hop>();
    const list = (paths: Paths | undefined, { branches, index }: Demand, end: Hop): void => {
      if (!paths || this.starts.has(paths)) return;
      const prepend = (next: Hop, port: number): Hop => {
        const key = next.id * usage.queueCount + usage.queueOf(port, index);
        if (!known.has(key)) known.set(key, add(End.None, port, usage.classOf(port, index), next));
        return known.get(key) as Hop;
      };
      const routes = Array.from({ length: branches.count }, (_, branch) => Array.from(pathOf(paths, branch)));
      this.starts.set(
        paths,
        Int32Array.from(routes, (path) => (path.length > 0 ? path.reduceRight(prepend, end) : noRoute).id),
      );
    };
    for (const demand of demands) {
      for (const { forward, back } of demand.routes) {
        list(forward, demand, receiver);
        list(back, demand, sender);
      }
    }
    this.nextIds = Int32Array.from(this.hops, ({ nextId }) => nextId);
    this.batchNumbers = Int32Array.from(this.hops, ({ end, wire }) => (end === End.None ? wire.batchNumber : IN_TURN));
  }

  firstHops({ routes }: Demand, routing: number): FirstHops {
    const { forward, back = forward } = routes[routing];
    return { there: this.starts.get(forward) as Int32Array, back: this.starts.get(back) as Int32Array };
  }
}
