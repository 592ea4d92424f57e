import type { Scheduler } from '../kernel/scheduler.js';
import type { PortTable } from '../link/port-table.js';
import type { GroupSpec, Scenario } from '../scenario/types.js';
import type { Demand } from '../topology/demand.js';
import type { FlowCounters } from './flow-counters.js';

/** A traffic group as its engine gets it. */
export interface Assignment<Group extends GroupSpec = GroupSpec> {
  readonly demand: Demand<Group>;
  readonly counters: FlowCounters;
}

export interface EngineContext<Group extends GroupSpec = GroupSpec> {
  readonly scenario: Scenario;
  readonly scheduler: Scheduler;
  readonly portTable: PortTable;
  /** The groups that this engine simulates; at least one. */
  readonly groups: readonly Assignment<Group>[];
  /** Adds to the result's warnings. A repeated message counts once. */
  warn(message: string): void;
}

/**
 * One way of simulating traffic. An engine works at its ticks, or by timers on the scheduler.
 *
 * At any one time the order is: `reconfigure`, readings and ticks, `settle` or `count`, and then timers. Where packets are divided
 * among threads each thread has its own copy of the fluid and epoch engines, so they must be deterministic, and learn of
 * packets only through the readings that they watch.
 */
export interface Engine {
  /** The time of the next tick: 0 at first, and Infinity for no more. It changes only in `tick` and `reconfigure`. */
  readonly nextTick: number;
  /** The ports whose readings are read just before each tick. */
  readonly watched: readonly number[];
  /** What it holds on this thread that can grow without bound. A run is stopped before they outgrow memory. */
  readonly openConnections?: number;
  readonly heldPackets?: number;
  tick(now: number): void;
  /** A link's rate, buffer or state has changed, and perhaps the port table's `routing`. */
  reconfigure(now: number): void;
  /** Brings the counters, and any feeds that lag, up to `now`. Called at each sample time, the warmup and the end. */
  settle?(now: number): void;
  /** Does the same where that changes nothing but the counters. It is left out when nobody will read them. */
  count?(now: number): void;
  report(): EngineReport;
}

export interface EngineReport {
  /** Units of work apart from the scheduler's timers, such as steps or solves. */
  readonly events: number;
  /** Counts that are equal in equal runs. They appear in the result's `diagnostics`, under the engine's name. */
  readonly diagnostics?: Record<string, number>;
  /** Seconds by part. They appear in the result's `cost.phases`. */
  readonly phases?: Record<string, number>;
}
