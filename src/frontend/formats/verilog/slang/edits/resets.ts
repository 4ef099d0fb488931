// Edits to the blocks that have asynchronous resets.
//
// `read_slang` wants `if (reset) A else B` with one reset, and loses every bit that A assigns and B does not. So a block
// is put behind a test of its own, `if (reset) <a copy of what it does under the reset> else <the block>`. What the copy
// assigns, the block assigns too, bit for bit, in a branch that is then never taken.
import { attributesStart, statementEnd } from '../../statements.js';
import {
  closing,
  editsAt,
  endOf,
  insert,
  isName,
  replace,
  splitAt,
  textOf,
  type Edit,
  type Token,
} from '../../tokens.js';
import { CONSTANT_RESET, JOINED_RESET, RESET_COPY } from './marks.js';

/** An event of a block, such as `negedge rst_n`. */
interface Edge {
  text: string;
  /** The tokens of its signal. */
  signal: string[];
  isRising: boolean;
}

/** A reset, and a statement that does what the block does while that is the first one to be active. */
interface Reset {
  edge: Edge;
  statement: string;
}

const DECLARATION =
  /^(reg|logic|bit|int|integer|byte|shortint|longint|automatic|static|localparam|parameter|typedef|var)$/;
/** All that may stand beside a reset's signal in a test of it. */
const IN_TEST = /^([()!~]|[=!]==?|\d.*|'.+)$/;
const INVERTS = /^([!~]|!==?|(.*'\D*)?0+)$/;

const wordsOf = (tokens: readonly Token[], first: number, last: number): string[] =>
  tokens.slice(first, last + 1).map(({ text }) => text);

/** Where an edge's signal starts among some words, or -1. */
const findSignal = (words: readonly string[], { signal }: Edge): number =>
  words.findIndex((_, i) => words[i - 1] !== '.' && signal.every((word, k) => words[i + k] === word));

/** Whether a condition is true just while an edge's signal is active. */
function isTestOf(words: readonly string[], edge: Edge): boolean {
  const start = findSignal(words, edge);
  const rest = words.toSpliced(start, edge.signal.length);
  const isInverted = rest.filter((word) => INVERTS.test(word)).length % 2 === 1;
  return start >= 0 && rest.every((word) => IN_TEST.test(word)) && isInverted !== edge.isRising;
}

const levelOf = ({ signal, isRising }: Edge): string => `${isRising ? '' : '!'}${signal.join(' ')} `;

/** The position of the one statement within some `begin`s, after their declarations, or -1 if they have several. */
function onlyStatement(tokens: readonly Token[], first: number): number {
  if (tokens[first].text !== 'begin') return first;
  const isDeclaration = (i: number): boolean =>
    DECLARATION.test(tokens[i]?.text) ||
    (isName(tokens[i]?.text) &&
      isName(tokens[i + 1]?.text) &&
      /^[;,=[]$/.test(tokens[i + 2]?.text) &&
      tokens[i].text !== 'begin');
  let inner = first + (tokens[first + 1]?.text === ':' ? 3 : 1);
  while (inner > 0 && isDeclaration(inner)) inner = statementEnd(tokens, inner) + 1;
  return inner > 0 && statementEnd(tokens, inner) + 1 === closing(tokens, first) ? onlyStatement(tokens, inner) : -1;
}

/** The resets of a block that is a chain of `if` and `else`, with a test of each of its edges but one. */
function testedResets(tokens: readonly Token[], first: number, edges: readonly Edge[]): Reset[] | undefined {
  const resets: Reset[] = [];
  while (resets.length < edges.length - 1) {
    const condition = tokens[first]?.text === 'if' ? closing(tokens, first + 1) : -1;
    const last = condition < 0 ? -1 : statementEnd(tokens, condition + 1);
    const edge = last < 0 ? undefined : edges.find((each) => isTestOf(wordsOf(tokens, first + 1, condition), each));
    if (!edge || resets.some((earlier) => earlier.edge === edge)) return undefined;
    resets.push({ edge, statement: textOf(tokens, condition + 1, last) });
    first = tokens[last + 1]?.text === 'else' && tokens[last + 2] ? onlyStatement(tokens, last + 2) : -1;
  }
  return resets;
}

/** The reset of any other block, such as `q <= rst ? 0 : d`. In the copy of the whole block, its name is a constant. */
function mentionedReset(
  tokens: readonly Token[],
  first: number,
  last: number,
  edges: readonly Edge[],
): Reset[] | undefined {
  const words = wordsOf(tokens, first, last);
  const [edge, ...others] = edges.filter((each) => findSignal(words, each) >= 0);
  if (edges.length > 2 || !edge || others.length > 0 || edge.signal.length > 1) return undefined;
  const constant = `localparam logic ${edge.signal[0]} = ${Number(edge.isRising)};`;
  return [{ edge, statement: `${constant} ${textOf(tokens, first, last)}` }];
}

/** Several resets become one wire, which is declared in the scope of the block. */
function joinResets(tokens: readonly Token[], i: number, last: number, wire: string, resets: Reset[]): Edit[] {
  const start = attributesStart(tokens, i);
  const isAlone = /^(\)|else|:|default)$/.test(tokens[start - 1].text);
  const declaration = `wire ${wire} = ${resets.map(({ edge }) => levelOf(edge)).join('|| ')}; `;
  return isAlone
    ? [insert(tokens[start].at, `begin ${declaration}`), insert(endOf(tokens[last]), ' end')]
    : [insert(tokens[start].at, declaration)];
}

function separateReset(tokens: readonly Token[], i: number): Edit[] {
  const bracket = tokens[i + 1]?.text === '@' ? closing(tokens, i + 2) : -1;
  const events = bracket < 0 ? [] : splitAt(tokens, i + 3, bracket - 1, /^(,|or)$/);
  if (events.length < 2 || !events.every(([first]) => /^(pos|neg)edge$/.test(tokens[first].text))) return [];
  const edges = events.map(([first, end]): Edge => {
    const signal = wordsOf(tokens, first + 1, end);
    const bare = closing(tokens, first + 1) === end ? signal.slice(1, -1) : signal;
    return { text: textOf(tokens, first, end), signal: bare, isRising: tokens[first].text === 'posedge' };
  });
  const last = statementEnd(tokens, bracket + 1);
  if (last < 0) return [];
  const chain = onlyStatement(tokens, bracket + 1);
  const tested = testedResets(tokens, chain, edges);
  const resets = tested ?? mentionedReset(tokens, bracket + 1, last, edges);
  if (!resets) return [];

  const start = tokens[tested ? chain : bracket + 1].at;
  const copies = resets.map(({ statement }, k) => `begin : ${RESET_COPY}${start}_${k} ${statement} end `);
  const tests = resets.map(({ edge }) => `if (${levelOf(edge)}) `);
  if (resets.length === 1) {
    const mark = tested ? [] : [insert(tokens[i].at, `(* ${CONSTANT_RESET} *) `)];
    return [...mark, insert(start, `${tests[0]}${copies[0]}else `)];
  }
  const wire = `${JOINED_RESET}${start}`;
  const clock = edges.find((edge) => resets.every((reset) => reset.edge !== edge)) as Edge;
  const choice = copies.map((copy, k) => (k < copies.length - 1 ? `${tests[k]}${copy}else ` : copy)).join('');
  return [
    ...joinResets(tokens, i, last, wire, resets),
    replace(tokens[i + 2], tokens[bracket], `(${clock.text} or posedge ${wire})`),
    insert(start, `if (${wire}) begin ${choice}end else `),
  ];
}

export const separateResets = (tokens: readonly Token[]): Edit[] =>
  editsAt(tokens, 'always always_ff', (i) => separateReset(tokens, i));
