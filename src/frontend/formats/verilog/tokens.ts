// Verilog as a list of tokens, for the small edits that make a source acceptable to Yosys.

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

const SKIPPED = /\/\/.*|\/\*[^]*?(?:\*\/|$)|\\(?=\s)/;
const TOKEN = /"[^"\\\n]*(?:\\[^][^"\\\n]*)*"?|\\\S+|`?[\w$]+|::|<<<?=?|<=|\S/;
const PIECES = new RegExp(`${SKIPPED.source}|(${TOKEN.source})`, 'g');

/** Leaves out comments, and the backslashes that continue a macro's line. */
export function tokenize(source: string): Token[] {
  const tokens: Token[] = [];
  for (const { 1: text, index } of source.matchAll(PIECES)) if (text) tokens.push({ text, at: index });
  return tokens;
}

export const endOf = ({ text, at }: Token): number => at + text.length;

export const replace = (first: Token, last: Token, text: string): Edit => ({ from: first.at, to: endOf(last), text });

export const insert = (at: number, text: string): Edit => ({ from: at, to: at, text });

/** Every line keeps its number. An edit that overlaps an earlier one is dropped. */
export function applyEdits(source: string, edits: readonly Edit[]): string {
  let [result, done] = ['', 0];
  for (const { from, to, text } of edits.toSorted((a, b) => a.from - b.from)) {
    if (from < done) continue;
    const breaks = source.slice(from, to).match(/\\?\n/g) ?? [];
    result += source.slice(done, from) + text + breaks.map((end) => ` ${end}`).join('');
    done = to;
  }
  return result + source.slice(done);
}

/** An edit must not reach across an `ifdef, or it would unbalance it. */
export const isPlain = (tokens: readonly Token[], first: number, last: number): boolean =>
  last >= first && !tokens.slice(first, last + 1).some(({ text }) => /^`(ifn?def|els(e|if)|endif|define)$/.test(text));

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

/** The position of the last token of the statement that starts at `first`, or -1 if that is not plain to see. */
export function statementEnd(tokens: readonly Token[], first: number): number {
  const text = (i: number): string => tokens[i]?.text ?? '';
  if (/^(unique0?|priority)$/.test(text(first))) return statementEnd(tokens, first + 1);
  if (/^(begin|case[xz]?)$/.test(text(first))) {
    const last = closing(tokens, first);
    return text(last) === 'end' && text(last + 1) === ':' ? last + 2 : last;
  }
  if (/^(if|for|foreach|while|repeat)$/.test(text(first))) {
    const head = closing(tokens, first + 1);
    const last = head < 0 ? -1 : statementEnd(tokens, head + 1);
    return last >= 0 && text(first) === 'if' && text(last + 1) === 'else' ? statementEnd(tokens, last + 2) : last;
  }
  for (let i = first; i < tokens.length && !/^(begin|else|end\w*|`define)$/.test(text(i)); i++) {
    if (text(i) === ';') return i;
  }
  return -1;
}

/** Whether these two tokens can follow a module's name in an instantiation. */
const isInstance = (next = '', afterNext = ''): boolean =>
  next === '#' || (/^[\w\\`]/.test(next) && /^[([]/.test(afterNext));

/** The modules that some texts declare, and those of them that no other instantiates. */
export function findModules(texts: Iterable<string>): { all: string[]; roots: string[] } {
  const all = new Set<string>();
  const used = new Set<string>();
  for (const source of texts) {
    const words = tokenize(source).flatMap(({ text }) => (/^(automatic|static)$/.test(text) ? [] : text));
    let current: string | undefined;
    words.forEach((word, i) => {
      const name = word.replace(/^\\/, '');
      if (words[i - 1] === 'module' || words[i - 1] === 'macromodule') all.add((current = name));
      else if (word === 'endmodule') current = undefined;
      else if (name !== current && isInstance(words[i + 1], words[i + 2])) used.add(name);
    });
  }
  return { all: [...all], roots: [...all].filter((name) => !used.has(name)) };
}
