// The compiled environment and the engines, against a search through the runs that the manual describes.
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { modelOf } from '../../../src/api/machine.js';
import { InputError } from '../../../src/base/errors.js';
import { range } from '../../../src/base/lists.js';
import { checkHere, claimsOf, runs, seeds } from '../../support/answers.js';
import { randomWorld } from './worlds.js';

const DEEPEST = 4;

const excuses = (outcome, real) => !outcome.keeps || outcome.released !== real.released;

/** Whether H can rule out the rest of a real run, given the states that the compared runs may be in. */
function canRuleOut(steps, states, run, adaptive) {
  if (states.length === 0 || run.length === 0) return states.length === 0;
  const [real, ...rest] = run;
  return steps[states[0]][real.action].some((_, high) => {
    const outcomes = states.flatMap((state) => steps[state][real.action][high]);
    if (outcomes.some((outcome) => excuses(outcome, real))) return false;
    const matching = outcomes.filter(({ low }) => low === real.low);
    const sight = (outcome) => (adaptive ? outcome.high : '');
    return [...new Set(matching.map(sight))].every((seen) =>
      canRuleOut(
        steps,
        [...new Set(matching.filter((each) => sight(each) === seen).map(({ next }) => next))],
        rest,
        adaptive,
      ),
    );
  });
}

/** The fewest steps of a leak of NDI and of NDS, up to a bound. */
function shortestLeaks(steps) {
  const found = [Infinity, Infinity];
  let views = [{ run: [], states: [0] }];
  for (let length = 1; length <= DEEPEST && found[0] === Infinity; length++) {
    views = views.flatMap(({ run, states }) =>
      steps[states[0]].flatMap((_, action) => {
        const longer = new Map();
        for (const { keeps, low, released, next } of states.flatMap((state) => steps[state][action].flat())) {
          const key = `${low} ${released}`;
          if (keeps && !longer.has(key)) longer.set(key, { run: [...run, { action, low, released }], states: [] });
          if (keeps && !longer.get(key).states.includes(next)) longer.get(key).states.push(next);
        }
        return [...longer.values()];
      }),
    );
    for (const i of [0, 1])
      if (found[i] === Infinity && views.some(({ run }) => canRuleOut(steps, [0], run, i === 1))) found[i] = length;
  }
  return found;
}

function isRestrictive(steps) {
  const related = steps.map((_, s) => steps.map((_, t) => s === t || steps[s].length === steps[t].length));
  const follows = (s, t) =>
    steps[s].every((byHigh, action) =>
      byHigh
        .flat()
        .every(
          (real) =>
            !real.keeps ||
            steps[t][action].every((outcomes) =>
              outcomes.some((each) => excuses(each, real) || (each.low === real.low && related[real.next][each.next])),
            ),
        ),
    );
  for (let changed = true; changed;) {
    changed = false;
    for (const s of range(steps.length))
      for (const t of range(s + 1))
        if (related[s][t] && !(follows(s, t) && follows(t, s)))
          [related[s][t], related[t][s], changed] = [false, false, true];
  }
  return related[0][0];
}

/** With no random value, the plan of a witness must keep the assumptions, and show L something else only at its end. */
function expectToReplay(world, { lowView, highInitial, highActions, time, trace }) {
  const zeros = (picks) =>
    Object.fromEntries(Object.entries(picks).map(([name, value]) => [name, typeof value === 'string' ? 0 : value]));
  let state = world.firstState({ ...highInitial, ...lowView.initial });
  state = { ...state, held: zeros(state.held) };
  const { values, otherValues = values } = trace.signals.find(
    ({ name, role }) => role === 'low-observes' && name === world.lowSees,
  );
  for (const cycle of range(time + 1)) {
    const outcome = world.step(state, highActions[cycle], lowView.actions[cycle], {}, [false, false]);
    expect([outcome.keeps, outcome.low]).toEqual([true, otherValues[cycle] ?? '-']);
    if (cycle < time) expect(otherValues[cycle]).toBe(values[cycle]);
    state = outcome.next;
  }
  expect(JSON.stringify(lowView)).not.toContain('released');
}

it('gives all three properties the meaning that the manual does', async () => {
  const tally = new Set();
  await fc.assert(
    fc.asyncProperty(seeds, async (seed) => {
      const world = randomWorld(seed);
      const engine = ['auto', 'explicit', 'symbolic'][Math.abs(seed) % 3];
      let [model, checked] = [];
      try {
        model = modelOf(world.build());
        checked = await checkHere(model, { engine, shortcuts: Math.abs(seed) % 4 > 0 });
      } catch (error) {
        if (error instanceof InputError && /does not place|release: A random value/.test(error.message)) return;
        throw error;
      }
      const shown = model.surroundings.assumptions.map((assumption) => assumption.shown);
      if (world.isDeterministic) expect(shown).not.toContain(true);
      const steps = world.unfold(shown);
      const { results } = checked.report;
      shortestLeaks(steps).forEach((length, i) => {
        const { verdict, witness } = results[i];
        const found = verdict === 'holds' ? Infinity : witness.time + 1 + Number(world.hasSetup);
        if (witness?.shortest === false) expect(found).toBeGreaterThanOrEqual(Math.min(length, DEEPEST + 1));
        else expect(found > DEEPEST ? Infinity : found).toBe(length);
      });
      expect(results[2].verdict).toBe(isRestrictive(steps) ? 'holds' : 'violated');
      if (world.isDeterministic && results[0].witness?.shortest) expectToReplay(world, results[0].witness);
      expect(claimsOf(model, checked.certificate).filter(({ valid }) => !valid)).toEqual([]);
      tally.add(results.map(({ verdict }) => verdict[0]).join(''));
    }),
    runs(100),
  );
  expect([...tally]).toEqual(expect.arrayContaining(['hhh', 'vvv']));
});
