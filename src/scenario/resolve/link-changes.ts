// Overrides that name a link by its ends, as in `network.links.Oslo-Bergen.rate`. They reach imported links too.
import type * as z from 'zod';
import { keys } from '../../formats/schema-values.js';
import { quote } from '../../kernel/input-error.js';
import { applyOverride, copyTree, LINK_NAMING, type LinkChange } from '../overrides.js';
import { link } from '../schema/network.js';
import { isTree, type Tree } from '../tree.js';
import type { Layout } from './layout.js';
import type { Place } from './place.js';

const { from: _from, to: _to, oneWay: _oneWay, ...settings } = link.shape;
const changeable = keys(settings);
const KEY = new RegExp(`\\.(${Object.keys(settings).join('|')})(?=\\.|$)`, 'g');
/** An arrow names one direction. */
const BETWEEN = /->|→|>|[-–~:,]/g;

export interface LinkEnds {
  readonly from: string;
  readonly to: string;
  readonly oneWay: boolean;
  /** The path within the link's keys; empty for a map of them. */
  readonly key: string;
}

/** Names may hold dots and dashes themselves, so every way of dividing the path is tried. */
export function endsOf({ path }: LinkChange, layout: Layout, place: Place): LinkEnds {
  const cuts = [...Array.from(path.matchAll(KEY), ({ index }) => index), path.length];
  const ways = cuts.flatMap((cut) =>
    Array.from(path.slice(0, cut).matchAll(BETWEEN), ({ index, 0: mark }) => ({
      from: path.slice(0, index).trim(),
      to: path.slice(index + mark.length, cut).trim(),
      oneWay: /[>→]/.test(mark),
      key: path.slice(cut + 1),
    })),
  );
  const known = (name: string): number => Number(layout.find(name) !== undefined);
  const named = ways.filter(({ from, to }) => known(from) && known(to));
  const joined = named.filter(({ from, to, oneWay }) => layout.joins(from, to) || (!oneWay && layout.joins(to, from)));
  if (joined.length === 1) return joined[0];
  if (joined.length > 1) place.fail('may name several links; put a ~ between the two nodes');
  if (named.length > 0)
    place.fail(
      `there is no link from ${quote(named[0].from)} to ${quote(named[0].to)}; ${layout.neighboursHint(named[0].from)}`,
    );
  const closest = ways.find(({ from, to }) => known(from) || known(to)) ?? ways[0] ?? place.fail(LINK_NAMING);
  // What follows a known node and a dot is a key that links do not have.
  const dot = closest.to.lastIndexOf('.');
  if (dot > 0 && known(closest.to.slice(0, dot))) place.parse(changeable, { [closest.to.slice(dot + 1)]: '' });
  for (const name of [closest.from, closest.to]) place.guard(() => layout.node(name));
  return closest;
}

/** The keys that a change gives, and those that it removes. `queue` is the link's as written, for a change within it. */
export function changedKeys({ dotted, value }: LinkChange, key: string, queue: unknown, place: Place) {
  const entry: Tree = Object.assign(
    Object.create(null),
    key.startsWith('queue.') && queue !== undefined && { queue: copyTree(queue) },
  );
  const document: Tree = { link: entry };
  applyOverride(document, key ? `link.${key}` : 'link', value, dotted);
  if (!isTree(document.link))
    place.fail('expected a key of the link, such as rate; to take a link out, give it `down`');
  const given: Partial<z.output<typeof link>> = place.parse(changeable, document.link);
  return { given, removed: key !== '' && !key.includes('.') && !(key in entry) ? key : undefined };
}
