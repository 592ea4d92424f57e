import type { Communicator } from '../../../kernel/communicator.js';
import { PortState, type SolverPorts } from './ports.js';
import type { Variables } from './variables.js';

export interface Convergence {
  /** The largest relative change of any variable at which iteration stops. Default: the paper's 0.001. */
  readonly tolerance?: number;
  /** Default: 1000. Stopped early, the answer is still plausible: no link carries more than its rate. */
  readonly maxIterations?: number;
}

/** Phases II and III of Nicol and Yan (sections 3.2.2 and 3.2.3): the ports that depend on each other in circles, and their fixed point. */
export class Cycles {
  iterations = 0;
  converged = true;
  /** By open variable: the nearest variable before it that enters an unresolved port, and the share passed since. */
  private readonly anchors: Int32Array;
  private readonly anchorQueues: Int32Array;
  private readonly factors: Float64Array;
  /** The open variables that enter a port of the graph: the vector of the paper's equation 10. */
  private readonly critical: Int32Array;
  private criticalCount = 0;
  /** By port: 1 while it is in the dependence graph, and whether it has an edge to one that is. */
  private readonly inGraph: Uint8Array;
  private readonly hasEdge: Float64Array;
  private readonly loads: Float64Array;
  private readonly before: Float64Array;
  private readonly change = new Float64Array(1);

  constructor(
    private readonly ports: SolverPorts,
    private readonly variables: Variables,
    private readonly communicator: Communicator,
  ) {
    const capacity = variables.parents.length;
    this.anchors = new Int32Array(capacity);
    this.anchorQueues = new Int32Array(capacity);
    this.factors = new Float64Array(capacity);
    this.critical = new Int32Array(capacity);
    this.inGraph = new Uint8Array(ports.count);
    this.hasEdge = new Float64Array(ports.count);
    this.loads = new Float64Array(ports.queueCount);
    this.before = new Float64Array(ports.queueCount);
  }

  /** Builds the dependence graph of the unresolved ports, and prunes its sinks. Gives the ports that are left. */
  find(unresolved: readonly number[]): number[] {
    const { inGraph, hasEdge } = this;
    inGraph.fill(0);
    for (const port of unresolved) inGraph[port] = 1;
    this.anchor();
    this.criticalCount = this.variables.openCount;
    for (let left = [...unresolved]; ; ) {
      this.criticalCount = this.followEdges();
      this.communicator.max(hasEdge);
      const sources = left.filter((port) => hasEdge[port] > 0);
      if (sources.length === left.length) return left;
      for (const port of left) inGraph[port] = hasEdge[port];
      left = sources;
    }
  }

  /** Iterates from the upper bounds, with all variables moving at once, and then resolves the ports. */
  solve(
    cyclic: readonly number[],
    settledLoads: Float64Array,
    { tolerance = 1e-3, maxIterations = 1000 }: Convergence,
  ): void {
    const { ports, before } = this;
    this.iterations = 0;
    this.sumLoads();
    do {
      this.serve(cyclic, settledLoads);
      this.change[0] = this.step();
      this.communicator.max(this.change);
      this.converged = this.change[0] <= tolerance;
    } while (++this.iterations < maxIterations && !this.converged);
    // Follow the flows through the last shares, and let no port pass more than it then can. That only lowers loads.
    this.serve(cyclic, settledLoads);
    before.set(ports.passed);
    for (let i = 0; i < this.criticalCount; i++)
      this.variables.shares[this.critical[i]] = this.inflow(this.critical[i]);
    this.sumLoads();
    this.serve(cyclic, settledLoads);
    for (const port of cyclic) {
      ports.states[port] = PortState.Resolved;
      const first = ports.firstQueue[port];
      for (let queue = first; queue < ports.firstQueue[port + 1]; queue++)
        ports.passed[queue] = Math.min(ports.passed[queue], before[queue]);
    }
  }

  private anchor(): void {
    const { anchors, factors, critical } = this;
    const { parents, queues, open, openCount } = this.variables;
    const { portOf, states, passed } = this.ports;
    for (let i = 0; i < openCount; i++) {
      const variable = open[i];
      const parent = parents[variable];
      const direct = states[portOf[queues[parent]]] === PortState.Unresolved;
      anchors[variable] = direct ? parent : anchors[parent];
      this.anchorQueues[variable] = queues[anchors[variable]];
      factors[variable] = direct ? 1 : factors[parent] * passed[queues[parent]];
      critical[i] = variable;
    }
  }

  /** Keeps the variables that enter a port of the graph, and gives their number. Marks the ports that they come from. */
  private followEdges(): number {
    const { critical, anchorQueues, inGraph, hasEdge } = this;
    const { queues } = this.variables;
    const { portOf } = this.ports;
    let kept = 0;
    hasEdge.fill(0);
    for (let i = 0; i < this.criticalCount; i++) {
      const variable = critical[i];
      if (!inGraph[portOf[queues[variable]]]) continue;
      critical[kept++] = variable;
      hasEdge[portOf[anchorQueues[variable]]] = 1;
    }
    return kept;
  }

  private sumLoads(): void {
    const { loads, critical } = this;
    const { queues, ingressRates, shares } = this.variables;
    loads.fill(0);
    for (let i = 0; i < this.criticalCount; i++)
      loads[queues[critical[i]]] += ingressRates[critical[i]] * shares[critical[i]];
  }

  /** Sets what the ports pass under the critical variables' loads, which it uses up. */
  private serve(cyclic: readonly number[], settledLoads: Float64Array): void {
    const { loads, ports } = this;
    this.communicator.sum(loads);
    for (const port of cyclic) {
      for (let queue = ports.firstQueue[port]; queue < ports.firstQueue[port + 1]; queue++)
        loads[queue] += settledLoads[queue];
      ports.serve(port, loads);
    }
  }

  /**
   * One iteration of equation 11, which also sums the new loads. It runs backwards, so that each variable is worked out
   * from the old value of the one before it. Gives the largest relative change.
   */
  private step(): number {
    const { critical, anchors, anchorQueues, factors, loads } = this;
    const { shares, queues, ingressRates } = this.variables;
    const { passed } = this.ports;
    let largest = 0;
    loads.fill(0);
    for (let i = this.criticalCount - 1; i >= 0; i--) {
      const variable = critical[i];
      const share = shares[anchors[variable]] * passed[anchorQueues[variable]] * factors[variable];
      const change = Math.abs(share - shares[variable]);
      if (change > largest * shares[variable]) largest = change / shares[variable];
      shares[variable] = share;
      loads[queues[variable]] += ingressRates[variable] * share;
    }
    return largest;
  }

  private inflow(variable: number): number {
    const anchor = this.anchors[variable];
    return this.variables.shares[anchor] * this.ports.passed[this.variables.queues[anchor]] * this.factors[variable];
  }
}
