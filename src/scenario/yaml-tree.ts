import { LIMITS, requireWithin } from '../formats/limits.js';
import type { TextFile } from '../formats/text-file.js';
import { FullYaml } from './full-yaml.js';
import { readSimpleYaml } from './simple-yaml.js';
import type { Path } from './tree.js';

/** YAML or JSON as plain data that knows its lines. Scalars stay text, and aliases become copies. */
export class YamlTree {
  readonly data: unknown;
  /** Made only if the text is not simple, or a line is asked for. */
  private full: FullYaml | undefined;

  constructor(private readonly source: TextFile) {
    requireWithin(source.text.length, LIMITS.scenarioBytes, 'bytes in a scenario', source);
    this.data = readSimpleYaml(source.text) ?? this.readFully().data;
  }

  /** The line of the value at `path`, or of the nearest one above it that is written. */
  lineOf(path: Path): number {
    return this.readFully().lineOf(path);
  }

  private readFully(): FullYaml {
    this.full ??= new FullYaml(this.source);
    return this.full;
  }
}
