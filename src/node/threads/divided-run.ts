import { Worker } from 'node:worker_threads';
import { InputError } from '../../kernel/input-error.js';
import { EngineKind, engineKindOf } from '../../link/usage.js';
import type { Scenario } from '../../scenario/types.js';
import type { RunOptions } from '../../simulation/options.js';
import type { RunResult } from '../../simulation/result.js';
import { divide } from '../../studies/partition/divide.js';
import { trafficGraph } from '../../studies/partition/partition.js';
import { Network } from '../../topology/network.js';
import { Barrier } from './barrier.js';
import { paysToDrawAhead } from './draw-ahead.js';
import { fromFailure } from './failure.js';
import { RatePipe } from './rate-pipe.js';
import { SharedChannel } from './shared-channel.js';
import { SharedCommunicator } from './shared-communicator.js';
import type { ThreadMessage, ThreadOrder } from './thread.js';

/** A run is as slow as its heaviest part, so the parts' traffic may differ by only this share. It changes no result. */
const BALANCE = 0.03;

export interface Plan {
  readonly threads: number;
  /** Why there are fewer than were asked for. */
  readonly undivided?: string;
  readonly packets?: { readonly parts: Int32Array; readonly lookahead: number };
  readonly drawsAhead?: boolean;
}

/** With packets the nodes are divided, and each thread works out the background for itself. Without, the epoch flows or their draws are. */
export function planDivision(scenario: Scenario, options: RunOptions, wanted: number): Plan {
  const alone = (undivided: string): Plan => ({ threads: 1, undivided });
  if (options.plugins) return alone('other threads cannot load `plugins`; give them as `pluginModule`');
  if (options.onEpoch) return alone('other threads cannot call `onEpoch`');
  if (options.onCapture && scenario.record.pcap !== undefined) return alone('a pcap is written by one thread');
  const traffic = scenario.traffic.filter(({ fidelity }) => fidelity === 'packet');
  if (traffic.length === 0) {
    const divisible = scenario.traffic.every((group) => engineKindOf(group) === EngineKind.Epoch);
    return divisible
      ? { threads: wanted, drawsAhead: wanted === 2 && paysToDrawAhead(scenario) }
      : alone('only packets and open-loop epoch traffic are divided among threads');
  }
  if (options.parts) return planGiven(scenario, options.parts);
  const graph = trafficGraph(new Network({ ...scenario, traffic }));
  const threads = Math.min(wanted, graph.contractBelow(Number.MIN_VALUE).graph.size);
  const undivided =
    threads < wanted ? `links with a delay divide this network into ${threads} part(s) at most` : undefined;
  if (threads === 1) return { threads, undivided };
  const parts = divide(graph, threads, BALANCE);
  return { threads, undivided, packets: { parts, lookahead: graph.measure(parts, threads).lookahead } };
}

function planGiven({ nodes, links }: Scenario, given: NonNullable<RunOptions['parts']>): Plan {
  const partOf = new Map(given.flatMap((names, part) => names.map((name) => [name, part] as const)));
  if (given.flat().length !== nodes.length || nodes.some(({ name }) => !partOf.has(name))) {
    throw new InputError('parts: every node must be in exactly one part');
  }
  const parts = Int32Array.from(nodes, ({ name }) => partOf.get(name) as number);
  const lookahead = links.reduce(
    (least, { from, to, delay }) => (parts[from] === parts[to] ? least : Math.min(least, delay)),
    Infinity,
  );
  if (lookahead === 0) throw new InputError('parts: a link between two parts needs a delay');
  return { threads: given.length, packets: { parts, lookahead } };
}

/** Ends with the first error of any thread, and leaves none running. */
export async function runDivided(
  scenario: Scenario,
  { threads, packets, drawsAhead }: Plan,
  options: RunOptions,
): Promise<RunResult> {
  const { series, distributions, linkDelays, pluginModule, signal, onProgress } = options;
  const order = {
    scenario,
    options: { series, distributions, linkDelays, pluginModule },
    threads,
    barrier: Barrier.allocate(threads),
    communicator: SharedCommunicator.allocate(threads),
    stop: new Int32Array(new SharedArrayBuffer(4)),
    packets: packets && { ...packets, channels: SharedChannel.allocate(threads) },
    ratePipe: drawsAhead ? RatePipe.allocate() : undefined,
  };
  const stop = (): number => Atomics.store(order.stop, 0, 1);
  if (signal?.aborted) stop();
  signal?.addEventListener('abort', stop);
  const workers = Array.from(
    { length: threads },
    (_, index) =>
      new Worker(new URL('./thread.js', import.meta.url), {
        workerData: { ...order, index } satisfies ThreadOrder,
        execArgv: [],
      }),
  );
  const outcomes = workers.map(
    (worker, index) =>
      new Promise<RunResult | undefined>((resolve, reject) => {
        worker.on('message', (message: ThreadMessage) => {
          if ('progress' in message) onProgress?.(message.progress);
          else if ('failure' in message) reject(fromFailure(message.failure));
          else resolve(message.result);
        });
        worker.on('error', reject);
        worker.on('exit', (code) => reject(new Error(`thread ${index} of the run died with exit code ${code}`)));
      }),
  );
  try {
    // The others count only if they fail. One that draws ahead never ends where the run is stopped early.
    return (await Promise.race([outcomes[0], Promise.all(outcomes).then(([first]) => first)])) as RunResult;
  } finally {
    signal?.removeEventListener('abort', stop);
    await Promise.all(workers.map((worker) => worker.terminate()));
  }
}
