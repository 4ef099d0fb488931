// Edits to what only a simulator or a prover carries out: printing, assertions and their functions.
import { ASSERTION, assertionEnd, conditionOf, PROCESS, statementEnd } from '../../statements.js';
import { closing, endOf, insert, isName, replace, type Edit, type Token } from '../../tokens.js';
import { BROKEN_ASSUMPTION } from './marks.js';

const PRINTING =
  /^\$(f?(display|write|strobe|monitor)[bho]?|error|fatal|warning|info|finish|stop|dump\w+|fflush|fclose|timeformat|assert(on|off|kill))$/;
const CHANGES = /^(\+\+|--|([-+*/%&|^]|<<<?|>>>?)?=)$/;

/** The definitions of the functions that `read_slang` lacks, as the text before and after their brackets. */
const DEFINITIONS = new Map([
  ['$onehot', ['($countones', ' == 1)']],
  ['$onehot0', ['($countones', ' <= 1)']],
  ['$isunknown', ['(^', " === 1'bx)"]],
]);

/** Puts text around the bracket that follows a word, in place of that word. */
function wrap(tokens: readonly Token[], i: number, [before, after]: string[]): Edit[] {
  const last = tokens[i + 1]?.text === '(' ? closing(tokens, i + 1) : -1;
  return last < 0 ? [] : [replace(tokens[i], tokens[i], before), insert(endOf(tokens[last]), after)];
}

/**
 * A call that prints is taken out. If its arguments could change a variable, it stays as the action of an assertion,
 * which `read_slang` skips and the survey sees.
 */
function dropPrinting(tokens: readonly Token[], i: number): Edit[] {
  const last = tokens[i + 1]?.text === '(' ? closing(tokens, i + 1) : i;
  const mayChange = ({ text }: Token, k: number): boolean =>
    CHANGES.test(text) || (isName(text) && tokens[i + k + 1].text === '(');
  if (last < 0) return [];
  return [
    tokens.slice(i, last).some(mayChange)
      ? insert(tokens[i].at, 'assert (1) else ')
      : replace(tokens[i], tokens[last], ''),
  ];
}

/** The position of the last token of the block, function or task that starts at `i`, or -1 if none does. */
function statementsEnd(tokens: readonly Token[], i: number): number {
  const { text } = tokens[i];
  if (PROCESS.test(text) || text === 'final') return statementEnd(tokens, i + 1);
  if (text !== 'function' && text !== 'task') return -1;
  // A prototype has no end.
  for (let k = i + 1; k < tokens.length && !/^(function|task|endmodule)$/.test(tokens[k].text); k++)
    if (tokens[k].text === `end${text}`) return k;
  return -1;
}

export function editSimulation(tokens: readonly Token[], keepAssumptions: boolean): Edit[] {
  const edits: Edit[] = [];
  /** Outside statements, `$error` and its kin check the design's parameters, and so they stay. */
  let statementsUntil = -1;
  /** The positions within the current assertion, which `read_slang` skips. */
  let skipped = { from: 0, to: -1 };
  tokens.forEach(({ text }, i) => {
    if (i >= skipped.from && i <= skipped.to) return;
    if (i > statementsUntil) statementsUntil = statementsEnd(tokens, i);
    if (text[0] === '$') {
      const definition = DEFINITIONS.get(text);
      if (definition) edits.push(...wrap(tokens, i, definition));
      else if (i <= statementsUntil && PRINTING.test(text)) edits.push(...dropPrinting(tokens, i));
    } else if (ASSERTION.test(text)) {
      const first = conditionOf(tokens, i);
      const last = closing(tokens, first);
      const isRead = text === 'assume' && keepAssumptions && first === i + 1;
      // slang skips all assertions and assumptions, or none. So an assumption becomes a print, which it keeps.
      if (isRead) edits.push(...wrap(tokens, i, ['if (!', `) $write("${BROKEN_ASSUMPTION}"); else assert (1)`]));
      // A concurrent assertion may name a sequence, whose declaration has to go.
      else if (last >= 0 && /^(property|sequence)$/.test(tokens[i + 1].text))
        edits.push(replace(tokens[first], tokens[last], '(1)'));
      skipped = { from: isRead ? last : i, to: assertionEnd(tokens, i) };
    }
  });
  return edits;
}
