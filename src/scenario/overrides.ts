import { TextFile } from '../formats/text-file.js';
import { InputError, quote } from '../kernel/input-error.js';
import { hint } from '../kernel/suggest.js';
import { isTree, type Path, type Tree } from './tree.js';
import { YamlTree } from './yaml-tree.js';

/** Values by dotted path, as in `{ 'traffic.background.load': '80%' }`. Text is read as YAML; `null` removes a key. */
export type Overrides = Readonly<Record<string, unknown>>;

/** Keys of a group that say the same thing, so that setting one removes the others. */
const INTENSITIES = ['load', 'rate', 'arrivals'];

export const LINK_NAMING = 'name a link by its ends, as in network.links.A-B.rate, or A->B for one direction';

/** An override that names a link by its ends. It waits until the network's nodes are known. */
export interface LinkChange {
  readonly dotted: string;
  /** What follows `network.links`. */
  readonly path: string;
  readonly value: unknown;
}

export function asLinkChange(dotted: string, value: unknown): LinkChange | undefined {
  const path = /^network\.links\.(?!\d+(?:\.(?:[a-z][^-–~:,>→]*)?)?$)(.+)$/is.exec(dotted)?.[1];
  return path === undefined ? undefined : { dotted, path, value };
}

/** The path of the value that an override set, and of the outermost map that it had to add. */
export interface Change {
  readonly path: Path;
  readonly added: Path;
}

/** Changes `document` in place. `flag` is the path as the user gave it. */
export function applyOverride(document: Tree, dotted: string, given: unknown, flag = dotted): Change {
  const place = { file: `--set ${flag}` };
  const value = typeof given === 'string' ? new YamlTree(new TextFile(place.file, given)).data : copyTree(given);
  const path: string[] = [];
  let parent = document;
  let added: Path | undefined;
  for (let rest = dotted; ; ) {
    // The longest key that is there, since a group's name may hold dots.
    const present = Object.keys(parent).filter((name) => rest === name || rest.startsWith(`${name}.`));
    const key = present.sort((a, b) => b.length - a.length)[0] ?? rest.split('.')[0];
    const last = key === rest;
    if (present.length === 0) requireNewKey(parent, path, key, last, place);
    path.push(key);
    if (present.length === 0) added ??= [...path];
    if (last) {
      if (value === null || value === 'null') remove(parent, key);
      else parent[key] = value;
      if (path.length === 3 && path[0] === 'traffic' && INTENSITIES.includes(key) && key in parent) {
        for (const other of INTENSITIES) if (other !== key && !isTree(parent[other])) delete parent[other];
      }
      return { path, added: added ?? path };
    }
    parent[key] = asMap(key, parent[key]) ?? fail(`${path.join('.')} is a single value, with no keys`, place);
    parent = parent[key] as Tree;
    rest = rest.slice(key.length + 1);
  }
}

/** The long form of a value that has a short one. */
function asMap(key: string, value: unknown): Tree | undefined {
  if (isTree(value)) return value;
  const map: Tree = Object.create(null);
  if (value === undefined) return map;
  if (key === 'queue') return Object.assign(map, { type: value });
  return ['import', 'matrix', 'transfers'].includes(key) ? Object.assign(map, { file: value }) : undefined;
}

function remove(parent: Tree, key: string): void {
  if (Array.isArray(parent)) parent.splice(Number(key), 1);
  else delete parent[key];
}

function fail(problem: string, place: { file: string }): never {
  throw new InputError(problem, place);
}

function requireNewKey(
  parent: Tree,
  path: readonly string[],
  key: string,
  last: boolean,
  place: { file: string },
): void {
  if (key === '') fail('expected a path such as traffic.background.load', place);
  if (path.join('.') === 'network.links') {
    const count = Array.isArray(parent) ? parent.length : 0;
    const listed =
      count > 0
        ? `network.links has the entries 0 to ${count - 1}, not ${quote(key)}`
        : 'the scenario lists no links to count';
    fail(`${listed}; ${LINK_NAMING}`, place);
  }
  if (Array.isArray(parent))
    fail(`${path.join('.')} has the entries 0 to ${parent.length - 1}, not ${quote(key)}`, place);
  if (path.join() === 'traffic' && !last)
    fail(`there is no group ${quote(key)}; ${hint(key, Object.keys(parent))}`, place);
}

/** A deep copy whose maps have no prototype, so that any key is only a key. */
export function copyTree(value: unknown, depth = 0): unknown {
  if (depth > 64) throw new InputError('the scenario is nested too deeply, or contains itself');
  if (Array.isArray(value)) return value.map((item) => copyTree(item, depth + 1));
  if (!isTree(value)) return value;
  const copy: Tree = Object.create(null);
  for (const [key, item] of Object.entries(value)) if (item !== undefined) copy[key] = copyTree(item, depth + 1);
  return copy;
}
