// The searches on tables under assumptions, against the plain definitions.
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Budget } from '../../../src/base/budget.js';
import { lookUp, range } from '../../../src/base/lists.js';
import { Random } from '../../../src/base/random.js';
import { blindTable, isTable } from '../../../src/model/machine.js';
import { TableBuilder } from '../../../src/model/table/builder.js';
import { Rejection } from '../../../src/proof/checker/rejection.js';
import { checkOnSystem } from '../../../src/proof/checker/systems.js';
import { checkOnTable } from '../../../src/proof/checker/tables.js';
import { replay } from '../../../src/proof/replay.js';
import { ON_RANDOM_CIRCUITS, ON_TABLES } from '../../../src/run/portfolio/methods.js';
import { runs, seeds } from '../../support/answers.js';
import { randomTable } from '../../support/machines.js';
import { randomSystem, stepsOfSystem, stepsOfTable } from '../../support/steps.js';

const LONGEST = 4;
const unique = (items) => [...new Set(items)].sort();

/** The length of the shortest view that a real run shows and that H can rule out, with no run excused on the way. */
function shortestLeak({ initial, highs, lows, outcomes }, property) {
  const canExclude = (states, [letter, ...rest]) =>
    letter !== undefined &&
    highs.some((high) => {
      const cells = states.map((state) => outcomes(state, high, letter.low));
      const matching = cells.flat().filter(({ low }) => low === letter.seen);
      const sight = (outcome) => (property === 'ndi' ? '' : outcome.high);
      const after = (seen) => unique(matching.filter((outcome) => sight(outcome) === seen).map(({ to }) => to));
      return (
        cells.every((cell) => cell.length > 0) &&
        unique(matching.map(sight)).every((seen) => canExclude(after(seen), rest))
      );
    });
  let views = [{ view: [], states: [initial] }];
  for (let length = 1; length <= LONGEST; length++) {
    views = views.flatMap(({ view, states }) =>
      lows.flatMap((low) => {
        const steps = states.flatMap((state) => highs.flatMap((high) => outcomes(state, high, low)));
        return unique(steps.map((step) => step.low)).map((seen) => ({
          view: [...view, { low, seen }],
          states: unique(steps.filter((step) => step.low === seen).map(({ to }) => to)),
        }));
      }),
    );
    if (views.some(({ view }) => canExclude([initial], view))) return length;
  }
  return Infinity;
}

function isRestrictive({ initial, highs, lows, outcomes }) {
  const cellsOf = (state, low) => highs.map((high) => outcomes(state, high, low)).filter((cell) => cell.length > 0);
  const states = new Set([initial]);
  for (const state of states) for (const { to } of lows.flatMap((low) => cellsOf(state, low).flat())) states.add(to);
  const apart = new Set();
  const isAnswer = (step) => (answer) => answer.low === step.low && !apart.has(`${step.to} ${answer.to}`);
  const matches = (s, t) =>
    lows.every((low) =>
      cellsOf(s, low)
        .flat()
        .every((step) => cellsOf(t, low).every((cell) => cell.some(isAnswer(step)))),
    );
  for (let before = -1; before < apart.size;) {
    before = apart.size;
    for (const s of states) for (const t of states) if (!matches(s, t)) apart.add(`${s} ${t}`).add(`${t} ${s}`);
  }
  return !apart.has(`${initial} ${initial}`);
}

/** A random table with some of its cells emptied. */
function tableWithExcuses(seed, cuts = seed) {
  const [{ table }, random] = [randomTable(seed), new Random(cuts ^ 0x5bd1e995)];
  const builder = new TableBuilder(new Budget());
  for (const cell of range(table.first.length - 1)) {
    const end = random.below(5) === 0 ? 0 : table.first[cell + 1];
    for (let i = table.first[cell]; i < end; i++) builder.add(table.target[i], table.lowSeen[i], table.highSeen[i]);
    builder.endCell();
  }
  return builder.finish(table.stateCount, table);
}

const stepsOf = (machine) => (isTable(machine) ? stepsOfTable(machine) : stepsOfSystem(machine));
const blind = (machine) => (isTable(machine) ? blindTable(machine) : { ...machine, highSeen: [] });
const factOf = (machine, evidence) =>
  (isTable(machine) ? checkOnTable : checkOnSystem)(machine, evidence, new Budget());

const ON_TABLES_OF_CIRCUITS = ON_RANDOM_CIRCUITS.filter(({ name }) => ON_TABLES.some((each) => each.name === name));

it.each([
  ['tables', tableWithExcuses, ON_TABLES, 150],
  ['circuits', (seed) => randomSystem(seed, 1 + (seed & 1)), ON_TABLES_OF_CIRCUITS, 60],
])(
  'on random %s with excused steps, each search agrees with the definitions',
  (_, make, methods, count) => {
    const verdicts = new Map();
    fc.assert(
      fc.property(seeds, (seed) => {
        const whole = make(seed);
        const steps = stepsOf(whole);
        const shortest = { ndi: shortestLeak(steps, 'ndi'), nds: shortestLeak(steps, 'nds') };
        for (const method of methods.filter(({ proves }) => proves !== 'pni')) {
          const machine = method.sight === 'blind' ? blind(whole) : whole;
          const answer = method.search(machine, new Budget(), {});
          if (!answer) continue;
          lookUp(verdicts, method, () => new Set()).add(answer.verdict);
          if (method.proves === 'res') expect(answer.verdict === 'holds').toBe(isRestrictive(steps));
          else {
            const length = answer.leak?.lowActions.length ?? Infinity;
            expect(length > LONGEST ? Infinity : length, method.name).toBe(shortest[method.proves]);
          }
          if (answer.leak) expect(replay(machine, answer.leak, new Budget())).toHaveProperty('plan');
          else expect(factOf(machine, answer.evidence)[1]).toBe(answer.verdict);
          if (answer.split && !isTable(machine)) expectRealSplit(machine, answer.split);
        }
      }),
      runs(count),
    );
    expect([...verdicts.values()].map(({ size }) => size)).not.toContain(1);
  },
  3_600_000,
);

/** The path and both actions keep the assumptions, and the two actions have different outcomes. */
function expectRealSplit(system, { path, lowAction, highActions }) {
  const { initial, outcomes } = stepsOfSystem(system);
  const state = path.low.reduce((at, low, i) => {
    const choice = parseInt([...path.random[i]].reverse().join(''), 2);
    return outcomes(at, path.high[i], low)[choice].to;
  }, initial);
  const [first, second] = highActions.map((high) => unique(outcomes(state, high, lowAction).map(JSON.stringify)));
  expect(Math.min(first.length, second.length)).toBeGreaterThan(0);
  expect(first).not.toEqual(second);
}

it('no proof for a table with other excuses, or with none, supports a false claim', () => {
  const rejected = new Set();
  fc.assert(
    fc.property(seeds, (seed) => {
      const tables = [randomTable(seed).table, ...range(3).map((i) => tableWithExcuses(seed, seed + i))].map(
        blindTable,
      );
      const proofs = tables.flatMap((table) =>
        ON_TABLES.flatMap(({ search }) => search(table, new Budget())?.evidence ?? []),
      );
      for (const table of tables) {
        const steps = stepsOfTable(table);
        const truth = { res: isRestrictive(steps), nds: shortestLeak(steps, 'nds') === Infinity };
        for (const evidence of proofs.flatMap((proof) => [proof, proof.evidence ?? []].flat())) {
          try {
            const [property, verdict] = factOf(table, evidence);
            expect(verdict === 'holds').toBe(truth[property]);
          } catch (error) {
            if (!(error instanceof Rejection)) throw error;
            rejected.add(evidence.kind);
          }
        }
      }
    }),
    runs(14),
  );
  expect([...rejected]).toEqual(expect.arrayContaining(['antichain', 'dropped', 'pairs', 'refinement', 'wins']));
}, 3_600_000);
