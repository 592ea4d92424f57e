// The program of each thread of a divided run. The first hands over the whole result.
import { parentPort, workerData } from 'node:worker_threads';
import { ALONE } from '../../kernel/communicator.js';
import type { Scenario } from '../../scenario/types.js';
import type { ThreadRole } from '../../simulation/assembly.js';
import type { RunOptions } from '../../simulation/options.js';
import type { Progress, RunResult } from '../../simulation/result.js';
import { Timeline } from '../../simulation/timeline.js';
import { loadPlugins } from '../plugins.js';
import { Barrier } from './barrier.js';
import { DrawnAhead, drawAhead } from './draw-ahead.js';
import { type Failure, toFailure } from './failure.js';
import { RatePipe } from './rate-pipe.js';
import { SharedChannel } from './shared-channel.js';
import { SharedCommunicator } from './shared-communicator.js';

export interface ThreadOrder {
  readonly scenario: Scenario;
  readonly options: Pick<RunOptions, 'series' | 'distributions' | 'linkDelays' | 'pluginModule'>;
  readonly index: number;
  readonly threads: number;
  readonly barrier: SharedArrayBuffer;
  readonly communicator: SharedArrayBuffer;
  /** One word, which is set to ask for an early end. */
  readonly stop: Int32Array;
  readonly packets?: { readonly parts: Int32Array; readonly lookahead: number; readonly channels: SharedArrayBuffer };
  /** Where the second of two threads only draws ahead. */
  readonly ratePipe?: SharedArrayBuffer;
}

export type ThreadMessage = { progress: Progress } | { result: RunResult | undefined } | { failure: Failure };

const post = (message: ThreadMessage): void => parentPort?.postMessage(message);

async function runTimeline(order: ThreadOrder, role: ThreadRole): Promise<Timeline> {
  const options = { ...order.options, plugins: await loadPlugins(order.options.pluginModule) };
  const timeline = new Timeline(order.scenario, options, role);
  while (!timeline.done && !timeline.advanceSlice(Atomics.load(order.stop, 0) === 1)) {
    if (order.index === 0) post({ progress: timeline.progress });
  }
  return timeline;
}

/** Runs its part of the nodes or of the flows, in step with the other threads. */
async function runPart(order: ThreadOrder): Promise<RunResult> {
  const { index, threads, packets } = order;
  const barrier = new Barrier(order.barrier, threads);
  const communicator = new SharedCommunicator(order.communicator, index, threads, barrier);
  const channel = packets && new SharedChannel(packets.channels, index, threads, barrier, packets.lookahead);
  const timeline = await runTimeline(order, { communicator, packets: channel && { parts: packets.parts, channel } });
  const result = timeline.finish();
  const counts = new Float64Array(threads + 1);
  counts[index] = timeline.ownWork;
  counts[threads] = channel?.packetsSent ?? 0;
  communicator.sum(counts);
  result.cost.division = {
    work: [...counts.subarray(0, threads)],
    barriers: barrier.passes,
    values: communicator.valuesPosted,
    packets: counts[threads],
  };
  return result;
}

/** Runs all but the draws that come through the pipe. */
async function runSupplied(order: ThreadOrder, pipe: RatePipe): Promise<RunResult> {
  const supplier = new DrawnAhead(pipe);
  const result = (await runTimeline(order, { communicator: ALONE, supplier })).finish();
  result.cost.division = { work: supplier.counts, barriers: 0, values: pipe.passed, packets: 0 };
  return result;
}

try {
  const order = workerData as ThreadOrder;
  const pipe = order.ratePipe && new RatePipe(order.ratePipe);
  if (pipe && order.index > 0) {
    drawAhead(order.scenario, pipe);
    post({ result: undefined });
  } else {
    const result = await (pipe ? runSupplied(order, pipe) : runPart(order));
    post({ result: order.index === 0 ? result : undefined });
  }
} catch (error) {
  post({ failure: toFailure(error) });
}
