// slang's tree has no places. So a message points at a word: its first mention in a module, or in an `always` block.
// Nothing but messages, and the names of the `x` bits that quote them, depends on this.
import { leastThat, lookUp } from '../../../../base/lists.js';
import { statementEnd } from '../statements.js';
import { unescaped, type Token } from '../tokens.js';
import { lineOf, lineStartsOf } from '../workspace.js';

/** A file with its macros expanded. */
export class Expansion {
  private index?: { starts: number[]; marks: { row: number; line: number; file: string }[] };

  constructor(
    readonly text: string,
    readonly tokens: readonly Token[],
  ) {}

  /** The `src` attribute of the token at a position. */
  srcOf(position: number): string {
    const { starts, marks } = (this.index ??= this.makeIndex());
    const { at } = this.tokens[position];
    const row = lineOf(starts, at);
    const mark = marks[leastThat(1, marks.length, (i) => i === marks.length || marks[i].row > row) - 1];
    return `${mark.file}:${mark.line + row - mark.row - 1}.${at - starts[row - 1] + 1}`;
  }

  private makeIndex(): NonNullable<Expansion['index']> {
    const starts = lineStartsOf(this.text);
    const marks = [...this.text.matchAll(/^`line (\d+) "(.*)" 0$/gm)].map(({ 1: line, 2: file, index }) => {
      return { row: lineOf(starts, index), line: Number(line), file };
    });
    return { starts, marks };
  }
}

/** Where something is being looked for: a module or package, and perhaps the number of a block in it. */
export interface Region {
  module: string;
  block?: number;
}

const UNITS = new Set(['module', 'macromodule', 'interface', 'package', 'checker']);
const isLifetime = (word: string): boolean => word === 'automatic' || word === 'static';

export class Places {
  private readonly modules = new Map<string, { expansion: Expansion; words: Map<string, number> }>();
  private readonly blocks: { expansion: Expansion; position: number }[] = [];

  add(expansion: Expansion): void {
    // What stands outside every module goes by the empty name.
    const wordsOf = (name: string): Map<string, number> => {
      const known = lookUp(this.modules, name, () => ({ expansion, words: new Map<string, number>() }));
      return known.expansion === expansion ? known.words : new Map();
    };
    let words: Map<string, number> | undefined;
    let isNameDue = false;
    expansion.tokens.forEach(({ text }, i) => {
      const word = text[0] === '\\' ? unescaped(text) : text;
      if (isNameDue && !isLifetime(text)) words = wordsOf(word);
      if (!isLifetime(text)) isNameDue = UNITS.has(text);
      if (!(words ??= wordsOf('')).has(word)) words.set(word, i);
    });
  }

  /** Numbers the block whose keyword is at a position. */
  addBlock(expansion: Expansion, position: number): number {
    return this.blocks.push({ expansion, position }) - 1;
  }

  /** The `src` attribute of the first mention of a word in a module. */
  mention(module: string, word: string): string | undefined {
    const { expansion, words } = this.modules.get(module) ?? {};
    const position = words?.get(word);
    return position === undefined ? undefined : expansion?.srcOf(position);
  }

  /** The `src` attribute of the first of some words that a region has, or else that of the region itself. */
  find({ module, block }: Region, words: readonly string[]): string | undefined {
    if (block === undefined) return [...words, module].map((word) => this.mention(module, word)).find(Boolean);
    const { expansion, position } = this.blocks[block];
    const within = expansion.tokens.slice(position, statementEnd(expansion.tokens, position + 1) + 1);
    const offsets = words.map((word) => within.findIndex(({ text }) => unescaped(text) === word));
    return expansion.srcOf(position + (offsets.find((offset) => offset >= 0) ?? 0));
  }
}
