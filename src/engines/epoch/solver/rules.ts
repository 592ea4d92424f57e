/*
 * Phase I of Nicol and Yan (section 3.2.1, tables 1 and 2). R is the sum of a port's settled inputs, and Λ that of all, bounds included.
 *   1. All inputs settled: the port is resolved, and its outputs settle.
 *   2. Λ ≤ μ: the port is transparent.
 *   3. A transparent port passes on a settled value,
 *   4. and a bound.
 *   5. An unresolved port passes on at most λ·min(1, μ/R) of a settled input λ,
 *   6. and at most λ·min(1, μ/(R + λ)) of a bounded one.
 * A sweep applies 3 to 6 to every open variable, in the order of its path, and then 1 and 2 to every port.
 */
import type { Communicator } from '../../../kernel/communicator.js';
import { PortState, type SolverPorts } from './ports.js';
import type { Variables } from './variables.js';

/** What a sweep needs of each queue, side by side. */
const enum Limit {
  /** μ and R, the foreground included. The capacity is Infinity once the port is decided. */
  Capacity = 0,
  SettledLoad = 1,
  /** The share that it passes while it has room, or once decided, in any case. */
  Passed = 2,
  Carried = 3,
  Size = 4,
}

export class Rules {
  /** R by queue, without the foreground. */
  readonly settledLoads: Float64Array;
  /** What one sweep finds, in one array for one exchange: the load newly settled, then the bounds, by queue. */
  private readonly found: Float64Array;
  private readonly loads: Float64Array;
  private readonly limits: Float64Array;

  constructor(
    private readonly ports: SolverPorts,
    private readonly variables: Variables,
    private readonly communicator: Communicator,
  ) {
    this.settledLoads = new Float64Array(ports.queueCount);
    this.found = new Float64Array(2 * ports.queueCount);
    this.limits = new Float64Array(Limit.Size * ports.queueCount);
    this.loads = new Float64Array(ports.queueCount);
  }

  /** Sweeps until no rule applies, and gives the ports that are still unresolved. */
  apply(unresolved: number[]): number[] {
    if (unresolved.length > 0) this.setAllLimits();
    for (let changed = true; changed && unresolved.length > 0; ) {
      this.found.fill(0);
      this.variables.openCount = this.sweepVariables();
      this.communicator.sum(this.found);
      changed = this.sweepPorts(unresolved);
    }
    return unresolved;
  }

  private setAllLimits(): void {
    for (let port = 0; port < this.ports.count; port++) this.setLimits(port);
  }

  private setLimits(port: number): void {
    const { limits, ports } = this;
    const isOpen = ports.states[port] === PortState.Unresolved;
    for (let queue = ports.firstQueue[port]; queue < ports.firstQueue[port + 1]; queue++) {
      const at = queue * Limit.Size;
      limits[at + Limit.Capacity] = isOpen ? ports.capacities[port] : Infinity;
      limits[at + Limit.SettledLoad] = this.settledLoads[queue] + ports.foreground[queue];
      limits[at + Limit.Passed] = isOpen ? ports.admitted[queue] * ports.carried[queue] : ports.passed[queue];
      limits[at + Limit.Carried] = ports.carried[queue];
    }
  }

  /** Gives the number that are still open. */
  private sweepVariables(): number {
    const { found, limits, variables } = this;
    const { parents, queues, ingressRates, ownRates, shares, settled, open, openCount } = variables;
    const { queueCount } = this.ports;
    let kept = 0;
    for (let i = 0; i < openCount; i++) {
      const variable = open[i];
      const parent = parents[variable];
      let known = 1;
      if (parent >= 0) {
        const at = queues[parent] * Limit.Size;
        const capacity = limits[at + Limit.Capacity];
        const load = limits[at + Limit.SettledLoad] + (1 - settled[parent]) * ownRates[parent] * shares[parent];
        const most = load > capacity ? (capacity / load) * limits[at + Limit.Carried] : 1;
        shares[variable] = shares[parent] * Math.min(most, limits[at + Limit.Passed]);
        known = settled[parent] & +(capacity === Infinity);
      }
      // A bound is never quite 0, so that a sum of bounds tells whether there are any.
      found[queues[variable] + (1 - known) * queueCount] +=
        ingressRates[variable] * shares[variable] + (1 - known) * 1e-300;
      settled[variable] = known;
      open[kept] = variable;
      kept += 1 - known;
    }
    return kept;
  }

  /** Takes the ports that it decides out of `unresolved`, and says whether another sweep may learn more. */
  private sweepPorts(unresolved: number[]): boolean {
    const { found, settledLoads, loads, ports } = this;
    let changed = false;
    let kept = 0;
    for (const port of unresolved) {
      let bounded = false;
      for (let queue = ports.firstQueue[port]; queue < ports.firstQueue[port + 1]; queue++) {
        changed ||= found[queue] > 0;
        bounded ||= found[queue + ports.queueCount] > 0;
        settledLoads[queue] += found[queue];
        loads[queue] = settledLoads[queue] + found[queue + ports.queueCount];
      }
      if (bounded && !ports.hasRoom(port, loads)) unresolved[kept++] = port;
      else {
        ports.states[port] = bounded ? PortState.Transparent : PortState.Resolved;
        ports.serve(port, loads);
        changed = true;
      }
      this.setLimits(port);
    }
    unresolved.length = kept;
    return changed;
  }
}
