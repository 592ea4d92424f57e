import { HEADER_BYTES, type Scenario } from '../../scenario/types.js';
import { Column } from '../flow-counters.js';
import type { FlowGroup, GroupContext } from './group.js';
import { END } from './hop-table.js';
import type { TrainSink } from './ports/train-port.js';
import { NO_HOP, type ReturnPaths } from './return-paths.js';
import { Note } from './tcp/connection-table.js';
import { INSTANT, type Train, TrainFlag } from './train.js';

/** Carries the trains that leave a port to the next one, or past the receiver and back, and counts what becomes of them. */
export class Wires implements TrainSink {
  /** Trains that have crossed a link. */
  crossings = 0;
  /** Segments that have reached their receiver, and by port those whose ACKs found a long queue there. */
  returned = -0;
  readonly metLongQueue: Float64Array;
  private readonly delays: Float64Array;

  constructor(
    private readonly context: GroupContext,
    private readonly returnPaths: ReturnPaths,
    private readonly groups: readonly FlowGroup[],
    private readonly scenario: Scenario,
  ) {
    this.metLongQueue = new Float64Array(scenario.links.length);
    this.delays = Float64Array.from(scenario.links, ({ delay }) => delay);
  }

  take(port: number, train: Train): void {
    if (train.flags & TrainFlag.Lost) {
      this.lose(port, train, train.count);
      return;
    }
    const { hops, transit } = this.context;
    const delay = this.delays[port];
    this.crossings++;
    train.resetSpacing();
    if (train.flags & TrainFlag.Acks) {
      this.resumeReturn(train);
      return;
    }
    train.delay += delay;
    if (hops.entries[train.hop + 1] === END) {
      this.turnBack(port, train);
      return;
    }
    const padded = hops.paddedDelays[port];
    train.first += padded;
    train.last += padded;
    train.lag += padded - delay;
    train.hop++;
    transit.put(train);
  }

  /** Counts a train's segments as delivered, unless they have been. */
  deliver(train: Train): FlowGroup {
    const group = this.groupOf(train);
    if (train.flags & (TrainFlag.Syn | TrainFlag.Acks)) return group;
    const { counters } = group;
    const row = group.rowOf(train.connection);
    counters.add(row, Column.Delivered, train.bytes(this.scenario.packetSize));
    counters.add(row, Column.DelaySum, train.count * train.delay);
    counters.add(row, Column.DelayWeight, train.count);
    counters.delays.add(train.delay, train.first >= this.scenario.warmup ? train.count : 0);
    return group;
  }

  /** Loses the last `count` segments of a train. */
  lose(port: number, train: Train, count: number): void {
    const { packetSize, warmup } = this.scenario;
    if (!(train.flags & TrainFlag.Syn)) {
      const group = this.groupOf(train);
      const row = group.rowOf(train.connection);
      const bytes = (count - 1) * packetSize + train.lastSize;
      group.counters.add(row, Column.Dropped, bytes);
      if (this.context.clock.start > warmup) group.counters.addLoss(row, port, bytes);
    }
    this.context.table.release(train.connection, count);
  }

  /** Loses the segments in transit that have not reached the far end of a link which has failed. */
  cut(hasFailed: (port: number) => boolean, now: number): void {
    const { hops, transit, table } = this.context;
    transit.forEach((train) => {
      const returning = (train.flags & TrainFlag.Returning) !== 0;
      const port = hops.portBefore(returning ? train.hop + 1 : train.hop);
      if (port < 0 || !hasFailed(port) || train.flags & TrainFlag.Acks) return;
      const through = this.countThrough(train, now);
      if (through === train.count) return;
      // Later ACKs need not wait for those that will never come.
      if (returning) table.setLastAck(train.connection, Math.min(table.lastAck(train.connection), now + train.lag));
      this.lose(port, train, train.count - through);
      if (through > 0) train.last = train.first + ((train.last - train.first) * (through - 1)) / (train.count - 1);
      train.lastSize = this.scenario.packetSize;
      train.count = through;
    });
  }

  /** The segments of a train in transit that have truly come off their last link before `now`. */
  countThrough({ first, last, lag, count }: Train, now: number): number {
    if (last - lag < now) return count;
    return first - lag >= now ? 0 : Math.ceil(((now + lag - first) / (last - first)) * (count - 1)) | 0;
  }

  groupOf(train: Train): FlowGroup {
    return this.groups[this.context.table.get(train.connection, Note.Group)];
  }

  /** A train has left its last port. */
  private turnBack(port: number, train: Train): void {
    const { table, hops } = this.context;
    const { returnPaths } = this;
    const { connection, count } = train;
    const isData = !(train.flags & TrainFlag.Syn);
    // Segments in order draw an ACK for every two. That those after a gap draw one each is known only for the first.
    const inOrder = isData && train.sequence === table.get(connection, Note.Expected);
    const halfAcked = inOrder && train.sequence >= this.groupOf(train).delaysAcksFrom;
    if (isData) table.set(connection, Note.Expected, train.sequence + count);
    // ACKs must not overtake those that are still in a queue, so they follow them.
    const usedQueue = table.get(connection, Note.AcksQueued) > 0 ? table.get(connection, Note.AckQueue) : END;
    let hop = returnPaths.longestHop(train, usedQueue);
    this.returned += count;
    if (hop !== NO_HOP) {
      this.metLongQueue[hops.portOf[hops.entries[hop]]] += count;
      if (returnPaths.unordered[hops.entries[hop]]) hop = NO_HOP;
    }
    const toReceiver = this.delays[port] - train.lag;
    returnPaths.sendBack(train, halfAcked, hop);
    const back = train.lag;
    if (hop === NO_HOP) {
      train.first += toReceiver + back;
      train.last += toReceiver + back;
      this.sendHome(train);
      return;
    }
    this.deliver(train);
    train.flags = (train.flags & ~TrainFlag.Burst) | TrainFlag.Acks | (halfAcked ? TrainFlag.HalfAcked : 0);
    train.delay += back;
    this.sendToQueue(train, hop, toReceiver, back);
  }

  /** Files a train's ACKs for a hop of the way back: at their true time, unless that leaves no tick before or after. */
  private sendToQueue(train: Train, hop: number, toReceiver: number, back: number): void {
    const { table, transit, hops, clock } = this.context;
    const { returnPaths } = this;
    const latest = toReceiver + returnPaths.delayBefore(train, Infinity) - clock.tickLength;
    const wanted = Math.min(toReceiver + returnPaths.delayBefore(train, hop), latest);
    const shift = Math.max(wanted, clock.tickLength, clock.start - train.first);
    train.first += shift;
    train.last += shift;
    train.lag = shift - toReceiver - back;
    train.hop = hop;
    train.lastSize = HEADER_BYTES;
    table.set(train.connection, Note.AckQueue, hops.entries[hop]);
    table.add(train.connection, Note.AcksQueued, train.count);
    transit.put(train);
  }

  /** Files a train for its sender, behind the connection's earlier ones. */
  private sendHome(train: Train): void {
    const { table, transit, hops, clock } = this.context;
    const { connection } = train;
    train.first = Math.max(train.first, table.lastAck(connection) + INSTANT, clock.start);
    train.last = Math.max(train.last, train.first + (train.count - 1) * INSTANT);
    train.flags |= TrainFlag.Returning;
    table.setLastAck(connection, train.last);
    if (!transit.join(table.get(connection, Note.Returning), train, hops))
      table.set(connection, Note.Returning, transit.put(train));
  }

  /** A train's ACKs have left the queue that they crossed themselves. */
  private resumeReturn(train: Train): void {
    train.first -= train.lag;
    train.last -= train.lag;
    this.context.table.add(train.connection, Note.AcksQueued, -train.count);
    if (train.flags & TrainFlag.Unheard) train.ackSurvival = 0;
    train.flags &= ~TrainFlag.HalfAcked;
    train.lag = 0;
    this.sendHome(train);
  }
}
