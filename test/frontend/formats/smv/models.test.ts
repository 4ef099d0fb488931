import fc from 'fast-check';
import { expect, it } from 'vitest';
import { InputError } from '../../../../src/base/errors.js';
import { Random } from '../../../../src/base/random.js';
import { explore } from './explore.js';
import { infix, leaf, type Plain, Sampler, type Sort, type Valuation } from './random.js';

const VARIABLES: { name: string; sort: Sort; type: string; values: Plain[] }[] = [
  { name: 'b', sort: 'boolean', type: 'boolean', values: [false, true] },
  { name: 'x', sort: 'integer', type: '-1..3', values: [-1n, 0n, 1n, 2n, 3n] },
  { name: 'e', sort: 'mixed', type: '{on, 1, off}', values: ['on', 1n, 'off'] },
];
const NAMES = VARIABLES.map(({ name }) => name);
const STATES = VARIABLES.reduce<Plain[][]>(
  (rows, { values }) => rows.flatMap((row) => values.map((value) => [...row, value])),
  [[]],
);

/** Whether a statement allows a valuation; undefined for an error. */
type Test = (valuation: Valuation) => Plain | undefined;

/** A random model, and its statements as tests: on a start state, on every state, and on a step. */
function randomModel(random: Random) {
  const lines = ['MODULE main', 'IVAR go : boolean;'];
  const tests = { start: [] as Test[], always: [] as Test[], step: [] as Test[] };
  /** Reads the first `now` variables, and the next values of the first `next`; only a step reads the input. */
  const sampler = (now: number, next?: number) => {
    const names: Partial<Record<Sort, string[]>> = next === undefined ? {} : { boolean: ['go'] };
    for (const { name, sort } of VARIABLES.slice(0, now)) (names[sort] ??= []).push(name);
    for (const { name, sort } of VARIABLES.slice(0, next ?? 0)) (names[sort] ??= []).push(`next(${name})`);
    return new Sampler(random, names, ['on', 'off']);
  };
  const constrain = (section: string, list: Test[], { text, value }: { text: string; value: Test }) => {
    lines.push(`${section} ${text}`);
    list.push(value);
  };
  VARIABLES.forEach(({ name, sort, type, values }, position) => {
    const assign = (target: string, key: string, list: Test[], from: Sampler) => {
      const { text, members } = from.set(sort, random.below(3));
      lines.push(`ASSIGN ${target} := ${text};`);
      list.push((valuation) => {
        const all = members(valuation);
        return all?.every((member) => values.includes(member)) ? all.includes(valuation.get(key) as Plain) : undefined;
      });
    };
    const equate = (section: string, key: string, list: Test[], from: Sampler) => {
      const sides = [leaf(key, (valuation) => valuation.get(key)), from.sample(sort, random.below(3))];
      if (random.below(2)) sides.reverse();
      constrain(
        section,
        list,
        infix('=', sides[0], sides[1], (a, b) => a === b),
      );
    };
    const [frozen, always, start, step] = [
      random.below(8) === 0,
      random.below(6) === 0,
      random.below(4),
      random.below(5),
    ];
    const next = `next(${name})`;
    lines.push(`${frozen ? 'FROZENVAR' : 'VAR'} ${name} : ${type};`);
    if (always && !frozen) return assign(name, name, tests.always, sampler(position));
    if (start === 1) equate('INIT', name, tests.start, sampler(random.below(4)));
    else if (start > 1) assign(`init(${name})`, name, tests.start, sampler(position));
    if (frozen) tests.step.push((valuation) => valuation.get(name) === valuation.get(next));
    // An equation may read any next value, its own included.
    else if (step === 1 || step === 2) equate('TRANS', next, tests.step, sampler(3, 3));
    else if (step > 2) assign(next, next, tests.step, sampler(3, position));
  });
  if (random.below(4) === 0) constrain('INIT', tests.start, sampler(3).sample('boolean', 2));
  if (random.below(4) === 0) constrain('INVAR', tests.always, sampler(3).sample('boolean', 2));
  if (random.below(4) === 0) constrain('TRANS', tests.step, sampler(3, 3).sample('boolean', 2));
  return { text: lines.join('\n'), tests };
}

/** Searches by trying every state against every statement. */
function interpret(tests: ReturnType<typeof randomModel>['tests']) {
  const entries = (state: Plain[], key = (name: string) => name) =>
    state.map((value, i): [string, Plain] => [key(NAMES[i]), value]);
  const show = (state: Plain[]) => state.map((value, i) => `${NAMES[i]}=${value}`).join(' ');
  const result = { layers: [] as string[][], deadlocks: [] as string[], mustFail: false, mayFail: false };
  const allowed = (state: Plain[], list: Test[], valuation: Valuation) => {
    const outcomes = [
      ...list.map((test) => test(valuation)),
      ...tests.always.map((test) => test(new Map(entries(state)))),
    ];
    // An error surely counts if no other statement rules the step out.
    result.mayFail ||= outcomes.includes(undefined);
    result.mustFail ||= outcomes.includes(undefined) && !outcomes.includes(false);
    return outcomes.every((outcome) => outcome === true);
  };
  const successors = (from: Plain[]) =>
    STATES.filter((to) => {
      const both = [...entries(from), ...entries(to, (name) => `next(${name})`)];
      return [false, true].map((go) => allowed(to, tests.step, new Map([...both, ['go', go]]))).includes(true);
    });
  const seen = new Set<Plain[]>();
  let frontier = STATES.filter((state) => allowed(state, tests.start, new Map(entries(state))));
  while (frontier.length > 0) {
    result.layers.push(frontier.map(show).sort());
    frontier.forEach((state) => seen.add(state));
    const steps = frontier.map(successors);
    result.deadlocks.push(...frontier.filter((_, i) => steps[i].length === 0).map(show));
    frontier = [...new Set(steps.flat())].filter((state) => !seen.has(state));
  }
  return result;
}

it('gives random models the states, deadlocks and errors of their definition', () => {
  const kinds = new Set<string>();
  const property = fc.property(fc.integer(), (seed) => {
    const { text, tests } = randomModel(new Random(seed));
    const expected = interpret(tests);
    let found;
    try {
      found = explore(text, NAMES);
    } catch (error) {
      if (!(error instanceof InputError && /no initial state/.test(error.message))) throw error;
      expect(expected.layers, text).toEqual([]);
      return;
    }
    kinds.add(found.faults.length > 0 ? 'fault' : found.deadlocks.length > 0 ? 'deadlock' : 'sound');
    if (found.faults.length > 0) expect(expected.mayFail, text).toBe(true);
    else {
      expect(expected.mustFail, text).toBe(false);
      expect(found.layers, text).toEqual(expected.layers);
      expect(found.deadlocks.sort(), text).toEqual(expected.deadlocks.sort());
      // One bit pattern for each state.
      expect(new Set(found.layers.flat()).size, text).toBe(found.count);
    }
  });
  fc.assert(property, { numRuns: 4 * (fc.readConfigureGlobal().numRuns ?? 100) });
  expect(kinds.size).toBe(3);
});
