import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { packageVersion } from './package-version.js';

const root = new URL('../', import.meta.url);
/** The folders whose code decides a result. */
const DECISIVE = [
  'kernel',
  'stats',
  'formats',
  'scenario',
  'topology',
  'traffic',
  'link',
  'engines',
  'fidelity',
  'queues',
  'tcp',
  'simulation',
];

let known: string | undefined;

/** The package's version and a hash of its engines, so that two builds from git are told apart too. */
export function codeVersion(): string {
  if (known) return known;
  const hash = createHash('sha256');
  const visit = (folder: URL): void => {
    for (const entry of readdirSync(folder, { withFileTypes: true }).sort((a, b) => (a.name < b.name ? -1 : 1))) {
      if (entry.isDirectory()) visit(new URL(`${entry.name}/`, folder));
      else if (!entry.name.endsWith('.d.ts'))
        hash.update(readFileSync(new URL(entry.name, folder), 'utf8').replaceAll('\r', ''));
    }
  };
  for (const folder of DECISIVE) visit(new URL(`${folder}/`, root));
  known = `${packageVersion()}+${hash.digest('hex').slice(0, 10)}`;
  return known;
}
