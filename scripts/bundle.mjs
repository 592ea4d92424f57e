// Joins the compiled command into a few files, since loading its 300 modules one by one takes longer than a small run.
// The library stays as tsc wrote it.
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';
import { BYTECODE, loadBundle } from '../dist/cli/bundle.js';

const FOLDER = 'dist/cli';
const INLINED = [
  // Every run loads these.
  ...['yaml', 'zod', 'heap-js', 'jstat', 'ipaddr.js', 'commander'],
  // These are ES modules only, or need such, which Node.js before 20.19 cannot `require`.
  ...['@observablehq/plot', 'd3-force', 'character-entities-html4', 'linkedom'],
];
const { dependencies } = JSON.parse(readFileSync('package.json', 'utf8'));

const common = {
  bundle: true,
  platform: 'neutral',
  mainFields: ['module', 'main'],
  // Puts constants in place. A bundle declares them with `var`, and V8 would read them from memory at each use.
  minifySyntax: true,
  // Less to parse at every start. Names stay, so that a stack trace can be read.
  minifyWhitespace: true,
  lineLimit: 200,
  alias: { '#codecs': './dist/node/codecs.js' },
  external: ['node:*', 'canvas', ...Object.keys(dependencies).filter((name) => !INLINED.includes(name))],
  metafile: true,
  logLevel: 'warning',
};

rmSync(BYTECODE, { force: true });
for (const name of readdirSync(FOLDER)) if (name.startsWith('chunk-')) rmSync(`${FOLDER}/${name}`);

// The threads' programs are found beside the code that starts them.
await build({
  ...common,
  entryPoints: { thread: 'dist/node/threads/thread.js', 'pool-task': 'dist/node/pool-task.js' },
  outdir: FOLDER,
  chunkNames: 'chunk-[hash]',
  splitting: true,
  format: 'esm',
});

// The command is a script and no module, since Node.js 20 takes bytecode only for a script.
const lendImport = {
  name: 'lend-import',
  setup: (hooks) =>
    hooks.onResolve({ filter: /\/import-module\.js$/ }, () => ({ path: '#import-module', external: true })),
};
const { metafile } = await build({
  ...common,
  entryPoints: [`${FOLDER}/program.js`],
  outfile: `${FOLDER}/program.cjs`,
  format: 'cjs',
  define: { 'import.meta.url': 'bundleUrl' },
  supported: { 'dynamic-import': false },
  plugins: [lendImport],
  banner: { js: "(function (module, require, bundleUrl) { 'use strict';" },
  footer: { js: '})' },
  // They are in LICENSES.
  legalComments: 'none',
});

// With one character beyond ASCII, V8 would keep the whole source at two bytes each. esbuild leaves those of patterns.
const escaped = (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
const source = readFileSync(`${FOLDER}/program.cjs`, 'utf8');
writeFileSync(`${FOLDER}/program.cjs`, source.replace(/[\u0080-\uffff]/g, escaped));

const folders = Object.keys(metafile.inputs).flatMap((file) => file.match(/^.*node_modules\/(?:@[^/]+\/)?[^/]+/) ?? []);
const licences = [...new Set(folders)].sort().map((folder) => {
  const file = readdirSync(folder).find((entry) => /^licen[sc]e/i.test(entry));
  return `${folder.split('node_modules/').at(-1)}\n\n${readFileSync(`${folder}/${file}`, 'utf8')}`;
});
writeFileSync(`${FOLDER}/LICENSES`, licences.join('\n'));

// V8 compiles a function when it is first called, so a short run comes before the bytecode is kept.
const { main, script } = loadBundle();
const writes = [process.stdout, process.stderr].map((stream) => [stream, stream.write]);
for (const [stream] of writes) stream.write = () => true;
await main(['node', 'weirsim', 'run', 'models/dumbbell.yaml', '--set', 'duration=2s', '--set', 'warmup=1s']);
for (const [stream, write] of writes) stream.write = write;
if (process.exitCode) throw new Error('the bundled command cannot run models/dumbbell.yaml');
writeFileSync(BYTECODE, script.createCachedData());
