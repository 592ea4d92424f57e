import { readdirSync, readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { stringify } from 'yaml';
import { TextFile } from '../../src/formats/text-file.js';
import { stream } from '../../src/kernel/random.js';
import { FullYaml } from '../../src/scenario/full-yaml.js';
import { readSimpleYaml } from '../../src/scenario/simple-yaml.js';

/** The library's reading, with the order of the keys, or its error. */
function byLibrary(text) {
  try {
    return JSON.stringify(new FullYaml(new TextFile('scenario', text)).data);
  } catch (error) {
    return `error: ${error.message}`;
  }
}

const SAMPLE = `# A comment
duration: 10s  # and another
name: two words
empty:
network:
  links:
  - { from: a, to: "b c", rate: { 0: 1Gbps, 5: 2Gbps }, down: [[1s, 2s], []] }
  - from: 'a'
    to: b

  - - 1e-3
    - x
rate:
    7: 5%
`;
const JSON_SAMPLE = JSON.stringify({ a: [1, { b: 'c d', e: null }], rate: { 3: true }, f: {} }, null, 1);

it('reads what most scenarios are written in', () => {
  const link = { from: 'a', to: 'b c', rate: { '0s': '1Gbps', '5s': '2Gbps' }, down: [['1s', '2s'], []] };
  const links = [link, { from: 'a', to: 'b' }, ['1e-3', 'x']];
  const data = { duration: '10s', name: 'two words', empty: '', network: { links }, rate: { '7s': '5%' } };
  for (const text of [SAMPLE, SAMPLE.replaceAll('\n', '\r\n'), stringify(data), JSON.stringify(data)])
    expect(JSON.stringify(readSimpleYaml(text))).toBe(JSON.stringify(data));
});

it('reads the models as the library does', () => {
  const folder = new URL('../../models/', import.meta.url);
  const texts = readdirSync(folder)
    .filter((name) => name.endsWith('.yaml'))
    .map((name) => readFileSync(new URL(name, folder), 'utf8'));
  const simple = texts.filter((text) => readSimpleYaml(text) !== undefined);
  expect(simple.length).toBeGreaterThan(texts.length / 2);
  for (const text of simple) expect(JSON.stringify(readSimpleYaml(text))).toBe(byLibrary(text));
});

it('reads a damaged text as the library does, or not at all', () => {
  const random = stream(1, 'yaml');
  const below = (limit) => Math.floor(random() * limit);
  const pieces = [
    ...' \n\n\r\t-:,#"\'[]{}\\&*!|>?%.a1é\u2028',
    '- ',
    ': ',
    '\n  ',
    ' #',
    '<<',
    '\n...',
    '\n---',
    'a: b',
    '',
  ];
  const differences = [];
  let read = 0;
  for (let trial = 0; trial < Number(process.env.TRIALS ?? 6000); trial++) {
    let text = [SAMPLE, JSON_SAMPLE, 'a:\n b: c\n d:\n - e\n', '[a, b]'][below(4)];
    for (let edits = 1 + below(4); edits > 0; edits--) {
      const at = below(text.length + 1);
      text = text.slice(0, at) + pieces[below(pieces.length)] + text.slice(at + below(3) ** 2);
    }
    const data = readSimpleYaml(text);
    if (data === undefined) continue;
    read++;
    if (JSON.stringify(data) !== byLibrary(text)) differences.push([text, JSON.stringify(data), byLibrary(text)]);
  }
  expect(differences.slice(0, 3)).toEqual([]);
  expect(read).toBeGreaterThan(300);
});
