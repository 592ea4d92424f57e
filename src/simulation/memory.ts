// Keeps a run within memory: refuses one that must outgrow it, and notices one that does.
import type { Engine } from '../engines/engine.js';
import { LIMITS, requireWithin } from '../formats/limits.js';
import type { Communicator } from '../kernel/communicator.js';
import { InputError } from '../kernel/input-error.js';
import { EngineKind, engineKindOf } from '../link/usage.js';
import { integral } from '../scenario/schedule.js';
import { type DistributionSpec, HEADER_BYTES, type Scenario, type TcpGroup } from '../scenario/types.js';
import type { Demand } from '../topology/demand.js';
import type { Network } from '../topology/network.js';

const count = (value: number): string => Number(value.toPrecision(2)).toLocaleString('en-US');
// Functions, since the first number that is formatted loads the locale's data, which takes 30 ms.
const connectionLimit = (): string => `the limit of ${count(LIMITS.openTransfers)} open connections`;
const packetLimit = (): string => `the limit of ${count(LIMITS.heldPackets)} packets in queues and on wires`;

/** Refuses only by bounds that hold whatever the network does. `MemoryWatch` stops the rest as it happens. */
export function requireRoom(network: Network): void {
  const followed = network.demands.filter(({ group }) => group.type === 'tcp' && followsConnections(group));
  const sources = followed.reduce((sum, { sourceCount }) => sum + sourceCount, 0);
  requireWithin(sources, LIMITS.tcpSources, 'TCP flows at packet or flow fidelity (fluid and epoch hold any number)');
  for (const demand of followed as Demand<TcpGroup>[]) {
    const open = demand.group.transfers ? mostStartingTogether(demand) : leastLeftOpen(demand);
    if (open <= LIMITS.openTransfers) continue;
    const cause = demand.group.transfers
      ? `${count(open)} of its transfers start in the same millisecond`
      : `its transfers arrive so much faster than its links can carry them that ${count(open)} would be unfinished`;
    const remedy = demand.group.transfers ? 'spread them out' : 'lower its `arrivals` or `load`, or use fluid fidelity';
    throw new InputError(`traffic.${demand.group.name}: ${cause}, where memory sets ${connectionLimit()}; ${remedy}`);
  }
  requireRoomForQueues(network);
}

/** Counts what the engines hold, over all threads. */
export class MemoryWatch {
  /** Sources that have one connection at most. They were counted before the run. */
  private readonly standing: number;

  constructor(
    { demands }: Network,
    private readonly engines: readonly Engine[],
    private readonly communicator: Communicator,
  ) {
    const single = demands.filter(
      ({ group }) => group.type === 'tcp' && followsConnections(group) && group.arrivals === undefined,
    );
    this.standing = single.reduce((sum, { sourceCount }) => sum + sourceCount, 0);
  }

  /** Why the run must stop, if it must. All threads call it together. */
  excess(): string | undefined {
    const held = new Float64Array(2);
    for (const { openConnections = 0, heldPackets = 0 } of this.engines) {
      held[0] += openConnections;
      held[1] += heldPackets;
    }
    this.communicator.sum(held);
    if (held[0] - this.standing > LIMITS.openTransfers)
      return `transfers arrive faster than they end, and memory sets ${connectionLimit()}`;
    return held[1] > LIMITS.heldPackets
      ? `memory sets ${packetLimit()}; use smaller buffers, or fluid fidelity`
      : undefined;
  }
}

function followsConnections({ fidelity }: Scenario['traffic'][number]): boolean {
  return fidelity === 'packet' || fidelity === 'flow';
}

/** The arrivals at each node, less as many of the smallest transfers as all its links could send. */
function leastLeftOpen(demand: Demand<TcpGroup>): number {
  const { group, scenario } = demand;
  if (group.arrivals === undefined || !group.size || group.stop <= group.start) return 0;
  const seconds = Math.max(0, group.stop - group.start - group.stagger / 2);
  const left = new Float64Array(scenario.nodes.length);
  for (let pair = 0; pair < demand.pairCount; pair++)
    left[demand.from[pair]] += group.flows * (group.sampling?.share ?? 1) * demand.arrivalRate(pair) * seconds;
  const payload = group.sizeUnit === 'packets' ? scenario.packetSize - HEADER_BYTES : 1;
  const smallestBits = 8 * (HEADER_BYTES + Math.max(1, leastOf(group.size)) * payload);
  for (const { from, rate } of scenario.links)
    if (left[from] > 0) left[from] -= integral(rate, group.start, group.stop) / smallestBits;
  return left.reduce((sum, transfers) => sum + Math.max(0, transfers), 0);
}

function leastOf(size: DistributionSpec): number {
  if (size.type === 'constant') return size.value;
  if (size.type === 'pareto') return (size.mean * (size.shape - 1)) / size.shape;
  return size.type === 'uniform' ? size.min : size.type === 'empirical' ? size.values[0] : 0;
}

/** They would all be opened between two looks of `MemoryWatch`. */
function mostStartingTogether({ group: { transfers, start, stop } }: Demand<TcpGroup>): number {
  const rows = transfers?.offsets.at(-1) ?? 0;
  if (!transfers || rows <= LIMITS.openTransfers) return 0;
  // A millisecond shares its counter with others far from it, which adds a millionth of the rows.
  const counters = new Uint32Array(2 ** 20);
  for (let row = 0; row < rows; row++)
    if (transfers.starts[row] < stop - start) counters[Math.floor(1000 * transfers.starts[row]) % counters.length]++;
  return counters.reduce((most, each) => Math.max(most, each));
}

/** Open-loop packets that reach a plain buffer straight from their source, less all that its link could send. */
function requireRoomForQueues({ scenario, demands, stages }: Network): void {
  const { links, nodes } = scenario;
  if (stages.some(({ routing }) => routing !== 0)) return;
  for (const demand of demands) {
    const { group, routes, branches } = demand;
    if (group.type === 'tcp' || engineKindOf(group) !== EngineKind.Packet || group.stop <= group.start) continue;
    const bytes = group.packetSize ?? scenario.packetSize;
    const { offsets, ports } = routes[0].forward;
    const offered = new Map<number, number>();
    for (let branch = 0; branch < branches.count; branch++) {
      const port = ports[offsets[branch]];
      const { buffer, bufferUnit, queue } = links[port];
      if (
        queue.type === 'droptail' &&
        buffer.length === 1 &&
        buffer[0].value / (bufferUnit === 'bytes' ? bytes : 1) > LIMITS.heldPackets
      )
        offered.set(port, (offered.get(port) ?? 0) + (demand.meanBranchRate(branch) ?? 0));
    }
    for (const [port, rate] of offered) {
      const { from, to, buffer, bufferUnit, rate: capacity } = links[port];
      const excess =
        rate * (group.stop - group.start - group.stagger / 2) - integral(capacity, group.start, group.stop);
      const waiting = Math.min(excess / (8 * bytes), buffer[0].value / (bufferUnit === 'bytes' ? bytes : 1));
      if (waiting <= LIMITS.heldPackets) continue;
      throw new InputError(
        `traffic.${group.name}: ${count(waiting)} of its packets would wait in the buffer of ${nodes[from].name} → ${nodes[to].name}, where memory sets ${packetLimit()}; give the link a smaller \`buffer\`, or the group fluid fidelity`,
      );
    }
  }
}
