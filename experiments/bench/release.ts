// Times the working tree against the release, which is built once from git's history.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, renameSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { COMMAND, median, type ProcessCost, repeated, runCommand } from './measure.js';

const COMMIT = '56a9845';
const ROOT = fileURLToPath(new URL('../../', import.meta.url));

/**
 * The folder of the built release: `WEIRSIM_RELEASE`, or else one in out/. That shares the working tree's
 * node_modules, so building it needs no network.
 */
export function releaseFolder(): string {
  const folder = process.env.WEIRSIM_RELEASE ?? join(ROOT, 'out', `release-${COMMIT}`);
  if (existsSync(folder)) return folder;
  // Built under another name, so that an interrupted build is never taken for a whole one.
  const draft = `${folder}.draft`;
  rmSync(draft, { recursive: true, force: true });
  mkdirSync(draft, { recursive: true });
  const archive = execFileSync('git', ['archive', COMMIT], { cwd: ROOT, maxBuffer: 2 ** 28 });
  execFileSync('tar', ['-x', '-C', draft], { input: archive });
  symlinkSync(join(ROOT, 'node_modules'), join(draft, 'node_modules'), 'junction');
  execFileSync('npm', ['run', '--silent', 'build'], { cwd: draft, stdio: 'inherit' });
  renameSync(draft, folder);
  return folder;
}

/** A model as it was released. */
export function releasedModel(name: string): string {
  return join(releaseFolder(), 'models', `${name}.yaml`);
}

/** Runs the release's command line in a process of its own. */
export function releaseProcess(...args: string[]): ProcessCost {
  return runCommand(join(releaseFolder(), 'dist/cli/main.js'), args);
}

interface Trial {
  /** The command line, as in `['run', file]`. */
  readonly args: readonly string[];
  /** What is compared. By default, the CPU seconds of the whole process. */
  readonly cost?: (run: ProcessCost) => number;
  readonly rounds?: number;
}

/** How many times as fast as the release the working tree is: the median over rounds that run both in turn. */
export function againstRelease({ args, cost = ({ cpu }) => cpu, rounds = 5 }: Trial): {
  speedup: number;
  /** The working tree's runs. */
  runs: ProcessCost[];
} {
  const pairs = repeated(rounds, () => ({ released: releaseProcess(...args), ours: runCommand(COMMAND, args) }));
  return {
    speedup: median(pairs.map(({ released, ours }) => cost(released) / cost(ours))),
    runs: pairs.map(({ ours }) => ours),
  };
}
