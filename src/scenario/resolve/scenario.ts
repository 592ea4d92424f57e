import { chooseFidelities } from '../../fidelity/auto.js';
import { LIMITS, requireWithin } from '../../formats/limits.js';
import { roundDown } from '../../kernel/grid.js';
import { defaultEpoch } from '../epoch-length.js';
import { document } from '../schema/document.js';
import { isTree } from '../tree.js';
import type { FidelityChoice, Scenario } from '../types.js';
import { resolveGroup, UNDECIDED } from './group.js';
import { Layout } from './layout.js';
import type { Place } from './place.js';
import { readTcpKeys } from './tcp.js';
import { checkPacketSize } from './values.js';

export const DEFAULT_FLUID: Scenario['fluid'] = { model: 'topology', reduce: true, merge: 0.01 };

/** Validates a scenario as written, and fills in all that it leaves out. `fidelity` replaces every group's. */
export function resolveScenario(
  written: unknown,
  root: Place,
  defaultName: string,
  fidelity?: FidelityChoice,
): Scenario {
  const keys = root.parse(document, written);
  const { name = defaultName, duration, warmup = 0, seed = 1, packetSize = 1500, record = {} } = keys;
  if (warmup >= duration) root.at('warmup').fail(`must be shorter than the duration of ${duration} s`);
  checkPacketSize(packetSize, root.at('packetSize'));
  const layout = new Layout(keys, packetSize, root);
  const tcp = readTcpKeys(keys.defaults?.tcp ?? {}, {}, packetSize, root.at('defaults', 'tcp'));
  const groups = isTree(keys.traffic) && !Array.isArray(keys.traffic) ? Object.entries(keys.traffic) : [];
  if (groups.length === 0) root.at('traffic').fail('expected a map of at least one named group');
  const { flows = false, cwnd = false, pcap: captured } = record;
  const pcap = captured && root.at('record', 'pcap').guard(() => layout.port(captured.from, captured.to));
  const draft: Scenario = {
    name,
    duration,
    warmup,
    seed,
    packetSize,
    epoch: keys.epoch ?? duration,
    sample: duration,
    fluid: { ...DEFAULT_FLUID, ...keys.fluid },
    record: { flows, cwnd, pcap },
    nodes: layout.nodes,
    links: layout.links,
    ...(keys.network.routing && { routing: keys.network.routing }),
    traffic: groups.map(([group, entry]) =>
      resolveGroup(group, entry, { layout, duration, packetSize, tcp, fidelity }, root.at('traffic', group)),
    ),
    warnings: [],
    replica: keys.replica,
  };
  const undecided = draft.traffic.flatMap(({ name, fidelityReason }) => (fidelityReason === UNDECIDED ? name : []));
  const traffic =
    undecided.length === 0
      ? draft.traffic
      : chooseFidelities(draft, { groups: new Set(undecided), epoch: keys.epoch, variants: root.origin.variants });

  const epoch = keys.epoch ?? defaultEpoch(traffic);
  const allEpoch = traffic.every((group) => group.fidelity === 'epoch');
  // Some hundreds of samples, and fewer on a network so large that they would fill the memory.
  const samples = Math.max(10, Math.min(200, 400_000 / layout.links.length));
  const sample = keys.sample ?? Math.max(roundDown(duration / samples), allEpoch ? Math.min(epoch, duration) : 0);
  root.at('sample').guard(() => requireWithin(duration / sample, LIMITS.samples, 'samples'));
  if (traffic.some((group) => group.fidelity === 'epoch')) {
    root.at('epoch').guard(() => requireWithin(duration / epoch, LIMITS.steps, 'epochs'));
  }
  return { ...draft, traffic, epoch, sample, warnings: [...new Set(root.origin.warnings)] };
}
