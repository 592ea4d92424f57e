import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { InputError } from '../kernel/input-error.js';
import type { Plugins } from '../simulation/options.js';
import { importModule } from './import-module.js';

/** The default export of a module, given by its path or its `file:` URL. */
export async function loadPlugins(module: string | undefined): Promise<Plugins | undefined> {
  if (module === undefined) return undefined;
  const url = module.startsWith('file:') ? module : pathToFileURL(resolve(module)).href;
  const loaded = await importModule<{ default?: Plugins }>(url).catch((error: Error) => {
    throw new InputError(`cannot be loaded: ${error.message}`, { file: module });
  });
  if (loaded.default?.queues || loaded.default?.congestionControl) return loaded.default;
  throw new InputError('its default export has neither `queues` nor `congestionControl`', { file: module });
}
