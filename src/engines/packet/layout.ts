import type { Tournament } from '../../kernel/tournament.js';
import type { PortTable } from '../../link/port-table.js';
import { EngineKind } from '../../link/usage.js';
import type { Assignment } from '../engine.js';
import { DelayLine } from './delay-line.js';
import { Emitter } from './emitter.js';
import { markExpress } from './express.js';
import { PacketNode, Workbench } from './node.js';
import type { PacketPool } from './packets.js';
import { Source } from './source.js';
import { HERE, Wire } from './wire.js';

/** The nodes, wires and sources of a run, joined up. Every thread has them all, and runs those of its own nodes. */
export class PacketLayout {
  readonly nodes: readonly PacketNode[];
  readonly bench = new Workbench();
  /** By port. */
  readonly wires: readonly Wire[];
  /** By `id`. */
  readonly sources: Source[] = [];
  readonly delayLines: DelayLine[] = [];

  constructor(
    groups: readonly Assignment[],
    private readonly portTable: PortTable,
    agenda: Tournament,
    private readonly packets: PacketPool,
  ) {
    const { scenario } = portTable.network;
    this.nodes = scenario.nodes.map((_, node) => new PacketNode(node, agenda, this.bench));
    const { store } = this.bench;
    this.wires = scenario.links.map(
      ({ delay, to }, port) =>
        new Wire(port, delay, this.nodes[to], this.threadOf(to), portTable.ports[port].plainBacklog, store),
    );
    for (const group of groups) this.addSources(group);
    markExpress(this.sources, portTable, this.wires);
    for (const wire of this.wires) {
      if (!this.isUsed(wire)) continue;
      if (portTable.ports[wire.id].worksAhead) this.nodes[scenario.links[wire.id].from].addBatch(wire);
      if (wire.express) continue;
      wire.node.addWire(wire);
      wire.relays = wire.plainBacklog !== undefined && wire.thread === HERE;
    }
    for (const line of this.delayLines) if (!line.express) line.node.addFeed(line);
    for (const source of this.sources) {
      if (source.delayLine || !this.sendsHere(source)) continue;
      this.nodes[source.demand.from[source.pair]].addFeed(new Emitter(source, packets));
    }
    for (const [port, timer] of portTable.timers) timer.scheduler = this.nodes[scenario.links[port].from].scheduler;
    for (const node of this.nodes) node.open();
  }

  isUsed({ id }: Wire): boolean {
    return (this.portTable.usage.users[id] & EngineKind.Packet) !== 0;
  }

  sendsHere({ demand, pair }: Source): boolean {
    return this.threadOf(demand.from[pair]) === HERE;
  }

  private threadOf(node: number): number {
    const { division } = this.portTable.options;
    return !division || division.parts[node] === division.communicator.index ? HERE : division.parts[node];
  }

  private addSources({ demand, counters }: Assignment): void {
    const { flows, type } = demand.group;
    for (let pair = 0; pair < demand.pairCount; pair++) {
      const [from, to] = [this.nodes[demand.from[pair]], this.nodes[demand.to[pair]]];
      const line = type === 'tcp' ? new DelayLine(from, this.packets.all) : undefined;
      if (line) this.delayLines.push(line);
      for (let row = pair * flows; row < (pair + 1) * flows; row++) {
        const source = new Source(this.sources.length, demand, counters, row, from.scheduler, to.scheduler);
        source.delayLine = line;
        this.sources.push(source);
      }
    }
  }
}
