import { COLUMN_COUNT, type Column, type FlowCounters } from '../engines/flow-counters.js';
import type { Communicator } from '../kernel/communicator.js';
import type { PortTable } from '../link/port-table.js';

/** A port's figures in a snapshot. All are totals from time 0, except the last two. */
export const enum LinkColumn {
  Arrived = 0,
  Lost = 1,
  Marked = 2,
  Sent = 3,
  QueueArea = 4,
  Queue = 5,
  Peak = 6,
}
const LINK_COLUMNS = 7;

/** Which of a run's figures this thread answers for. */
export interface Share {
  readonly communicator: Communicator;
  hasPort(port: number): boolean;
  hasGroup(group: number): boolean;
}

/** How much a snapshot takes. Each level has all that the one before has. */
export const enum Depth {
  /** The ports' totals, which every run needs for their peaks. */
  Ports = 0,
  /** And the groups' counters. */
  Groups = 1,
  /** The ports are first carried on to the present. That changes their draws, so a sample must not. */
  Exact = 2,
}

/** All the totals of a run at one time. Every figure of a result is the difference of two snapshots. */
export class Snapshot {
  time = 0;
  depth: Depth = Depth.Exact;
  private readonly values: Float64Array;
  /** The first of those: all that are the ports'. */
  private readonly portValues: Float64Array;
  /** Where each group's rows start. Its sums stand before them. */
  private readonly starts: number[] = [];

  constructor(
    private readonly portTable: PortTable,
    private readonly allCounters: readonly FlowCounters[],
  ) {
    let length = portTable.ports.length * LINK_COLUMNS;
    for (const { cells } of allCounters) {
      this.starts.push(length + COLUMN_COUNT);
      length += COLUMN_COUNT + cells.length;
    }
    this.values = new Float64Array(length);
    this.portValues = this.values.subarray(0, portTable.ports.length * LINK_COLUMNS);
  }

  take(now: number, share: Share, depth: Depth): void {
    this.time = now;
    this.depth = depth;
    this.taken.fill(0);
    this.takePorts(share);
    if (depth > Depth.Ports) this.takeGroups(share);
    share.communicator.sum(this.taken);
    if (depth > Depth.Ports) this.sumRows();
  }

  copy(other: Snapshot): void {
    this.time = other.time;
    this.depth = other.depth;
    this.values.set(other.taken);
  }

  link(port: number, column: LinkColumn): number {
    return this.values[port * LINK_COLUMNS + column];
  }

  /** One row of a group's counters, or with −1 the sum of all. */
  cell(group: number, row: number, column: Column): number {
    return this.values[this.starts[group] + row * COLUMN_COUNT + column];
  }

  private get taken(): Float64Array {
    return this.depth === Depth.Ports ? this.portValues : this.values;
  }

  private takePorts(share: Share): void {
    const { values, portTable, time } = this;
    const exact = this.depth === Depth.Exact;
    for (let index = 0, at = 0; index < portTable.ports.length; index++, at += LINK_COLUMNS) {
      const port = portTable.ports[index];
      if (!portTable.owns(index) || portTable.usage.users[index] === 0) continue;
      if (exact) port.read(time);
      const totals = exact ? port.totals : port.peek(time);
      if (!share.hasPort(index)) continue;
      values[at + LinkColumn.Arrived] = totals.arrived;
      values[at + LinkColumn.Lost] = totals.lost + totals.lostOnWire;
      values[at + LinkColumn.Marked] = totals.marked;
      values[at + LinkColumn.Sent] = totals.sent;
      values[at + LinkColumn.QueueArea] = totals.queueArea;
      values[at + LinkColumn.Queue] = totals.queue;
      values[at + LinkColumn.Peak] = Math.max(totals.peak, totals.queue);
    }
  }

  private takeGroups(share: Share): void {
    for (const [group, { cells }] of this.allCounters.entries())
      if (share.hasGroup(group)) this.values.set(cells, this.starts[group]);
  }

  private sumRows(): void {
    const { values, starts } = this;
    for (const [group, { cells }] of this.allCounters.entries()) {
      const sums = starts[group] - COLUMN_COUNT;
      for (let row = starts[group], end = row + cells.length; row < end; row += COLUMN_COUNT)
        for (let column = 0; column < COLUMN_COUNT; column++) values[sums + column] += values[row + column];
    }
  }
}
