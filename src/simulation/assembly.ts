import { FluidEngine } from '../engines/continuous-flow/engine.js';
import type { Assignment, Engine, EngineContext } from '../engines/engine.js';
import { EpochEngine } from '../engines/epoch/engine.js';
import { EpochTcpEngine } from '../engines/epoch/tcp/engine.js';
import { FlowEngine } from '../engines/flow/engine.js';
import { FlowCounters } from '../engines/flow-counters.js';
import { FluidTcpEngine } from '../engines/fluid-tcp/engine.js';
import { PacketEngine } from '../engines/packet/engine.js';
import type { PacketChannel } from '../engines/packet/packet-channel.js';
import { ALONE, type Communicator } from '../kernel/communicator.js';
import { Scheduler } from '../kernel/scheduler.js';
import { PortTable } from '../link/port-table.js';
import { EngineKind, engineKindOf } from '../link/usage.js';
import { requireReplayable } from '../scenario/transfer-list.js';
import type { GroupSpec, OpenLoopGroup, Scenario, TcpGroup } from '../scenario/types.js';
import { Network } from '../topology/network.js';
import type { RateSupplier } from '../traffic/rate-bank.js';
import { requireRoom } from './memory.js';
import type { SimulationOptions } from './options.js';
import type { Share } from './snapshot.js';

/**
 * One thread's place in a divided run. With `packets`, the nodes are divided; without, the epoch solver's flows,
 * unless it solves them all and a `supplier` draws their rates.
 */
export interface ThreadRole {
  readonly communicator: Communicator;
  readonly packets?: { readonly parts: Int32Array; readonly channel: PacketChannel };
  readonly supplier?: RateSupplier;
}

/** A scenario wired to its engines. */
export class Assembly implements Share {
  readonly scheduler = new Scheduler();
  readonly communicator: Communicator;
  readonly portTable: PortTable;
  readonly groups: readonly Assignment[];
  /** By the names that they have in a result, in the order in which they tick. */
  readonly engines = new Map<string, Engine>();
  readonly packetEngine: PacketEngine | undefined;
  readonly epochEngine: EpochEngine | undefined;
  readonly warnings: Set<string>;

  constructor(
    private readonly scenario: Scenario,
    { plugins, onEpoch, onCapture }: SimulationOptions,
    private readonly division?: ThreadRole,
  ) {
    const network = new Network(scenario);
    requireRoom(network);
    for (const group of scenario.traffic) if (group.type === 'tcp') requireReplayable(group, `traffic.${group.name}: `);
    this.communicator = division?.communicator ?? ALONE;
    this.warnings = new Set([...scenario.warnings, ...network.warnings()]);
    const packets = division?.packets;
    // Threads that divide the epoch flows all know every port's load, so they deal the ports out by node.
    const parts = packets?.parts ?? Int32Array.from(scenario.nodes, (_, node) => node % this.communicator.size);
    this.portTable = new PortTable(network, this.scheduler, {
      plugins: plugins?.queues,
      division: division && { communicator: this.communicator, parts },
    });
    this.groups = network.demands.map((demand) => {
      const { type, fidelity } = demand.group;
      const detailed = scenario.record.flows || (scenario.record.cwnd && type === 'tcp');
      const rows =
        fidelity === 'packet'
          ? demand.sourceCount
          : !detailed
            ? 1
            : type === 'tcp' && fidelity !== 'flow'
              ? demand.pairCount
              : demand.sourceCount;
      return { demand, counters: new FlowCounters(rows) };
    });
    this.epochEngine = this.add(
      'epoch',
      EngineKind.Epoch,
      (context: EngineContext<OpenLoopGroup>) =>
        new EpochEngine(context, {
          onEpoch,
          communicator: packets ? ALONE : this.communicator,
          supplier: division?.supplier,
        }),
    );
    this.add('fluid', EngineKind.Fluid, (context: EngineContext<OpenLoopGroup>) => new FluidEngine(context));
    this.add('fluidTcp', EngineKind.FluidTcp, (context: EngineContext<TcpGroup>) => new FluidTcpEngine(context));
    this.add('epochTcp', EngineKind.EpochTcp, (context: EngineContext<TcpGroup>) => new EpochTcpEngine(context));
    const pluginNames = Object.keys(plugins?.congestionControl ?? {});
    this.add('flow', EngineKind.Flow, (context: EngineContext<TcpGroup>) => new FlowEngine(context, pluginNames));
    this.packetEngine = this.add(
      'packet',
      EngineKind.Packet,
      (context) =>
        new PacketEngine(context, { plugins: plugins?.congestionControl, onCapture, channel: packets?.channel }),
    );
    if (onEpoch && !this.epochEngine)
      this.warnings.add('onEpoch is never called, since no open-loop group has epoch fidelity');
    if (scenario.record.pcap !== undefined && this.portTable.usage.users[scenario.record.pcap] & ~EngineKind.Packet) {
      this.warnings.add('record.pcap: the capture holds packets only, not the fluid and epoch traffic on its link');
    }
  }

  hasPort(port: number): boolean {
    return this.portTable.owns(port);
  }

  /** Whether each thread runs a part of the group, rather than all of it. */
  isDivided(group: number): boolean {
    return this.division?.packets !== undefined && this.scenario.traffic[group].fidelity === 'packet';
  }

  /** Beside packets every thread computes the background, and only thread 0 reports it. */
  hasGroup(group: number): boolean {
    return (
      !this.division?.packets || this.scenario.traffic[group].fidelity === 'packet' || this.communicator.index === 0
    );
  }

  private add<Group extends GroupSpec, Made extends Engine>(
    name: string,
    user: EngineKind,
    create: (context: EngineContext<Group>) => Made,
  ): Made | undefined {
    const { scenario, scheduler, portTable, warnings } = this;
    const groups = this.groups.filter(({ demand }) => engineKindOf(demand.group) === user) as Assignment<Group>[];
    if (groups.length === 0) return undefined;
    const engine = create({ scenario, scheduler, portTable, groups, warn: (message) => warnings.add(message) });
    this.engines.set(name, engine);
    return engine;
  }
}
