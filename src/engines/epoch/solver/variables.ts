import { PrefixTree } from './prefix-tree.js';

/**
 * The paper's flow variables λ, at the ports that may lose traffic. Ports in between pass everything, and are seen
 * through. So flows that have crossed the same lossy queues have lost the same share, and need only one variable.
 *
 * Rule 6 looks at a variable's own rate. That must not depend on which flows a thread happens to have, so a variable
 * that is shared counts as 0 there, and large bundles get variables of their own.
 */
export class Variables {
  /** The variable before it on its path, or −1. It comes earlier in the numbering. */
  readonly parents: Int32Array;
  readonly queues: Int32Array;
  /** The sum of its flows' ingress rates. */
  readonly ingressRates: Float64Array;
  /** The same for a variable of one bundle, and else 0. */
  readonly ownRates: Float64Array;
  /** The share of that which arrives: its value once settled, and until then an upper bound or an estimate. */
  readonly shares: Float64Array;
  readonly settled: Uint8Array;
  /** The variables that are not settled, in order. */
  readonly open: Int32Array;
  openCount = 0;
  private readonly tree: PrefixTree;

  constructor(capacity: number) {
    this.tree = new PrefixTree(capacity);
    this.parents = this.tree.parents;
    this.queues = this.tree.queues;
    this.ingressRates = new Float64Array(capacity);
    this.ownRates = new Float64Array(capacity);
    this.shares = new Float64Array(capacity);
    this.settled = new Uint8Array(capacity);
    this.open = new Int32Array(capacity);
  }

  clear(): void {
    this.ingressRates.fill(0, 0, this.tree.count);
    this.ownRates.fill(0, 0, this.tree.count);
    this.tree.clear();
  }

  /** Adds flows that enter `queue` after the variable `parent`, and gives their variable. */
  add(parent: number, queue: number, ingressRate: number): number {
    const variable = this.tree.child(parent, queue);
    this.ingressRates[variable] += ingressRate;
    return variable;
  }

  /** The same, in a variable of their own. */
  addApart(parent: number, queue: number, ingressRate: number): number {
    const variable = this.tree.append(parent, queue);
    this.ingressRates[variable] = this.ownRates[variable] = ingressRate;
    return variable;
  }

  /** Bounds each variable by its ingress rate. Call it once all have been added. */
  openAll(): void {
    const { count } = this.tree;
    this.shares.fill(1, 0, count);
    this.settled.fill(0, 0, count);
    this.openCount = count;
    for (let variable = 0; variable < count; variable++) this.open[variable] = variable;
  }
}
