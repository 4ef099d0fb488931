// The search for a Trojan's strategy: its game against the definition, and its witnesses through the library.
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Budget } from '../../src/base/budget.js';
import { lookUp, range } from '../../src/base/lists.js';
import { Random } from '../../src/base/random.js';
import { Position } from '../../src/engines/plans/strategies/position.js';
import { winningRules } from '../../src/engines/plans/strategies/solve.js';
import { certify, check, parse } from '../../src/index.js';
import { play } from '../../src/model/circuit/simulation.js';
import { replay } from '../../src/proof/replay.js';
import { runs, seeds } from '../support/answers.js';
import { randomWatcher } from '../support/keys.js';
import { randomSystem, stepsOfSystem } from '../support/steps.js';

/** Whether H has an action, and for each observation a next one, and so on, that leave no run with this view. */
function canRuleOut(system, lowActions, lowSeen) {
  const { initial, highs, outcomes } = stepsOfSystem(system);
  const wins = (states, step) =>
    step < lowSeen.length &&
    highs.some((high) => {
      const sets = new Map();
      for (const each of states.flatMap((state) => outcomes(state, high, lowActions[step])))
        if (each.low === lowSeen[step]) lookUp(sets, each.high, () => new Set()).add(each.to);
      return [...sets.values()].every((set) => wins([...set], step + 1));
    });
  return wins([initial], 0);
}

it('a win on any conditions is a real one, and the whole game is won just if the view can be ruled out', () => {
  const kinds = new Set();
  fc.assert(
    fc.property(
      seeds,
      fc.constantFrom(randomWatcher, randomSystem, (seed) => randomSystem(seed, 1)),
      (seed, make) => {
        const [system, dice, budget] = [make(seed), new Random(seed), new Budget()];
        const [high, low, random] = [system.high, system.low, system.random].map((bits) =>
          range(4).map(() => bits.map(() => dice.below(2)).join('')),
        );
        const { lowSeen } = play(system, { high, low, random });
        if (lowSeen.length < 4) return;
        const view = { lowActions: low, lowSeen, highActions: high };
        const firstFree = dice.below(4);
        for (const cutsDerived of [false, true]) {
          const position = new Position(
            system,
            { ...view, firstFree, lastFree: Math.min(firstFree + dice.below(3), 3), cutsDerived },
            budget,
          );
          for (const conditions of position.targets.flatMap((target) => [...position.neighbourhoods(target)])) {
            const rules = winningRules(position, conditions, budget);
            if (!rules) continue;
            const plan = position.planOf(rules);
            kinds.add(plan.kind);
            expect(replay(system, { lowActions: low, lowSeen, plan, run: {} }, budget)).toHaveProperty('plan');
          }
        }
        if (system.assumptions.length > 0) return;
        const whole = new Position(system, { ...view, firstFree: 0, lastFree: 3, cutsDerived: false }, budget);
        expect(winningRules(whole, whole.conditions, budget) !== undefined).toBe(canRuleOut(system, low, lowSeen));
      },
    ),
    runs(300),
  );
  expect([...kinds].sort()).toEqual(['circuit', 'functions', 'sequence']);
});

/** H sees the words `a` and `b` a cycle before a pad is made of them. */
const trojan = (pad, noise = '0ud32_0') =>
  parse(
    `MODULE main IVAR word_in : word[32]; ra : word[32]; rb : word[32]; n1 : word[32]; n2 : word[32];
     VAR a : word[32]; b : word[32]; ready : boolean; sent : word[32];
     ASSIGN init(a) := 0ud32_0; init(b) := 0ud32_0; init(ready) := FALSE; init(sent) := 0ud32_0;
     next(a) := ra; next(b) := rb; next(ready) := TRUE; next(sent) := ready ? word_in xor (${pad}) xor (${noise}) : 0ud32_0;`,
    {
      format: 'smv',
      policy: {
        high: { inputs: ['word_in'], observes: ['a', 'b'] },
        low: { observes: ['sent'] },
        otherInputs: 'random',
      },
    },
  );

async function witnessOf(machine, property, engine) {
  const options = { properties: [property], engine, method: 'guessed strategies', certificate: true };
  const { results, certificate } = await check(machine, options);
  expect(results[0].verdict).toBe('violated');
  expect(await certify(machine, certificate)).toMatchObject({ valid: true });
  return { ...results[0].witness, certificate };
}

it.each(['auto', 'symbolic'])('a pad that H has seen is cancelled by a rule of one line (%s)', async (engine) => {
  const { strategy } = await witnessOf(await trojan('a + b'), 'nds', engine);
  const rules = Object.entries(strategy.steps[1].action).filter(([, text]) => text.includes('@'));
  expect(rules).toEqual([['word_in[0]', expect.stringMatching(/^(~\()?[ab]\[0\]@1 \^ [ab]\[0\]@1\)?$/)]]);
});

it('a pad with no small diagram is cancelled by a circuit', async () => {
  const { strategy, certificate } = await witnessOf(
    await trojan('(a * b)[31:16] :: (b * (a >> 1))[31:16]'),
    'nds',
    'auto',
  );
  expect(certificate.proofs[0].evidence.leak.plan.kind).toBe('circuit');
  expect(Object.values(strategy.where).join()).toMatch(/a\[\d+\]@1/);
});

it('under noise that only biases the pad, a strategy refutes PNI', async () => {
  const { plans } = await witnessOf(await trojan('a + b', 'n1 & n2'), 'pni', 'symbolic');
  expect(plans.map(({ strategy }) => strategy.kind)).toEqual(['expressions', 'expressions']);
});
