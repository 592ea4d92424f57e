// A scenario as it is written: maps, lists and text.
export type Path = readonly PropertyKey[];
export type Tree = Record<PropertyKey, unknown>;

export function isTree(value: unknown): value is Tree {
  return typeof value === 'object' && value !== null;
}
