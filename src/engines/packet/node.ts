import type { Entrant } from '../../kernel/entrant.js';
import { Scheduler } from '../../kernel/scheduler.js';
import { Tournament } from '../../kernel/tournament.js';
import { TypedMinHeap } from '../../kernel/typed-min-heap.js';
import { Batch, IN_TURN } from './batch.js';
import { Word } from './packet-records.js';
import { PacketStore } from './packet-store.js';
import type { Packet, PacketPool } from './packets.js';
import type { RouteTable } from './route-table.js';
import type { Wire } from './wire.js';

/** Gives a node the packets that enter the network there, in order of time. */
export interface Feed extends Entrant {
  rank: number;
  take(): Packet;
}

/** Takes packets through the next step of their routes. */
export interface Forwarder {
  readonly packets: PacketPool;
  readonly routes: RouteTable;
  /** No node may run up to this time. */
  readonly end: number;
  forward(packet: Packet): void;
  /** The same for a new packet, which must first let those that are due at its port go ahead. */
  enter(packet: Packet): void;
  /** Forwards all that are due at a wire's port. */
  sendDue(wire: Wire): void;
}

/** What all nodes share, since one runs at a time. */
export class Workbench {
  readonly store = new PacketStore();
  /** By number. */
  readonly batches = [new Batch(this.store)];
  /** The numbers of the wires that have packets in a node's window, and of the batches that those are dealt to. */
  readonly early: number[] = [];
  readonly awaited: number[] = [];
}

const NO_INPUTS = new Tournament(0);
const NO_FEEDS = new TypedMinHeap(0);

/**
 * The events of one node: packets that arrive on its wires, packets that enter the network at it, and the timers of its
 * ports and connections. At one instant they go in that order, and then by the number of the wire, feed or timer;
 * but a batch's packets reach their port before any that the node makes at that instant.
 *
 * Nodes affect each other only through wires. So the node with the earliest event, at time t, hears nothing new before
 * t plus the least delay of its wires, and runs that window in one go. A first-in, first-out port needs only its own
 * packets in order. So the window's packets are first dealt into batches: one for each such port, and one for the rest.
 * Only that one is run in turn with the feeds and timers. A port's batch is worked off when a new packet comes to the
 * port, and at the end. Such short loops over like packets mispredict fewer branches than one queue of events.
 */
export class PacketNode implements Entrant {
  /** It has no event before this. */
  nextTime = Infinity;
  /** The end of the window that it is running. */
  limit = Infinity;
  readonly scheduler: Scheduler;
  /** Packets that it has taken from wires and feeds. */
  events = 0;
  private readonly wires: Wire[] = [];
  /** The wires of its ports that have batches, by the batch's number less one. */
  private readonly outputs: Wire[] = [];
  private readonly feeds: Feed[] = [];
  private arrivals = NO_INPUTS;
  private entries = NO_FEEDS;
  private lookahead = Infinity;

  constructor(
    readonly rank: number,
    /** The time of each node's next event. */
    private readonly agenda: Tournament,
    private readonly bench: Workbench,
  ) {
    this.scheduler = new Scheduler(() => this.wakeFor(this.scheduler));
  }

  addWire(wire: Wire): void {
    this.lookahead = Math.min(this.lookahead, wire.delay);
    wire.rank = this.wires.push(wire) - 1;
  }

  /** Gives one of its ports a batch. The port must need nothing but its packets in order. */
  addBatch(output: Wire): void {
    output.batchNumber = this.outputs.push(output);
    this.bench.batches[output.batchNumber] ??= new Batch(this.bench.store);
  }

  addFeed(feed: Feed): void {
    feed.rank = this.feeds.push(feed) - 1;
  }

  /** Call once all wires and feeds are added. */
  open(): void {
    if (this.wires.length > 0) this.arrivals = new Tournament(this.wires.length);
    if (this.feeds.length > 0) this.entries = new TypedMinHeap(this.feeds.length);
    for (const feed of this.feeds) if (feed.nextTime < Infinity) this.schedule(feed);
  }

  /** A wire that had no packet has one. */
  expect(wire: Wire): void {
    this.arrivals.advance(wire);
    this.wakeFor(wire);
  }

  /** A wire has lost its packets. The node may then come up on the agenda with nothing to do. */
  forget(wire: Wire): void {
    this.arrivals.set(wire);
  }

  /** A feed that had no packet has one. */
  schedule(feed: Feed): void {
    this.entries.enter(feed);
    this.wakeFor(feed);
  }

  /** Runs the events that are safe and come before `forwarder.end`. Call it only for the first node on the agenda. */
  run(forwarder: Forwarder): void {
    const { outputs } = this;
    const { batches, awaited, store } = this.bench;
    const start = this.nextTime;
    // Sending takes time, so the events of the first instant are safe even where a link has no delay.
    const instant = start * Number.EPSILON + Number.MIN_VALUE;
    this.limit = Math.min(start + Math.max(this.lookahead, instant), forwarder.end);
    const awaitedCount = this.gather(forwarder.routes.batchNumbers);
    for (let i = 0; i < awaitedCount; i++) {
      const batch = batches[awaited[i]];
      if (awaited[i] !== IN_TURN) batch.port = outputs[awaited[i] - 1].id;
      batch.sort();
    }
    this.runInTurn(forwarder);
    for (let i = 0; i < awaitedCount; i++)
      if (batches[awaited[i]].count > 0) forwarder.sendDue(outputs[awaited[i] - 1]);
    store.recycle();
    this.nextTime = Math.min(this.arrivals.firstTime, this.entries.firstTime, this.scheduler.nextTime);
    this.agenda.set(this);
  }

  /** Deals the window's packets from the wires to their batches. Lists those, and gives their number. */
  private gather(batchNumbers: Int32Array): number {
    const { arrivals, limit } = this;
    const { batches, early, awaited, store } = this.bench;
    let awaitedCount = 0;
    for (let i = 0, count = arrivals.listEarly(this, early); i < count; i++) {
      const wire = this.wires[early[i]];
      this.events += wire.count;
      while (wire.nextTime < limit) {
        const record = wire.shift();
        const number = batchNumbers[store.word(record, Word.Hop)];
        const batch = batches[number];
        if (batch.count === 0) awaited[awaitedCount++] = number;
        batch.add(record);
      }
      this.events -= wire.count;
      arrivals.set(wire);
    }
    return awaitedCount;
  }

  private runInTurn(forwarder: Forwarder): void {
    const { entries, scheduler, feeds, limit } = this;
    const { store, batches } = this.bench;
    const inTurn = batches[IN_TURN];
    const { packets } = forwarder;
    for (;;) {
      const arrival = inTurn.nextTime;
      const entry = entries.firstTime;
      const timer = scheduler.nextTime;
      if (arrival <= entry && arrival <= timer && arrival < limit) {
        const packet = packets.take();
        store.unpack(inTurn.take(), packet);
        forwarder.forward(packet);
      } else if (entry <= timer && entry < limit) {
        const feed = feeds[entries.firstSource];
        const packet = feed.take();
        entries.renewFirst(feed);
        this.events++;
        forwarder.enter(packet);
      } else if (timer < limit) scheduler.step();
      else return;
    }
  }

  private wakeFor({ nextTime }: { readonly nextTime: number }): void {
    if (nextTime >= this.nextTime) return;
    this.nextTime = nextTime;
    this.agenda.advance(this);
  }
}
