import { FLOAT_ZERO } from '../../../kernel/float.js';
import type { Random } from '../../../kernel/random.js';
import type { Timer, TimerHandler } from '../../../kernel/scheduler.js';
import { TimerKeys } from '../../../kernel/timer-keys.js';
import { HEADER_BYTES, type TcpGroup, type TcpSettings } from '../../../scenario/types.js';
import { REDRAW } from '../../../tcp/send-delay.js';
import type { Demand } from '../../../topology/demand.js';
import { pathOf } from '../../../topology/paths.js';
import { createTransfers, type Transfers } from '../../../traffic/transfers.js';
import { Column } from '../../flow-counters.js';
import { NormalisedTimes } from '../../normalised-times.js';
import { Flag, type Packet } from '../packets.js';
import type { Carrier, Ends, Source } from '../source.js';
import { type Ack, SACK_BLOCK_BYTES } from './ack.js';
import { Receiver, type ReceiverHost, type ReceiverStyle } from './receiver.js';
import type { Sender, SenderHost } from './sender.js';
import type { Variant } from './variants.js';

/** Timer keys of one source: its own, and three for each connection that is open at once. */
const KEYS = 2 ** 29;

/**
 * One TCP source: it opens connections as its transfers start, turns their segments and ACKs into packets, and keeps
 * their figures. A closed connection's slot is used again; a serial number tells its stray packets apart.
 */
export class TcpSource implements Ends, SenderHost, ReceiverHost {
  readonly settings: TcpSettings;
  readonly segmentBytes: number;
  readonly receiverStyle: ReceiverStyle;
  /** The flags of every packet. RFC 8257, section 3.6, lets queues mark DCTCP's SYNs and ACKs, rather than drop them. */
  private readonly commonFlags: number;
  private readonly demand: Demand<TcpGroup>;
  private readonly senders: Sender[] = [];
  private readonly spare: Sender[] = [];
  private readonly receivers: Receiver[] = [];
  private readonly timer: Timer;
  private readonly jitter: number;
  private readonly normalised: NormalisedTimes | undefined;
  private delays!: Random;
  private controlDraws: Random | undefined = undefined;
  private transfers!: Transfers;
  private sendDelay = FLOAT_ZERO;
  private serial = 0;
  /** Of the open connections: how many have a round trip, and its sum; and the areas of those up to `countedAt`. */
  private rttCount = 0;
  private rttSum = FLOAT_ZERO;
  private countedAt = FLOAT_ZERO;
  private rttArea = FLOAT_ZERO;
  private rttTime = FLOAT_ZERO;
  private activeArea = FLOAT_ZERO;

  constructor(
    private readonly carrier: Carrier,
    private readonly source: Source,
    private readonly variant: Variant,
    /** One for receivers to fill in, and one for senders to read: a segment may be answered before `transmit` returns. */
    readonly ack: Ack,
    private readonly arrivedAck: Ack,
  ) {
    this.demand = source.demand as Demand<TcpGroup>;
    const { group, scenario, routes } = this.demand;
    this.settings = group.tcp;
    this.segmentBytes = scenario.packetSize - HEADER_BYTES;
    this.receiverStyle = variant.receiverStyle;
    this.commonFlags = group.tcp.ecn && variant.receiverStyle.exactEcho ? Flag.EcnCapable : 0;
    this.timer = source.senderClock.timer(this.key(0), this);
    const slowest = Array.from(pathOf(routes[0].forward, this.demand.branches.firstOf(source.pair))).reduce(
      (least, port) =>
        scenario.links[port].rate.reduce((low, { value }) => (value > 0 ? Math.min(low, value) : low), least),
      Infinity,
    );
    this.jitter = group.tcp.jitter ?? (8 * scenario.packetSize) / slowest;
    this.normalised = NormalisedTimes.of(this.demand, source.pair);
  }

  get openCount(): number {
    return this.senders.length - this.spare.length;
  }

  /** Called at time 0, on the sender's thread only. */
  start(): void {
    this.delays = this.demand.stream(this.source.row, 'jitter');
    this.sendDelay = this.jitter * this.delays();
    this.transfers = createTransfers(this.demand, this.source.row);
    this.awaitTransfer(0);
  }

  /** A transfer is due, or an endless flow's time is up. */
  expire(now: number): void {
    const { group, scenario } = this.demand;
    if (now >= group.stop) {
      this.senders[0].now = now;
      this.senders[0].finish();
      return;
    }
    this.countUntil(now);
    if (this.spare.length === 0) {
      this.senders.push(this.variant.createSender(this, this.senders.length));
      this.spare.push(this.senders[this.senders.length - 1]);
    }
    const sender = this.spare.pop() as Sender;
    sender.serial = ++this.serial;
    if (group.size && now >= scenario.warmup) this.count(Column.Started, 1);
    const { size } = this.transfers;
    sender.fullSegments = Math.floor(size / this.segmentBytes);
    sender.remainder = (size % this.segmentBytes) | 0;
    sender.now = now;
    this.normalised?.open(sender.slot, now);
    sender.open(Math.ceil(size / this.segmentBytes));
    if (group.arrivals !== undefined) this.awaitTransfer(now);
    else if (!group.size && group.stop < scenario.duration) this.timer.set(group.stop);
  }

  /** Writes the sender's figures at `now` into the counters. */
  book(now: number): void {
    const { counters, row } = this.source;
    const span = now - this.countedAt;
    let windows = 0;
    for (const sender of this.senders) if (sender.isOpen) windows += sender.cwnd;
    counters.set(row, Column.Active, this.openCount);
    counters.set(row, Column.WindowSum, windows);
    counters.set(row, Column.RttArea, this.rttArea + this.rttSum * span);
    counters.set(row, Column.RttTime, this.rttTime + this.rttCount * span);
    counters.set(row, Column.ActiveArea, this.activeArea + this.openCount * span);
  }

  createTimer(sender: Sender): Timer {
    return this.source.senderClock.timer(this.key(3 * sender.slot + 1), sender);
  }

  createPacingTimer(sender: Sender, handler: TimerHandler): Timer {
    return this.source.senderClock.timer(this.key(3 * sender.slot + 2), handler);
  }

  createAckTimer(receiver: Receiver): Timer {
    return this.source.receiverClock.timer(this.key(3 * receiver.slot + 3), receiver);
  }

  transmit(sender: Sender, sequence: number, flags: number, repeated: boolean): void {
    const { source } = this;
    const payload = flags & Flag.Data ? (sequence < sender.fullSegments ? this.segmentBytes : sender.remainder) : 0;
    const packet = this.pack(sender.slot, sender.serial, sequence, flags, HEADER_BYTES + payload);
    if (flags & Flag.Data) source.offered += packet.size;
    if (repeated) this.count(Column.Retransmissions, 1);
    packet.arrival = packet.sentAt = sender.now + this.sendDelay;
    this.carrier.sendThere(source, packet);
  }

  receiveForward({ slot, serial, flags, sequence, size, sentAt, arrival }: Packet): void {
    while (this.receivers.length <= slot) this.receivers.push(new Receiver(this, this.receivers.length));
    const receiver = this.receivers[slot];
    if (serial < receiver.serial) return;
    if (serial > receiver.serial) receiver.reset(serial);
    receiver.now = arrival;
    receiver.echoedTime = sentAt;
    if (flags & Flag.Syn) this.sendBack(receiver, this.pack(slot, serial, 0, Flag.Syn | Flag.Ack, HEADER_BYTES));
    else if (flags & Flag.Data) receiver.receive(sequence, size - HEADER_BYTES, flags);
  }

  acknowledge(receiver: Receiver): void {
    const { slot, serial } = receiver;
    const { next, echo, blockCount, blocks } = this.ack;
    const packet = this.pack(
      slot,
      serial,
      next,
      Flag.Ack | (echo ? Flag.EcnEcho : 0),
      HEADER_BYTES + SACK_BLOCK_BYTES * blockCount,
    );
    for (let i = 0; i < 2 * blockCount; i++) packet.sackEdges[i] = blocks[i] - next;
    this.sendBack(receiver, packet);
  }

  receiveBack(packet: Packet): void {
    const ack = this.arrivedAck;
    const sender = this.senders[packet.slot];
    if (!sender.isOpen || sender.serial !== packet.serial) return;
    sender.now = packet.arrival;
    this.measure(sender, packet);
    if (packet.flags & Flag.Syn) {
      sender.receiveSynAck();
      return;
    }
    ack.next = packet.sequence;
    ack.echoedTime = packet.sentAt;
    ack.echo = (packet.flags & Flag.EcnEcho) !== 0;
    ack.blockCount = packet.sackEdgeCount >> 1;
    for (let i = 0; i < 2 * ack.blockCount; i++) ack.blocks[i] = ack.next + packet.sackEdges[i];
    sender.receiveAck(ack);
  }

  deliver(bytes: number): void {
    this.source.payload += bytes;
  }

  random(): number {
    this.controlDraws ??= this.demand.stream(this.source.row, 'congestion control');
    return this.controlDraws();
  }

  roundEnded(): void {
    if (this.delays() < REDRAW) this.sendDelay = this.jitter * this.delays();
  }

  timedOut(): void {
    this.count(Column.Timeouts, 1);
  }

  closed(sender: Sender): void {
    const { now } = sender;
    const { group, scenario } = this.demand;
    this.countUntil(now);
    if (sender.latestRtt > 0) this.rttSum = --this.rttCount > 0 ? this.rttSum - sender.latestRtt : 0;
    this.spare.push(sender);
    if (group.size && sender.openedAt >= scenario.warmup) {
      this.count(Column.Completions, 1);
      this.count(Column.CompletionSum, now - sender.openedAt);
      this.source.counters.completions.add(now - sender.openedAt);
      if (this.normalised)
        this.source.counters.normalised.add(this.normalised.normalise(sender.slot, now - sender.openedAt));
    }
    if (group.arrivals === undefined) this.awaitTransfer(now);
  }

  private awaitTransfer(now: number): void {
    if (this.transfers.next(now)) this.timer.set(this.transfers.time);
  }

  private pack(slot: number, serial: number, sequence: number, flags: number, size: number): Packet {
    const packet = this.carrier.packets.take();
    packet.size = size;
    packet.flags = flags | this.commonFlags;
    packet.slot = slot;
    packet.serial = serial;
    packet.sequence = sequence;
    return packet;
  }

  /** Every ACK measures the round trip of the last segment to arrive before it. The timeout takes its own samples. */
  private measure(sender: Sender, { arrival, sentAt }: Packet): void {
    const rtt = arrival - sentAt;
    this.countUntil(arrival);
    if (sender.latestRtt === 0) this.rttCount++;
    this.rttSum += rtt - sender.latestRtt;
    sender.latestRtt = rtt;
    this.normalised?.hear(sender.slot, arrival, rtt);
  }

  private sendBack(receiver: Receiver, packet: Packet): void {
    packet.sentAt = receiver.echoedTime;
    packet.arrival = receiver.now;
    this.carrier.sendBack(this.source, packet);
  }

  private countUntil(now: number): void {
    const span = now - this.countedAt;
    this.rttArea += this.rttSum * span;
    this.rttTime += this.rttCount * span;
    this.activeArea += (this.senders.length - this.spare.length) * span;
    this.countedAt = now;
  }

  private count(column: Column, amount: number): void {
    this.source.counters.add(this.source.row, column, amount);
  }

  private key(offset: number): number {
    return TimerKeys.Tcp + this.source.id * KEYS + offset;
  }
}
