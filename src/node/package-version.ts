// Apart from version.ts, since every command needs this, and few need node:crypto, which is slow to load.
import { readFileSync } from 'node:fs';

export function packageVersion(): string {
  return JSON.parse(readFileSync(new URL('../../package.json', import.meta.url), 'utf8')).version;
}
