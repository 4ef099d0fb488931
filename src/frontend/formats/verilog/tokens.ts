// Verilog as a list of tokens, for the small edits that make an expanded source acceptable to Yosys.

export interface Token {
  text: string;
  /** Its offset in the source. */
  at: number;
}

/** Replaces the source from one offset up to another. */
export interface Edit {
  from: number;
  to: number;
  text: string;
}

export const COMMENT = /\/\/.*|\/\*[^]*?(?:\*\/|$(?![^]))/.source;
export const STRING = /"[^"\\\n]*(?:\\[^][^"\\\n]*)*"?/.source;
const SKIPPED = /`line .*|\\(?=\s)/.source;
const BASED_NUMBER = /(?:\d[\d_]*\s*)?'[sS]?[bodhBODH]\s*[\da-fA-FxXzZ?_]+|'[01xXzZ](?!\w)/.source;
const OPERATOR = /::|<<<?=?|>>>?=?|[=!]=[=?]?|[-+*/%&|^<>]=|&&|\|\||\*\*|\+\+|--|~[&|^]|\^~/.source;
export const PIECE = `${COMMENT}|${SKIPPED}|(${STRING}|\\\\\\S+|${BASED_NUMBER}|\`?[\\w$]+|${OPERATOR}|\\S)`;
const NEXT_PIECE = new RegExp(PIECE, 'y');

/** What a character is sure to start. Most tokens are names and punctuation, which need no match of {@link PIECE}. */
const [OTHER, SPACE, ALONE, LETTER, DIGIT] = [0, 1, 2, 3, 4];
const CLASSES = Uint8Array.from({ length: 128 }, (_, code) => {
  const character = String.fromCharCode(code);
  return [/\s/, /[(),;[\]{}.#@?]/, /[A-Za-z_$]/, /\d/].findIndex((pattern) => pattern.test(character)) + 1;
});

function classAt(source: string, at: number): number {
  const code = at < source.length ? source.charCodeAt(at) : Infinity;
  return code < CLASSES.length ? CLASSES[code] : OTHER;
}

/** Leaves out comments, the marks by which lines are counted, and the backslashes that continue a macro's line. */
export function tokenize(source: string): Token[] {
  const tokens: Token[] = [];
  for (let at = 0, end; at < source.length; at = end) {
    const kind = classAt(source, at);
    end = at + 1;
    if (kind === SPACE) continue;
    if (kind === OTHER || kind === DIGIT) {
      NEXT_PIECE.lastIndex = at;
      const piece = NEXT_PIECE.exec(source);
      if (piece) end = NEXT_PIECE.lastIndex;
      if (piece?.[1]) tokens.push({ text: piece[1], at });
      continue;
    }
    while (kind !== ALONE && classAt(source, end) >= LETTER) end++;
    tokens.push({ text: source.slice(at, end), at });
  }
  return tokens;
}

/** The edits that some words call for. `edit` is given the position of each token that is one of them, in order. */
export function editsAt(tokens: readonly Token[], words: string, edit: (position: number) => Edit | Edit[]): Edit[] {
  const wanted = new Set(words.split(' '));
  const positions: number[] = [];
  for (let i = 0; i < tokens.length; i++) if (wanted.has(tokens[i].text)) positions.push(i);
  return positions.flatMap((position) => edit(position));
}

export const endOf = ({ text, at }: Token): number => at + text.length;

export const replace = (first: Token, last: Token, text: string): Edit => ({ from: first.at, to: endOf(last), text });

export const insert = (at: number, text: string): Edit => ({ from: at, to: at, text });

/** Every line keeps its number. An edit that overlaps an earlier one is dropped. */
export function applyEdits(source: string, edits: readonly Edit[]): string {
  let [result, done] = ['', 0];
  for (const { from, to, text } of edits.toSorted((a, b) => a.from - b.from)) {
    if (from < done) continue;
    const breaks = source.slice(from, to).match(/\n|`line .*/g) ?? [];
    result += source.slice(done, from) + text + breaks.join('');
    done = to;
  }
  return result + source.slice(done);
}

const CLOSERS = new Map(
  Object.entries({
    '(': ')',
    '[': ']',
    '{': '}',
    begin: 'end',
    case: 'endcase',
    casez: 'endcase',
    casex: 'endcase',
  }),
);

/** The position of the token that closes a bracket or a block, or -1 if there is no such pair. */
export function closing(tokens: readonly Token[], opening: number): number {
  const closer = CLOSERS.get(tokens[opening]?.text);
  for (let i = opening, depth = 0; closer && i < tokens.length; i++) {
    if (CLOSERS.get(tokens[i].text) === closer) depth++;
    else if (tokens[i].text === closer && --depth === 0) return i;
  }
  return -1;
}

/** The position of the token that opens the bracket which another closes, or -1. */
export function opening(tokens: readonly Token[], last: number): number {
  const closer = tokens[last]?.text;
  for (let i = last, depth = 0; i >= 0; i--) {
    if (tokens[i].text === closer) depth++;
    else if (CLOSERS.get(tokens[i].text) === closer && --depth === 0) return i;
  }
  return -1;
}

/** The items of the list from one position to another, each as its first and last position. */
export function splitAt(tokens: readonly Token[], first: number, last: number, separator: RegExp): [number, number][] {
  const items: [number, number][] = [];
  for (let [start, i] = [first, first]; i <= last + 1; i++) {
    if (i > last || separator.test(tokens[i].text)) {
      items.push([start, i - 1]);
      start = i + 1;
    } else if (CLOSERS.has(tokens[i].text)) i = Math.min(last, Math.max(i, closing(tokens, i)));
  }
  return items;
}

/** Some tokens on one line, with a space wherever the source parts them. */
export function textOf(tokens: readonly Token[], first: number, last: number): string {
  const spelt = (token: Token, i: number): string => (endOf(token) === tokens[first + i + 1]?.at ? '' : ' ');
  return tokens
    .slice(first, last + 1)
    .map((token, i) => token.text.replace(/\\?\n/g, ' ') + spelt(token, i))
    .join('');
}

export const isName = (text = ''): boolean => /^[A-Za-z_\\]/.test(text);

export const unescaped = (name: string): string => name.replace(/^\\/, '');

/** Whether these two tokens can follow a module's name in an instantiation. */
export const isInstance = (next = '', afterNext = ''): boolean =>
  next === '#' || (/^[\w\\`]/.test(next) && /^[([]/.test(afterNext));

/** The modules that some texts declare, and those of them that no other instantiates. */
export function findModules(texts: Iterable<string>): { all: string[]; roots: string[] } {
  const all = new Set<string>();
  const used = new Set<string>();
  for (const source of texts) {
    const words = tokenize(source).flatMap(({ text }) => (/^(automatic|static)$/.test(text) ? [] : text));
    let current: string | undefined;
    words.forEach((word, i) => {
      const name = unescaped(word);
      if (words[i - 1] === 'module' || words[i - 1] === 'macromodule') all.add((current = name));
      else if (word === 'endmodule') current = undefined;
      else if (name !== current && isInstance(words[i + 1], words[i + 2])) used.add(name);
    });
  }
  return { all: [...all], roots: [...all].filter((name) => !used.has(name)) };
}
