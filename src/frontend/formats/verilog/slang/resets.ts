// Edits to the blocks that have asynchronous resets.
import { range } from '../../../../base/lists.js';
import { closing, endOf, insert, isPlain, replace, statementEnd, type Edit, type Token } from '../tokens.js';

/** How the names of the wires that are added begin. */
export const JOINED_RESET = 'nondeduce_reset_';

/** Some tokens on one line, without the names of blocks, which may be used only once. */
function copyOf(tokens: readonly Token[], first: number, last: number): string {
  let text = '';
  for (let i = first; i <= last; i++) {
    text += (endOf(tokens[i - 1]) < tokens[i].at ? ' ' : '') + tokens[i].text;
    if (/^(begin|end)$/.test(tokens[i].text) && tokens[i + 1]?.text === ':') i += 2;
  }
  return text;
}

/** An `if` that tests an asynchronous reset: the positions of its first token, its condition's last and its last. */
type Test = [first: number, condition: number, last: number];

/** The positions of the end of a block's list of events and of each edge in it, and the test of each reset. */
interface Resets {
  events: number;
  edges: number[];
  tests: Test[];
}

/** For the `always` at `i`, if it has a clock and resets. */
function resetsOf(tokens: readonly Token[], i: number): Resets | undefined {
  const events = tokens[i + 1]?.text === '@' ? closing(tokens, i + 2) : -1;
  const edges = range(Math.max(0, events - i))
    .map((k) => i + k)
    .filter((k) => /^(pos|neg)edge$/.test(tokens[k].text));
  const tests: Test[] = [];
  for (let first = events + 1; tests.length < edges.length - 1; first = tests[tests.length - 1][2] + 2) {
    while (tests.length === 0 && tokens[first]?.text === 'begin') first += tokens[first + 1]?.text === ':' ? 3 : 1;
    const isTest = tokens[first]?.text === 'if' && (tests.length === 0 || tokens[first - 1].text === 'else');
    const condition = isTest ? closing(tokens, first + 1) : -1;
    const last = condition < 0 ? -1 : statementEnd(tokens, condition + 1);
    if (last < 0) return undefined;
    tests.push([first, condition, last]);
  }
  return tests.length > 0 ? { events, edges, tests } : undefined;
}

/** `read_slang` takes only one reset. Several become one wire that is true if any is active, with their tests within. */
function joinResets(tokens: readonly Token[], i: number, { events, edges, tests }: Resets): Edit[] {
  const signalAt = (edge: number, k: number): string =>
    copyOf(tokens, edge + 1, (edges[k + 1] ?? events + 1) - 2).trim();
  const isTested = (signal: string): boolean =>
    tests.some(
      ([first, condition]) =>
        copyOf(tokens, first + 2, condition - 1).replace(/==.*|[\s!~()]/g, '') === signal.replace(/\s/g, ''),
    );
  const clocks = edges
    .map((edge, k) => `${tokens[edge].text} ${signalAt(edge, k)}`)
    .filter((_, k) => !isTested(signalAt(edges[k], k)));
  if (clocks.length !== 1 || !isPlain(tokens, i, events)) return [];
  const wire = `${JOINED_RESET}${tokens[i].at}`;
  const active = tests.map(([first, condition]) => copyOf(tokens, first + 1, condition)).join(' || ');
  const [[first], [lastTest, condition, last]] = [tests[0], tests[tests.length - 1]];
  return [
    replace(tokens[i], tokens[events], `wire ${wire} = ${active}; always @(${clocks[0]} or posedge ${wire})`),
    insert(tokens[first].at, `if (${wire}) begin `),
    replace(tokens[lastTest], tokens[condition], ''),
    insert(endOf(tokens[last]), ' end'),
  ];
}

/**
 * `read_slang` loses a register that only its asynchronous reset assigns, and wants an `else` after a reset. Both are
 * mended by repeating the reset where it cannot be reached: `if (r) A` becomes `if (r) A else if (r) A`.
 */
export function mendResets(tokens: readonly Token[], i: number): Edit[] {
  const resets = resetsOf(tokens, i);
  if (!resets) return [];
  const [[first], [, , last]] = [resets.tests[0], resets.tests[resets.tests.length - 1]];
  const words = tokens.slice(first, last + 1).map(({ text }) => text);
  const count = (pattern: RegExp): number => words.filter((word) => pattern.test(word)).length;
  // The copy would not get the other edits.
  const needsEdits = count(/^(`define|`include|assume|\$(?!(un)?signed$|clog2$|bits$|size$).*)$/) > 0;
  if (needsEdits || count(/^`ifn?def$/) !== count(/^`endif$/)) return [];
  const copies = resets.tests.map(
    ([start, condition, end]) =>
      ` else ${copyOf(tokens, start, condition)} begin ${copyOf(tokens, condition + 1, end)} end `,
  );
  return [
    ...(resets.tests.length > 1 ? joinResets(tokens, i, resets) : []),
    insert(endOf(tokens[last]), copies.join('')),
  ];
}
