import { Command, CommanderError } from 'commander';
import { InputError } from '../kernel/input-error.js';
import { reasonOf } from '../node/output.js';
import { packageVersion } from '../node/package-version.js';
import { addFit, addInspect, addPartition, addSchema } from './commands/analyse.js';
import { addCompare } from './commands/compare.js';
import { addDownscale } from './commands/downscale.js';
import { addPlayground } from './commands/playground.js';
import { addRun } from './commands/run.js';
import { addSweep, addWorker } from './commands/sweep.js';
import { addTune } from './commands/tune.js';
import { notify } from './console.js';

// A reader that has seen enough, such as `head`, is no reason to stop saving.
for (const stream of [process.stdout, process.stderr]) {
  stream.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code === 'EPIPE') return;
    process.exitCode = 1;
    if (stream === process.stdout) notify(`weirsim: standard output cannot be written: ${reasonOf(error)}`);
  });
}

const program = new Command('weirsim')
  .description('A network simulator that mixes packets and fluid on the same links, and measures its own error')
  .version(packageVersion())
  // A mistyped flag is echoed, and with it any password in its URL.
  .configureOutput({ outputError: (text, write) => write(text.replace(/\/\/\S*@/g, '//…@')) })
  .exitOverride();
for (const add of [
  addRun,
  addCompare,
  addTune,
  addSweep,
  addWorker,
  addDownscale,
  addPartition,
  addFit,
  addInspect,
  addSchema,
  addPlayground,
])
  add(program);

export async function main(argv: readonly string[]): Promise<void> {
  try {
    await program.parseAsync(argv);
  } catch (error) {
    if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : 2;
    else {
      const { message, stack } = error instanceof Error ? error : new Error(String(error));
      notify(`weirsim: ${process.env.WEIRSIM_DEBUG ? stack : message}`);
      process.exitCode = error instanceof InputError ? 2 : 1;
    }
  }
}
