// Edits that keep a source's meaning, and bring it within what `read_slang` turns into a netlist. They are made before
// macros are expanded, so they may miss a case. Then slang, or the survey of its syntax tree, refuses the design.
import { conditionOf, withoutDeclarations } from '../assertions.js';
import { applyEdits, closing, endOf, insert, isPlain, replace, tokenize } from '../tokens.js';
import type { Edit, Token } from '../tokens.js';
import { mendResets } from './resets.js';

/** What the netlist prints when an assumption is broken. */
export const BROKEN_ASSUMPTION = '"nondeduce: assume"';

export interface Dialect {
  /** Without it, SystemVerilog's keywords are plain names. */
  systemVerilog: boolean;
  keepAssumptions: boolean;
  /** `$error` and its kin are needed at first, since they also check a design's parameters. */
  dropSeverities: boolean;
}

const TALK =
  /^\$(f?(display|write|strobe|monitor)[bho]?|finish|stop|dump\w+|fflush|fclose|timeformat|assert(on|off|kill))$/;
const SEVERITY = /^\$(error|fatal|warning|info)$/;

type Rule = (tokens: readonly Token[], i: number, source: string) => Edit[];

const rename =
  (text: string): Rule =>
  (tokens, i) => [replace(tokens[i], tokens[i], text)];

/** Puts text around the bracket that follows a word, in place of that word. */
const wrap =
  (before: string, after: string): Rule =>
  (tokens, i) => {
    const last = tokens[i + 1]?.text === '(' ? closing(tokens, i + 1) : -1;
    return last < 0 ? [] : [replace(tokens[i], tokens[i], before), insert(endOf(tokens[last]), after)];
  };

const dropCall: Rule = (tokens, i) => {
  const last = tokens[i + 1]?.text === '(' ? closing(tokens, i + 1) : i;
  if (!isPlain(tokens, i, last)) return [];
  // An empty statement cannot stand between an assertion and its `else`.
  const beforeElse = tokens[last + 1]?.text === ';' && tokens[last + 2]?.text === 'else';
  return [beforeElse ? replace(tokens[i], tokens[last + 1], 'begin end') : replace(tokens[i], tokens[last], '')];
};

/** slang skips all assertions and assumptions, or none. So an assumption becomes a print, which it keeps. */
const printIfBroken = wrap('if (!', `) $write(${BROKEN_ASSUMPTION}); else assert (1)`);

/** A concurrent assertion may name a sequence, whose declaration has to go. */
const emptyProperty: Rule = (tokens, i) => {
  const opening = conditionOf(tokens, i);
  const last = closing(tokens, opening);
  const isConcurrent = /^(property|sequence)$/.test(tokens[i + 1]?.text);
  return isConcurrent && isPlain(tokens, i, last) ? [replace(tokens[opening], tokens[last], '(1)')] : [];
};

/** A checker is a module whose ports are inputs unless it says otherwise. */
const checkerAsModule: Rule = (tokens, i) => {
  const lacksDirection = tokens[i + 2]?.text === '(' && !/^(input|output|\))$/.test(tokens[i + 3]?.text);
  return [replace(tokens[i], tokens[i], 'module'), ...(lacksDirection ? [insert(endOf(tokens[i + 2]), 'input ')] : [])];
};

/** slang reads no `// synopsys full_case`, and makes a latch despite that attribute. It does know the keywords. */
const restateClaims: Rule = (tokens, i, source) => {
  const subject = closing(tokens, i + 1);
  if (subject < 0 || /^(unique0?|priority)$/.test(tokens[i - 1]?.text)) return [];
  const comment = source.slice(endOf(tokens[subject]), tokens[subject + 1]?.at);
  let claims = /(synopsys|synthesis)\s.*/s.exec(comment)?.[0] ?? '';
  for (let k = i - 1; tokens[k]?.text === ')' && tokens[k - 1].text === '*'; k--) {
    for (k -= 2; k > 0 && tokens[k].text !== '('; k--) claims += ` ${tokens[k].text}`;
  }
  const [isFull, isParallel] = [/\bfull_case\b/.test(claims), /\bparallel_case\b/.test(claims)];
  return isFull || isParallel
    ? [insert(tokens[i].at, !isParallel ? 'priority ' : isFull ? 'unique ' : 'unique0 ')]
    : [];
};

const RULES = new Map<string, Rule>([
  ['always', mendResets],
  ['always_ff', mendResets],
  // slang takes a module after it for a black box.
  ['`celldefine', rename('')],
  ['$onehot', wrap('($countones', ' == 1)')],
  ['$onehot0', wrap('($countones', ' <= 1)')],
  ['$isunknown', wrap('($bits', ' < 0)')],
]);

const SYSTEMVERILOG_RULES = new Map<string, Rule>([
  ...['case', 'casez', 'casex'].map((word): [string, Rule] => [word, restateClaims]),
  ['checker', checkerAsModule],
  ['endchecker', rename('endmodule')],
  ...['assert', 'assume', 'cover', 'restrict'].map((word): [string, Rule] => [word, emptyProperty]),
]);

function ruleFor(word: string, { systemVerilog, keepAssumptions, dropSeverities }: Dialect): Rule | undefined {
  if (word[0] === '$' && (TALK.test(word) || (dropSeverities && SEVERITY.test(word)))) return dropCall;
  if (systemVerilog && keepAssumptions && word === 'assume')
    return (...where) => [...printIfBroken(...where), ...emptyProperty(...where)];
  return RULES.get(word) ?? (systemVerilog ? SYSTEMVERILOG_RULES.get(word) : undefined);
}

export function editForSlang(source: string, dialect: Dialect): string {
  const tokens = tokenize(source);
  const edits = tokens.flatMap(({ text }, i) => ruleFor(text, dialect)?.(tokens, i, source) ?? []);
  return applyEdits(source, dialect.systemVerilog ? [...withoutDeclarations(tokens), ...edits] : edits);
}
