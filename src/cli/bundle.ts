// Loads program.ts as the build has bundled it, with the bytecode that the build has kept. That saves a fifth of the start-up.
import { createRequire } from 'node:module';
import { Script } from 'node:vm';

const require = createRequire(import.meta.url);
// An import of node:fs would also load its streams.
const { existsSync, readFileSync } = require('node:fs') as typeof import('node:fs');

export const BYTECODE: URL = new URL('./program.bytecode', import.meta.url);
const SOURCE = new URL('./program.cjs', import.meta.url);

/** V8 refuses the bytecode of any other version of itself, and then compiles the source as usual. */
export function loadBundle(): typeof import('./program.js') & { script: Script } {
  const cachedData = existsSync(BYTECODE) ? readFileSync(BYTECODE) : undefined;
  const script = new Script(readFileSync(SOURCE, 'latin1'), { filename: 'dist/cli/program.cjs', cachedData });
  const module = { exports: {} as typeof import('./program.js') };
  // Such a script cannot use `import()`, so it is lent ours in place of node/import-module.ts.
  const lent = { importModule: (url: string): Promise<unknown> => import(url) };
  script.runInThisContext()(module, (name: string) => (name === '#import-module' ? lent : require(name)), SOURCE.href);
  return { main: module.exports.main, script };
}
