// Liberty is nested groups, `type (arguments) { … }`, that have attributes, `name : value;` or `name (values);`.
import { InputError, type Place } from '../../../../base/errors.js';
import { checkLimit, LIMITS } from '../../limits.js';
import { placeAt, quote } from '../../text.js';

export interface Group {
  type: string;
  arguments: string[];
  /** In the order in which they are written. Those with brackets are left out. */
  attributes: Map<string, string>;
  groups: Group[];
  place: () => Place;
}

/** Most of a library is tables of timing and power, which are passed over. */
const KEPT = /^(library|cell|pin|bus|bundle|ff|latch|ff_bank|latch_bank|statetable)$/;
const TOKEN = /(?:\s|\\[ \t]*\n|\/\*[^]*?\*\/|\/\/.*)*("[^"]*"|[(){}:;,]|[^\s(){}:;,"]+|"|$)/y;

const unquoted = (word: string): string => (word[0] === '"' ? word.slice(1, -1).replace(/\\[ \t]*\n/g, ' ') : word);

export function parseLiberty(text: string, file?: string): Group[] {
  let [token, at, end] = ['', 0, 0];
  const advance = (): string => {
    const last = token;
    TOKEN.lastIndex = end;
    token = TOKEN.exec(text)?.[1] ?? '';
    [at, end] = [TOKEN.lastIndex - token.length, TOKEN.lastIndex];
    return last;
  };
  const take = (wanted: string): boolean => token === wanted && Boolean(advance());
  const fail = (wanted: string): never => {
    const found = token === '' ? 'the end of the file' : quote(token);
    throw new InputError(
      'syntax',
      `Expected ${wanted} in this Liberty file, and found ${found}.`,
      placeAt(text, at, file),
    );
  };
  const word = (wanted: string): string => (/^[(){}:;,"]?$/.test(token) ? fail(wanted) : unquoted(advance()));

  /** A value needs no quotes, and may then have spaces and brackets. It ends with its line. */
  const value = (): string => {
    if (token[0] === '"') return word('a value');
    const [start, stop] = [at, /[;}\n]|\/\*|$/g];
    stop.lastIndex = at;
    end = stop.exec(text)?.index ?? text.length;
    const written = text.slice(start, end).trim() || fail('a value');
    advance();
    return written;
  };

  const fill = (parent: Group, depth: number): void => {
    checkLimit(
      depth,
      LIMITS.verilogNesting,
      'groups within groups',
      depth > LIMITS.verilogNesting ? parent.place() : {},
    );
    while (token !== (depth === 0 ? '' : '}')) {
      if (take(';')) continue;
      const start = at;
      const name = word(depth === 0 ? 'a name' : 'a name or "}"');
      if (take(':')) {
        parent.attributes.set(name, value());
        continue;
      }
      const group = groupOf(name, start);
      if (!take('(')) fail('":" or "("');
      while (!take(')')) if (!take(',') && !take(':')) group.arguments.push(word('")"'));
      if (!take('{')) continue;
      fill(group, depth + 1);
      advance();
      if (KEPT.test(name)) parent.groups.push(group);
    }
  };
  const groupOf = (type: string, start: number): Group => {
    return { type, arguments: [], attributes: new Map(), groups: [], place: () => placeAt(text, start, file) };
  };

  const root = groupOf('', 0);
  advance();
  fill(root, 0);
  return root.groups;
}
