import type * as z from 'zod';
import type { DataFile } from '../../formats/data-file.js';
import type { Reading } from '../../formats/file-source.js';
import type { TextFile } from '../../formats/text-file.js';
import { InputError, type InputLocation, quote } from '../../kernel/input-error.js';
import { hint } from '../../kernel/suggest.js';
import type { LinkChange } from '../overrides.js';
import { isTree, type Path } from '../tree.js';

/** Where a scenario came from. */
export interface Origin {
  readonly warnings: string[];
  /** Names that the user's plug-ins give to queues and to TCP variants. */
  readonly queues: readonly string[];
  readonly variants: readonly string[];
  locate(path: Path): InputLocation;
  /** A file that the scenario names, if it exists. */
  open(name: string, encoding?: string): TextFile | undefined;
  /** The same for a file that may be too large to hold. */
  stream(name: string, encoding?: string): DataFile | undefined;
  /** How a scenario that is written to another folder names the file. */
  absolute(name: string): string;
  /** What earlier loads of this scenario made of its files, where that is kept. */
  readonly readings?: Map<string, Reading>;
  /** The overrides that name a link by its ends. */
  readonly linkChanges: readonly LinkChange[];
}

/** A place in a scenario, at which to report what is wrong. */
export class Place {
  constructor(
    readonly origin: Origin,
    private readonly path: Path = [],
  ) {}

  at(...keys: PropertyKey[]): Place {
    return new Place(this.origin, [...this.path, ...keys]);
  }

  fail(problem: string): never {
    throw new InputError(this.prefixed(problem), this.origin.locate(this.path));
  }

  warn(message: string): void {
    this.origin.warnings.push(this.prefixed(message));
  }

  /** Runs `work`, and reports here any `InputError` that has no place yet. */
  guard<T>(work: () => T): T {
    try {
      return work();
    } catch (error) {
      if (error instanceof InputError && error.file === undefined) this.fail(error.problem);
      throw error;
    }
  }

  open(name: string, encoding?: string): TextFile {
    return this.origin.open(name, encoding) ?? this.fail(`there is no file ${quote(name)}`);
  }

  stream(name: string, encoding?: string): DataFile {
    return this.origin.stream(name, encoding) ?? this.fail(`there is no file ${quote(name)}`);
  }

  /** What `read` makes of the file named here. A sweep reads it again only when the `settings` that it depends on change. */
  remember<T>(settings: unknown, read: () => T): T {
    const { readings, warnings } = this.origin;
    if (!readings) return read();
    const [key, wanted] = [JSON.stringify(this.path), JSON.stringify(settings)];
    const kept = readings.get(key);
    if (kept?.settings === wanted) {
      warnings.push(...kept.notes);
      return kept.value as T;
    }
    readings.delete(key);
    const before = warnings.length;
    const value = read();
    readings.set(key, { settings: wanted, value, notes: warnings.slice(before) });
    return value;
  }

  parse<Schema extends z.ZodType>(schema: Schema, value: unknown): z.output<Schema> {
    const result = schema.safeParse(value);
    if (result.success) return result.data;
    const { path, message } = mostTelling(result.error.issues);
    return this.at(...path).fail(message);
  }

  /** The `type` of a map, which must be one of `types`. */
  typeOf(value: unknown, types: readonly string[]): string {
    if (!isTree(value) || Array.isArray(value)) this.fail(`expected a map with a type: ${types.join(', ')}`);
    const { type } = value;
    if (typeof type !== 'string') return this.at('type').fail(`missing; expected one of ${types.join(', ')}`);
    return types.includes(type) ? type : this.at('type').fail(`${quote(type)} is unknown; ${hint(type, types)}`);
  }

  private prefixed(text: string): string {
    return this.path.length > 0 ? `${this.path.join('.')}: ${text}` : text;
  }
}

/** An unknown key first, as it often explains a missing one. In a union, the branch that has the value's shape. */
function mostTelling(issues: readonly z.core.$ZodIssue[]): { path: Path; message: string } {
  const issue = issues.find(({ code }) => code === 'unrecognized_keys') ?? issues[0];
  if (issue.code === 'unrecognized_keys') return { path: [...issue.path, issue.keys[0]], message: issue.message };
  const branch = issue.code === 'invalid_union' ? issue.errors.find(hasRightShape) : undefined;
  if (!branch) return issue;
  const inner = mostTelling(branch);
  return { path: [...issue.path, ...inner.path], message: inner.message };
}

function hasRightShape([issue]: readonly z.core.$ZodIssue[]): boolean {
  if (issue.path.length > 0) return true;
  return issue.code === 'invalid_union' ? issue.errors.some(hasRightShape) : issue.code !== 'invalid_type';
}
