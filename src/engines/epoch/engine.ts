import { ALONE, type Communicator } from '../../kernel/communicator.js';
import type { FluidInput } from '../../link/fluid-input.js';
import { EngineKind } from '../../link/usage.js';
import { sharingOf } from '../../queues/queue-types.js';
import type { OpenLoopGroup } from '../../scenario/types.js';
import { hopCount, type Paths } from '../../topology/paths.js';
import type { RateSupplier } from '../../traffic/rate-bank.js';
import { DropMeter } from '../drop-meter.js';
import type { Engine, EngineContext, EngineReport } from '../engine.js';
import { LinkRates } from '../link-rates.js';
import { BufferedFlows, type BufferedQueues } from './buffered-flows.js';
import { epochEnd } from './epochs.js';
import { FlowGroup } from './flow-group.js';
import { checkedRates } from './flow-solver.js';
import type { EpochHook } from './hook.js';
import { SolverPorts } from './solver/ports.js';
import { Solver } from './solver/solver.js';

export interface EpochOptions {
  readonly onEpoch?: EpochHook;
  /** Threads that divide the flows between them. */
  readonly communicator?: Communicator;
  readonly supplier?: RateSupplier;
}

/** One queue that the flows cross. */
interface Crossing {
  readonly port: number;
  readonly queue: number;
  readonly input: FluidInput;
  readonly meter: DropMeter;
  /** The packets' load in the last epoch. */
  packetRate: number;
}

/** Open-loop traffic at one rate per flow and epoch, in bit/s: the time steps of Nicol and Yan's section 2. */
export class EpochEngine implements Engine {
  nextTick = 0;
  readonly watched: number[] = [];
  private readonly communicator: Communicator;
  private readonly groups: FlowGroup[] = [];
  private readonly ports: SolverPorts;
  private readonly crossings: Crossing[] = [];
  /** Those at ports that other engines cross too. */
  private readonly sharedCrossings: Crossing[] = [];
  /** By flow: what it offers. */
  private readonly rates: Float64Array;
  private solver: Solver;
  /** Absent unless other engines share a port. */
  private buffered: BufferedFlows | undefined;
  private readonly buffers: BufferedQueues;
  private routing: number;
  private bookedUntil = 0;
  /** Infinity in the last epoch. */
  private nextEpoch = 0;
  /** By watched port: its wait at the last tick. A reading also changes when a sample is taken, which must not matter. */
  private readonly waits: Float64Array;
  private readonly meetsEpochTcp: boolean;
  private readonly links: LinkRates;
  private names: { from: string[]; to: string[] }[] | undefined;
  private readonly counts = {
    epochs: 0,
    solves: 0,
    cyclicSolves: 0,
    cyclePorts: 0,
    maxCyclePorts: 0,
    iterations: 0,
    maxIterations: 0,
    unconverged: 0,
  };
  private readonly phases = { traffic: 0, rules: 0, graph: 0, fixedPoint: 0, residual: 0 };

  constructor(
    private readonly context: EngineContext<OpenLoopGroup>,
    private readonly options: EpochOptions,
  ) {
    const { portTable, scenario, groups } = context;
    const { firstQueue, users } = portTable.usage;
    this.communicator = options.communicator ?? ALONE;
    this.links = new LinkRates(portTable.ports, scenario.duration);
    let flows = 0;
    for (const assignment of groups) {
      this.groups.push(new FlowGroup(assignment, flows, this.communicator, options.supplier));
      flows += this.groups[this.groups.length - 1].branches.length;
    }
    this.rates = new Float64Array(flows);
    this.ports = new SolverPorts(firstQueue, (port) => sharingOf(scenario.links[port].queue));
    for (let port = 0; port < users.length; port++) {
      if (!(users[port] & EngineKind.Epoch)) continue;
      const shared = portTable.isShared(port, EngineKind.Epoch);
      if (shared) this.watched.push(port);
      for (let queue = firstQueue[port]; queue < firstQueue[port + 1]; queue++) {
        const input = portTable.feed(port, queue, EngineKind.Epoch);
        const meter = new DropMeter(portTable, port, input.reading);
        const crossing = { port, queue, input, meter, packetRate: 0 };
        this.crossings.push(crossing);
        if (shared) this.sharedCrossings.push(crossing);
        this.ports.carried[queue] = 1 - (scenario.links[port].loss ?? 0);
      }
      if (portTable.hasFlowQueues(port)) this.weighByFlows(port);
    }
    const inputs: FluidInput[] = new Array(this.ports.queueCount);
    for (const { queue, input } of this.sharedCrossings) inputs[queue] = input;
    const [capacities, rooms] = [0, 1].map(() => new Float64Array(inputs.length));
    this.buffers = { ports: this.ports, inputs, capacities, rooms };
    this.waits = new Float64Array(users.length);
    this.meetsEpochTcp = this.watched.some((port) => users[port] & EngineKind.EpochTcp);
    this.routing = portTable.routing;
    this.solver = this.route();
  }

  get flowCount(): number {
    return this.rates.length;
  }

  tick(now: number): void {
    const beginsEpoch = now >= this.nextEpoch;
    if (beginsEpoch) this.beginEpoch(now);
    for (const crossing of this.sharedCrossings) {
      const { port, queue, input, meter } = crossing;
      if (beginsEpoch) crossing.packetRate = input.measurePackets(now);
      this.ports.foreground[queue] = input.otherFeeds + crossing.packetRate;
      if (!this.context.portTable.hasFlowQueues(port)) this.ports.admitted[queue] = 1 - meter.present;
      else if (beginsEpoch) this.ports.admitted[queue] = 1 - meter.measure();
    }
    for (const port of this.watched)
      this.waits[port] = this.context.portTable.readings[this.ports.firstQueue[port]].wait;
    this.solve(now);
    this.nextTick = this.nextEpoch;
    if (beginsEpoch) this.awaitEpochTcp(now);
  }

  reconfigure(now: number): void {
    const { routing } = this.context.portTable;
    if (!this.links.refresh() && routing === this.routing) return;
    if (routing !== this.routing) {
      const { delivered } = this.solver;
      this.routing = routing;
      this.solver = this.route();
      this.solver.delivered.set(delivered);
    }
    if (now >= this.nextEpoch) return;
    this.solve(now);
    this.awaitEpochTcp(now);
  }

  settle(now: number): void {
    for (const group of this.groups) group.book(now - this.bookedUntil);
    this.bookedUntil = now;
  }

  report(): EngineReport {
    return { events: this.counts.solves, diagnostics: { ...this.counts }, phases: this.phases };
  }

  private beginEpoch(now: number): void {
    const { scenario } = this.context;
    const end = epochEnd(scenario, this.counts.epochs++);
    this.nextEpoch = end < scenario.duration ? end : Infinity;
    this.links.enter(now, end);
    const start = performance.now();
    for (const group of this.groups) group.draw(now, end, this.rates);
    this.phases.traffic += (performance.now() - start) / 1000;
    if (this.options.onEpoch) this.callHook(this.options.onEpoch, now, end - now);
    for (const group of this.groups) group.offer(this.rates);
  }

  /**
   * Epoch TCP answers the new loads right after this engine. Flows that went on competing with its old rates would lose
   * what no port loses, so they are solved again an instant later.
   */
  private awaitEpochTcp(now: number): void {
    if (this.meetsEpochTcp) this.nextTick = Math.min(now + 1e-12 * (1 + now), this.nextEpoch);
  }

  private solve(now: number): void {
    const { solver, counts, phases, context } = this;
    this.settle(now);
    this.setCapacities(now);
    const report = solver.solve(this.rates);
    for (const group of this.groups) group.adopt(this.rates, solver.delivered);
    this.publish(now);
    counts.solves++;
    counts.cyclicSolves += Math.min(report.cyclePorts.length, 1);
    counts.cyclePorts += report.cyclePorts.length;
    counts.maxCyclePorts = Math.max(counts.maxCyclePorts, report.cyclePorts.length);
    counts.iterations += report.iterations;
    counts.maxIterations = Math.max(counts.maxIterations, report.iterations);
    phases.rules += report.phases.rules;
    phases.graph += report.phases.graph;
    phases.fixedPoint += report.phases.fixedPoint;
    phases.residual += report.phases.residual;
    if (report.converged) return;
    counts.unconverged++;
    context.warn('the epoch solver did not converge in some epochs; their rates are plausible, but not exact');
  }

  /** Lays the flows on the present routes. */
  private route(): Solver {
    const paths = this.paths();
    if (this.watched.length > 0) this.buffered = new BufferedFlows(this.buffers, paths, this.context.portTable.ways);
    return new Solver(this.ports, paths, this.communicator);
  }

  /** Gives the ports their loads. */
  private publish(now: number): void {
    const { buffered, buffers, solver } = this;
    if (buffered) {
      this.describeBuffers();
      buffered.follow(now, this.context.scenario.epoch, this.rates, solver.loads);
    }
    for (const { queue, input } of this.crossings)
      input.set(now, (buffered && buffers.inputs[queue] ? buffered : solver).loads[queue], 0);
    for (const { input } of this.sharedCrossings) input.divideByWay(now);
  }

  private describeBuffers(): void {
    const { portTable } = this.context;
    const { capacities, rooms, inputs } = this.buffers;
    for (const { port, queue } of this.crossings) {
      const { up, room, utilizationLimit } = portTable.ports[port];
      // A discipline's drops are known only where its port is watched.
      const known =
        !portTable.isManaged(port) || (inputs[queue] && utilizationLimit === 1 && !portTable.hasFlowQueues(port));
      capacities[queue] = 8 * this.links.byteRates[port];
      rooms[queue] = up && known && portTable.usage.classCount(port) === 1 ? 8 * room : NaN;
    }
  }

  private setCapacities(now: number): void {
    const { ports, context } = this;
    const { portTable, scenario } = context;
    for (let port = 0; port < ports.count; port++)
      ports.capacities[port] = 8 * this.links.byteRates[port] * portTable.ports[port].utilizationLimit;
    // Beside other traffic a discipline's own drops are known, so here only what the buffer cannot hold is lost.
    for (const port of this.watched) {
      const { transmitter } = portTable.ports[port];
      if (!transmitter.up || !portTable.isManaged(port)) continue;
      const backlog = transmitter.volume(now, now + this.waits[port]);
      const free = portTable.hasFlowQueues(port) ? Infinity : Math.max(0, transmitter.fluidRoom - backlog);
      ports.capacities[port] += (8 * free) / scenario.epoch;
    }
  }

  /** At a port with a queue for each flow, a group's share follows the number of its flows. */
  private weighByFlows(port: number): void {
    const { usage } = this.context.portTable;
    const { weights, firstQueue } = this.ports;
    weights.fill(0, firstQueue[port], firstQueue[port + 1]);
    for (const { demand, branch } of usage.coarseBranchesAt(port))
      weights[usage.queueOf(port, demand.index)] += demand.group.flows * demand.branches.shareOf(branch);
  }

  /** The queues that each flow crosses. */
  private paths(): Paths {
    const { usage } = this.context.portTable;
    const offsets = new Int32Array(this.rates.length + 1);
    const eachFlow = (visit: (flow: number, paths: Paths, branch: number, group: number) => void): void => {
      for (const { demand, branches, firstFlow } of this.groups) {
        const { forward } = demand.routes[this.routing];
        for (let i = 0; i < branches.length; i++) visit(firstFlow + i, forward, branches[i], demand.index);
      }
    };
    eachFlow((flow, paths, branch) => {
      offsets[flow + 1] = offsets[flow] + hopCount(paths, branch);
    });
    const ports = new Int32Array(offsets[this.rates.length]);
    eachFlow((flow, paths, branch, group) => {
      for (let at = offsets[flow], hop = paths.offsets[branch]; at < offsets[flow + 1]; at++, hop++)
        ports[at] = usage.queueOf(paths.ports[hop], group);
    });
    return { offsets, ports };
  }

  private callHook(hook: EpochHook, time: number, length: number): void {
    this.names ??= this.groups.map((group) => {
      const ends = Array.from(group.sources, (source) => group.demand.endNames(group.pairOf(source)));
      return { from: ends.map(([from]) => from), to: ends.map(([, to]) => to) };
    });
    const { names } = this;
    const entries = this.groups.map((group, i) => {
      const flows = {
        ...names[i],
        delivered: group.deliveredBySource(this.solver.delivered),
        offered: group.offeredBySource(this.rates),
      };
      return [group.demand.group.name, flows] as const;
    });
    hook({ time, length, traffic: Object.fromEntries(entries) });
    for (const [name, { offered }] of entries) checkedRates(`onEpoch: ${name}.offered`, offered, offered.length);
  }
}
