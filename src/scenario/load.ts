import { DataFile } from '../formats/data-file.js';
import { baseName, type FileSource, folderOf, pathFrom, piecesOf } from '../formats/file-source.js';
import { decodeFile, type TextFile } from '../formats/text-file.js';
import { InputError, type InputLocation } from '../kernel/input-error.js';
import { applyOverride, asLinkChange, copyTree, type Overrides } from './overrides.js';
import { type Origin, Place } from './resolve/place.js';
import { resolveScenario } from './resolve/scenario.js';
import type { ScenarioInput } from './schema/document.js';
import { fidelity as fidelitySchema } from './schema/traffic.js';
import { isTree, type Path } from './tree.js';
import type { Fidelity, FidelityChoice, Scenario } from './types.js';
import { YamlTree } from './yaml-tree.js';

export interface LoadOptions {
  readonly set?: Overrides;
  readonly seed?: number;
  /** Replaces the fidelity of every group. */
  readonly fidelity?: FidelityChoice;
  /** The plug-ins that the scenario may name. Only their names count here. */
  readonly plugins?: { readonly queues?: object; readonly congestionControl?: object };
  /** The folder of the files that the scenario names. Default: that of its own file, else the working folder. */
  readonly folder?: string;
}

/** A copy in which every group has one fidelity. The epoch and the samples stay as they are. */
export function withFidelity(scenario: Scenario, fidelity: Fidelity): Scenario {
  return { ...scenario, traffic: scenario.traffic.map(({ fidelityReason: _, ...group }) => ({ ...group, fidelity })) };
}

/** Validates a scenario given as an object. `files` supplies the files that it names. */
export function scenarioFromObject(input: ScenarioInput, options: LoadOptions, files: FileSource): Scenario {
  return resolve({ data: copyTree(input), file: 'scenario', notes: [], locate: () => ({}) }, options, files);
}

/** Validates a scenario given as YAML or JSON. `files` supplies the files that it names. */
export function scenarioFrom(source: TextFile, options: LoadOptions, files: FileSource): Scenario {
  const tree = new YamlTree(source);
  const { file, notes } = source;
  return resolve(
    { data: tree.data, file, notes, locate: (path) => ({ file, line: tree.lineOf(path) }) },
    options,
    files,
  );
}

interface Written {
  readonly data: unknown;
  readonly file: string;
  readonly notes: readonly string[];
  locate(path: Path): InputLocation;
}

function resolve({ data, file, notes, locate }: Written, options: LoadOptions, files: FileSource): Scenario {
  if (!isTree(data) || Array.isArray(data)) {
    throw new InputError('not a scenario: expected a map with duration, network and traffic', locate([]));
  }
  const overrides = Object.entries({ ...options.set, ...(options.seed !== undefined && { seed: options.seed }) });
  const changed = overrides
    .filter(([dotted, value]) => !asLinkChange(dotted, value))
    .map(([dotted, value]) => ({ dotted, ...applyOverride(data, dotted, value) }));
  const pathOf = (name: string): string => pathFrom(options.folder ?? folderOf(file), name);
  const warnings = [...notes];
  const origin: Origin = {
    warnings,
    queues: Object.keys(options.plugins?.queues ?? {}),
    variants: Object.keys(options.plugins?.congestionControl ?? {}),
    linkChanges: overrides.flatMap(([dotted, value]) => asLinkChange(dotted, value) ?? []),
    readings: files.readings,
    absolute: (name) => files.absolute?.(pathOf(name)) ?? name,
    locate(path) {
      const leadsHere = (start: Path): boolean => start.every((key, i) => key === String(path[i]));
      const override =
        changed.findLast((change) => leadsHere(change.path)) ?? changed.find(({ added }) => leadsHere(added));
      return override ? { file: `--set ${override.dotted}` } : locate(path);
    },
    open(name, encoding) {
      const bytes = files(pathOf(name), name);
      return bytes && decodeFile(pathOf(name), bytes, encoding, warnings);
    },
    stream(name, encoding) {
      const pieces = piecesOf(files, pathOf(name), name);
      return pieces && new DataFile(pathOf(name), pieces, encoding, warnings);
    },
  };
  const root = new Place(origin);
  const fidelity =
    options.fidelity &&
    new Place({ ...origin, locate: () => ({}) }, ['fidelity']).parse(fidelitySchema, options.fidelity);
  return resolveScenario(data, root, baseName(file).replace(/\.(ya?ml|json)(\.gz)?$/i, ''), fidelity);
}
