/*
 * Reads the simple YAML and JSON that most scenarios are: indented maps and lists, brackets, plain words, and quotes
 * without escapes. It gives up at anything else, right or wrong, and leaves that to the library. The library takes
 * about a millisecond a line until V8 has compiled it, which is a tenth of a run of seconds.
 */
import { LIMITS } from '../formats/limits.js';

const WORDS = /[\w./][\w./%+-]*(?: +[\w./%+-]+)*/.source;
const SCALAR = new RegExp(`${WORDS}|"[ !#-[\\]-~]*"|'[ -&(-~]*'`, 'y');
const KEY = new RegExp(`(?:${SCALAR.source}):(?=[ \\n])`, 'y');
/** The rest of a line, the empty lines and comments after it, and the next line's indentation. */
const LINE_END = /(?: +#.*| *)\n(?: *(?:#.*)?\n)*( *)/y;
/** YAML allows no more before a key's colon, and some of it may be quotes or indentation. */
const LONGEST_KEY = 200;

class NotSimple extends Error {}

/** A schedule's bare times get their unit, because an object would sort keys that are whole numbers. */
export function keyName(written: string, parentKey: string): string {
  return (parentKey === 'rate' || parentKey === 'buffer') && /^\d+$/.test(written) ? `${written}s` : written;
}

/** Gives nothing unless the text is simple. Scalars stay text, and maps have no prototype. */
export function readSimpleYaml(text: string): unknown {
  try {
    return new SimpleReader(`\n${text.replaceAll('\r\n', '\n')}\n`).readDocument();
  } catch (error) {
    if (error instanceof NotSimple) return undefined;
    throw error;
  }
}

class SimpleReader {
  private at = 0;
  /** Of the line that `at` is in, or −1 at the end. */
  private indent = 0;
  /** Brackets may span lines only if they are the whole document, as in JSON. Others would have rules of indentation. */
  private spansLines = false;

  constructor(private readonly text: string) {}

  readDocument(): unknown {
    if (/^(\.\.\.|---)/m.test(this.text)) throw new NotSimple();
    this.endLine();
    this.spansLines = this.text[this.at] === '{';
    const value = this.readBlock('', 0);
    if (this.indent >= 0) throw new NotSimple();
    return value;
  }

  /** Reads whatever begins here, to the end of its last line. `key` is the one that it is the value of. */
  private readBlock(key: string, depth: number): unknown {
    if (depth >= LIMITS.nesting) throw new NotSimple();
    if (this.isAtDash()) return this.readIndentedList(depth);
    KEY.lastIndex = this.at;
    return KEY.test(this.text) ? this.readIndentedMap(key, depth) : this.readLine(key, depth);
  }

  private readIndentedList(depth: number): unknown[] {
    const list: unknown[] = [];
    for (const { indent } = this; this.indent === indent && this.isAtDash(); ) {
      const dash = this.at++;
      this.skipSpace();
      this.indent += this.at - dash;
      list.push(this.readBlock('', depth + 1));
    }
    return list;
  }

  private readIndentedMap(parentKey: string, depth: number): unknown {
    const map = Object.create(null);
    for (const { indent } = this; this.indent === indent; ) {
      const key = this.readKey(map, parentKey);
      if (!this.tryEndLine()) map[key] = this.readLine(key, depth + 1);
      else if (this.indent > indent || (this.indent === indent && this.isAtDash()))
        map[key] = this.readBlock(key, depth + 1);
      else map[key] = '';
    }
    return map;
  }

  private readLine(key: string, depth: number): unknown {
    const value = this.readValue(key, depth);
    this.endLine();
    return value;
  }

  private readValue(parentKey: string, depth: number): unknown {
    if (depth >= LIMITS.nesting) throw new NotSimple();
    this.skipSpace();
    const isList = this.skip('[');
    if (!isList && !this.skip('{')) return this.readScalar();
    const result = isList ? [] : Object.create(null);
    const close = isList ? ']' : '}';
    this.skipSpace();
    if (this.skip(close)) return result;
    do {
      this.skipSpace();
      const key = isList ? '' : this.readKey(result, parentKey);
      result[isList ? result.length : key] = this.readValue(key, depth + 1);
      this.skipSpace();
    } while (this.skip(','));
    if (!this.skip(close)) throw new NotSimple();
    return result;
  }

  private readKey(map: object, parentKey: string): string {
    const key = keyName(this.readScalar(), parentKey);
    const isQuoted = `"'`.includes(this.text[this.at - 1]);
    if (!this.skip(':') || key in map || key === '<<' || key.length > LONGEST_KEY) throw new NotSimple();
    if (!' \n'.includes(this.text[this.at]) && !(isQuoted && this.spansLines)) throw new NotSimple();
    return key;
  }

  private readScalar(): string {
    const { text, at } = this;
    SCALAR.lastIndex = at;
    if (!SCALAR.test(text)) throw new NotSimple();
    this.at = SCALAR.lastIndex;
    return `"'`.includes(text[at]) ? text.slice(at + 1, this.at - 1) : text.slice(at, this.at);
  }

  private isAtDash(): boolean {
    return this.text.startsWith('- ', this.at);
  }

  private skip(character: string): boolean {
    const found = this.text[this.at] === character;
    if (found) this.at++;
    return found;
  }

  private skipSpace(): void {
    while (this.text[this.at] === ' ' || (this.spansLines && this.text[this.at] === '\n')) this.at++;
  }

  private endLine(): void {
    if (!this.tryEndLine()) throw new NotSimple();
  }

  private tryEndLine(): boolean {
    LINE_END.lastIndex = this.at;
    const match = LINE_END.exec(this.text);
    if (match === null) return false;
    this.at = LINE_END.lastIndex;
    this.indent = this.at < this.text.length ? match[1].length : -1;
    return true;
  }
}
