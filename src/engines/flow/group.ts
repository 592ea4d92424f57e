import { InputError } from '../../kernel/input-error.js';
import { stream } from '../../kernel/random.js';
import { Xoroshiro } from '../../kernel/xoroshiro.js';
import { HEADER_BYTES, type TcpGroup, type TcpSettings } from '../../scenario/types.js';
import { REDRAW } from '../../tcp/send-delay.js';
import type { TcpVariant } from '../../tcp/variants.js';
import type { Demand } from '../../topology/demand.js';
import type { Assignment } from '../engine.js';
import { Column, type FlowCounters } from '../flow-counters.js';
import { NormalisedTimes } from '../normalised-times.js';
import type { Alarms } from './alarms.js';
import type { Clock } from './clock.js';
import { END, type HopTable } from './hop-table.js';
import { Level, Levels } from './levels.js';
import { Sources } from './sources.js';
import { Connection, State } from './tcp/connection.js';
import { type ConnectionTable, Note } from './tcp/connection-table.js';
import { createSender } from './tcp/create-sender.js';
import type { Sender, SenderHost } from './tcp/sender.js';
import { NONE } from './timing-wheel.js';
import { INSTANT, Train, TrainFlag } from './train.js';
import type { Transit } from './transit.js';

/** Segments are numbered in 31 bits, with room for a window beyond the last. */
const MOST_SEGMENTS = 2 ** 31 - 2 ** 27;

/** What the groups of one run share. */
export interface GroupContext {
  readonly clock: Clock;
  readonly hops: HopTable;
  readonly table: ConnectionTable;
  readonly transit: Transit;
  /** Their owners are connections. */
  readonly timers: Alarms;
  /** Their owners are sources, numbered through all groups. */
  readonly starts: Alarms;
}

/** One group's connections: it opens them as its transfers start, makes trains of what they send, and keeps count. */
export class FlowGroup implements SenderHost {
  readonly demand: Demand<TcpGroup>;
  readonly counters: FlowCounters;
  readonly settings: TcpSettings;
  readonly connection: Connection;
  readonly random: Xoroshiro;
  readonly levels: Levels;
  openCount = 0;
  private readonly sender: Sender;
  private readonly sources: Sources;
  private readonly packetSize: number;
  /** By pair, in a replica that needs them. */
  private readonly normalised: readonly (NormalisedTimes | undefined)[] | undefined;
  /** When its endless flows stop sending. */
  private readonly stop: number;
  /** The train that is being put together, if its `count` is above 0, and the segments that are to join it. */
  private readonly outgoing = new Train(NONE);
  private readonly piece = new Train(NONE);
  /** Of the connection that is loaded: its row, its first hop, and its window and payload as they were. */
  private row = 0;
  private firstHop = 0;
  private windowBefore = 0.5;
  private receivedBefore = 0;
  /** The flags that its trains get from the one that they answer. */
  private passedOn = 0;

  constructor(
    private readonly context: GroupContext,
    { demand, counters }: Assignment<TcpGroup>,
    variant: TcpVariant,
    private readonly index: number,
    /** The number of its first source, through all groups. */
    readonly firstSource: number,
  ) {
    const { group, scenario } = demand;
    this.demand = demand;
    this.counters = counters;
    this.settings = group.tcp;
    this.packetSize = scenario.packetSize;
    this.stop = group.size || group.stop >= scenario.duration ? Infinity : group.stop;
    this.connection = new Connection(context.table);
    this.random = Xoroshiro.seededBy(stream(scenario.seed, group.alias ?? group.name, 'flow'));
    this.levels = new Levels(counters);
    this.sources = new Sources(demand);
    this.normalised = scenario.replica && Array.from(demand.from, (_, pair) => NormalisedTimes.of(demand, pair));
    this.sender = createSender(variant, this);
    for (let source = 0; source < demand.sourceCount; source++) this.awaitTransfer(source, 0);
  }

  /** The receiver acknowledges each segment below this at once. */
  get delaysAcksFrom(): number {
    return this.sender.delaysAcksFrom;
  }

  rowOf(connection: number): number {
    return this.counters.rows > 1 ? this.context.table.get(connection, Note.Source) : 0;
  }

  /** A source's transfer is due. */
  start(source: number, now: number): void {
    const { connection: c, sender, packetSize } = this;
    const { group, scenario } = this.demand;
    const size = this.sources.sizeOf(source);
    const segments = Math.ceil(size / (packetSize - HEADER_BYTES));
    c.id = this.context.table.allocate(this.index, source);
    c.branch = this.sources.branchOf(source);
    c.total = Math.min(segments, MOST_SEGMENTS) | 0;
    c.lastSize =
      segments < MOST_SEGMENTS ? (size - (segments - 1) * (packetSize - HEADER_BYTES) + HEADER_BYTES) | 0 : packetSize;
    c.cwnd = c.received = c.latestRtt = c.lastSent = 0;
    c.alarm = this.context.table.alarm(c.id);
    c.scoreboard = undefined;
    this.begin();
    this.drawSendDelay();
    this.openCount++;
    this.levels.change(this.row, Level.Open, 1, now);
    if (group.size && now >= scenario.warmup) this.counters.add(this.row, Column.Started, 1);
    this.normalisedTimes()?.open(c.id, now);
    sender.now = now;
    sender.open();
    this.end();
    if (group.arrivals !== undefined) this.awaitTransfer(source, now);
  }

  /** A train's ACKs reach the sender. */
  receive(train: Train): void {
    const { connection: c, sender, context } = this;
    c.load(train.connection);
    if (c.is(State.Open)) {
      this.begin();
      if (train.flags & TrainFlag.MetStanding) this.passedOn = TrainFlag.AfterStanding;
      sender.now = train.first;
      if (sender.now >= this.stop) sender.finish();
      sender.runTimers();
      if (train.ackSurvival > 0 && c.is(State.Open)) this.measure(train);
      sender.tolerance = context.hops.tolerance(train.hop, train.flags);
      sender.receive(train);
      this.end();
    }
    context.table.release(train.connection, train.count);
  }

  /** An alarm goes off. It counts only if it is the one that the connection last set. */
  wake(id: number, time: number): void {
    const { connection: c } = this;
    const { table } = this.context;
    if (table.alarm(id) !== time) return;
    table.clearAlarm(id);
    c.load(id);
    if (!c.is(State.Open)) return;
    this.begin();
    this.sender.now = time;
    if (time >= this.stop) this.sender.finish();
    if (c.is(State.Open)) {
      this.sender.now = this.context.clock.end;
      this.sender.runTimers();
    }
    this.end();
  }

  transmit(sequence: number, count: number, flags: number, first: number, last: number): void {
    const { connection: c, outgoing } = this;
    const piece = outgoing.count > 0 ? this.piece : outgoing;
    piece.first = Math.max(first + c.sendDelay, c.lastSent + INSTANT);
    piece.last = c.lastSent = Math.max(last + c.sendDelay, piece.first + (count - 1) * INSTANT);
    piece.sequence = sequence;
    piece.count = count;
    piece.flags = flags | this.passedOn;
    piece.lastSize = flags & TrainFlag.Syn ? HEADER_BYTES : sequence + count === c.total ? c.lastSize : this.packetSize;
    if (flags & TrainFlag.Repeated) this.counters.add(this.row, Column.Retransmissions, count);
    piece.hop = this.firstHop;
    if (piece === outgoing || outgoing.join(piece, this.context.hops)) return;
    this.launch();
    outgoing.copyFront(piece, count);
  }

  roundEnded(): void {
    if (this.random.uniform() < REDRAW) this.drawSendDelay();
  }

  ackWaited(now: number): void {
    this.noteRtt(this.connection.latestRtt + this.settings.ackDelay, now);
  }

  timedOut(): void {
    this.counters.add(this.row, Column.Timeouts, 1);
  }

  private begin(): void {
    const { connection: c } = this;
    this.row = this.rowOf(c.id);
    this.firstHop = this.context.hops.firstHop(this.demand, c.branch);
    this.windowBefore = c.cwnd;
    this.passedOn = 0;
    this.receivedBefore = c.received;
  }

  private end(): void {
    const { connection: c, row, packetSize } = this;
    if (this.outgoing.count > 0) this.launch();
    if (c.received > this.receivedBefore) {
      const shortfall = c.received === c.total ? packetSize - c.lastSize : 0;
      const payload = (c.received - this.receivedBefore) * (packetSize - HEADER_BYTES) - shortfall;
      this.counters.add(row, Column.Payload, payload);
    }
    const isOpen = c.is(State.Open);
    this.levels.change(row, Level.Window, (isOpen ? c.cwnd : 0) - this.windowBefore, 0);
    const due = Math.min(c.deadline, c.ackDue);
    if (!isOpen) this.close();
    else if (due < c.alarm) {
      // The first round trip will bring the initial deadline forward, so the alarm is set for that at once.
      c.alarm = c.latestRtt === 0 && c.timeouts === 0 ? Math.min(due, c.openedAt + this.settings.minRto) : due;
      if (c.alarm < this.context.clock.end) c.alarm = due;
      this.context.timers.set(c.alarm, c.id);
    }
    c.store();
    if (!isOpen) this.context.table.release(c.id, 1);
  }

  private launch(): void {
    const { outgoing, context, counters, row } = this;
    const bytes = outgoing.flags & TrainFlag.Syn ? 0 : outgoing.bytes(this.packetSize);
    counters.add(row, Column.Offered, bytes);
    if (context.hops.entries[this.firstHop] === END) counters.add(row, Column.Dropped, bytes);
    else {
      outgoing.connection = this.connection.id;
      context.table.add(outgoing.connection, Note.Holds, outgoing.count);
      context.transit.put(outgoing);
    }
    outgoing.count = 0;
    outgoing.resetSpacing();
  }

  private close(): void {
    const { connection: c, row, levels, counters } = this;
    const { group, scenario } = this.demand;
    const { now } = this.sender;
    if (c.total === MOST_SEGMENTS) {
      const most = MOST_SEGMENTS.toLocaleString('en-US');
      throw new InputError(`traffic.${group.name}: at flow fidelity a connection carries at most ${most} segments`);
    }
    c.scoreboard = undefined;
    this.openCount--;
    levels.change(row, Level.Open, -1, now);
    if (c.latestRtt > 0) levels.change(row, Level.Timed, -1, now);
    levels.change(row, Level.Rtt, -c.latestRtt, now);
    if (group.size && c.openedAt >= scenario.warmup && now < scenario.duration) {
      counters.add(row, Column.Completions, 1);
      counters.add(row, Column.CompletionSum, now - c.openedAt);
      counters.completions.add(now - c.openedAt);
      const times = this.normalisedTimes();
      if (times) counters.normalised.add(times.normalise(c.id, now - c.openedAt));
    }
    if (group.think) this.awaitTransfer(this.context.table.get(c.id, Note.Source), now);
  }

  /** Every train measures the round trip of its segments. The timeout still goes by Karn's rule. */
  private measure({ first, last, delay, lag }: Train): void {
    this.noteRtt(delay + lag, first);
    this.normalisedTimes()?.hear(this.connection.id, last, delay + lag);
  }

  private noteRtt(seconds: number, now: number): void {
    const { connection: c, levels, row } = this;
    // The record keeps it as a float, and the sums must take away exactly what they added.
    const rtt = Math.fround(seconds);
    if (c.latestRtt === 0) levels.change(row, Level.Timed, 1, now);
    levels.change(row, Level.Rtt, rtt - c.latestRtt, now);
    c.latestRtt = rtt;
    this.normalisedTimes()?.hear(c.id, now, rtt);
  }

  private normalisedTimes(): NormalisedTimes | undefined {
    return this.normalised?.[this.demand.branches.pairOf(this.connection.branch)];
  }

  private drawSendDelay(): void {
    const jitter = this.settings.jitter ?? this.context.hops.packetTimes[this.firstHop];
    this.connection.sendDelay = jitter * this.random.uniform();
  }

  private awaitTransfer(source: number, now: number): void {
    const time = this.sources.next(source, now);
    if (time < Infinity) this.context.starts.set(time, this.firstSource + source);
  }
}
