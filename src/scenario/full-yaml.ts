import { isAlias, isMap, isScalar, isSeq, LineCounter, type Node, parseDocument } from 'yaml';
import { LIMITS } from '../formats/limits.js';
import type { TextFile } from '../formats/text-file.js';
import { quote } from '../kernel/input-error.js';
import { keyName } from './simple-yaml.js';
import { isTree, type Path, type Tree } from './tree.js';

/** Any YAML or JSON, read by the library, with its errors and the lines of its values. */
export class FullYaml {
  readonly data: unknown;
  private readonly counter = new LineCounter();
  /** For each map and list, where each of its entries starts. */
  private readonly offsets = new WeakMap<object, Map<string, number>>();
  private readonly anchors = new Map<string, Node>();
  private aliased = 0;

  constructor(private readonly source: TextFile) {
    this.refuseDeepBrackets();
    const options = { schema: 'failsafe', lineCounter: this.counter, uniqueKeys: false, prettyErrors: false } as const;
    const { contents, errors } = parseDocument(source.text, options);
    for (const { message, pos } of errors) {
      const [rest] = source.text.slice(pos[0], pos[0] + 40).split('\n');
      const where = rest.trim() === '' ? '' : `, at ${quote(rest)}`;
      const space = rest.includes('\u00a0') ? ', which holds a no-break space' : '';
      this.fail(`not valid YAML or JSON: ${message}${where}${space}`, pos[0]);
    }
    this.data = this.convert(contents, '', 0, false);
  }

  /** The line of the value at `path`, or of the nearest one above it that is written. */
  lineOf(path: Path): number {
    let value = this.data;
    let offset = 0;
    for (const key of path) {
      const found = isTree(value) ? this.offsets.get(value)?.get(String(key)) : undefined;
      if (found === undefined) break;
      offset = found;
      value = (value as Tree)[key];
    }
    return this.counter.linePos(offset).line;
  }

  private fail(problem: string, offset: number): never {
    return this.source.fail(problem, this.counter.linePos(offset).line);
  }

  /** Before parsing, which recurses. Brackets in names are too few to matter. */
  private refuseDeepBrackets(): void {
    let depth = 0;
    for (const { 0: bracket, index } of this.source.text.matchAll(/#.*|[[\]{}]/g)) {
      depth = bracket[0] === '#' ? 0 : Math.max(0, depth + ('[{'.includes(bracket) ? 1 : -1));
      if (depth > LIMITS.nesting) {
        this.source.fail(`nested more than the limit of ${LIMITS.nesting} deep`, this.source.lineAt(index));
      }
    }
  }

  private convert(value: unknown, key: string, depth: number, copying: boolean): unknown {
    if (value === null) return '';
    const node = value as Node;
    const offset = node.range?.[0] ?? 0;
    if (depth > LIMITS.nesting) this.fail(`nested more than the limit of ${LIMITS.nesting} deep`, offset);
    if (copying && ++this.aliased > LIMITS.aliasedValues) {
      this.fail(`aliases expand to more than the limit of ${LIMITS.aliasedValues} values`, offset);
    }
    if (isAlias(node)) {
      const target = this.anchors.get(node.source) ?? this.fail(`there is no anchor ${quote(node.source)}`, offset);
      return this.convert(target, key, depth + 1, true);
    }
    if (node.anchor && !copying) this.anchors.set(node.anchor, node);
    if (isScalar(node)) return String(node.value ?? '');
    const result: Tree = isSeq(node) ? [] : Object.create(null);
    const offsets = new Map<string, number>();
    this.offsets.set(result, offsets);
    if (isSeq(node)) {
      node.items.forEach((item, index) => {
        result[index] = this.convert(item, '', depth + 1, copying);
        offsets.set(String(index), (item as Node).range?.[0] ?? offset);
      });
    } else if (isMap(node)) {
      for (const pair of node.items) {
        if (!isScalar(pair.key)) this.fail('a key must be plain text', offset);
        const start = pair.key.range?.[0] ?? offset;
        const name = keyName(String(pair.key.value), key);
        if (offsets.has(name)) this.fail(`the key ${quote(name)} is given twice`, start);
        const entry = this.convert(pair.value, name, depth + 1, copying);
        if (name === '<<') this.mergeInto(result, entry, start);
        else result[name] = entry;
        offsets.set(name, start);
      }
    }
    return result;
  }

  private mergeInto(map: Tree, merged: unknown, offset: number): void {
    for (const other of Array.isArray(merged) ? merged : [merged]) {
      if (!isTree(other)) this.fail('<< takes a map, or a list of maps', offset);
      for (const [name, value] of Object.entries(other)) map[name] ??= value;
    }
  }
}
