// Each method, forced to run alone, against the plain definitions.
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Budget, LimitReached } from '../../src/base/budget.js';
import { range } from '../../src/base/lists.js';
import { CERTIFICATE_FORMAT } from '../../src/proof/answer.js';
import { replay } from '../../src/proof/replay.js';
import { decideNds } from '../../src/engines/explicit/nds.js';
import { machineFromObject } from '../../src/frontend/formats/json/index.js';
import { machineOf } from '../../src/model/machine.js';
import { isDeterministic } from '../../src/model/circuit/step.js';
import { methodsFor } from '../../src/run/methods.js';
import { claimsOf, runs, seeds, ShallowBudget, truthOfModel } from '../support/answers.js';
import { classOf, shortestLeak, shortestLeakUpTo } from '../support/definitions.js';
import { randomCircuit, randomTable } from '../support/machines.js';

/** Runs one method, checks all that it claims, and returns its verdict. */
function audit(model, truth, method, cut) {
  const view = { sight: method.sight, cut };
  const machine = machineOf(model, view);
  const budget = new ShallowBudget();
  let answer;
  try {
    answer = method.run(machine, budget);
  } catch (error) {
    if (!(error instanceof LimitReached)) throw error;
  }
  if (method.clears) expect(budget.status.clearSteps).toBeLessThan(truth[method.clears].steps);
  const property = answer && (answer.verdict === 'holds' ? method.proves : method.refutes);
  if (!property) return undefined;

  if (answer.leak) {
    const leak = replay(machine, answer.leak, new Budget());
    if (typeof leak === 'string' && method.shortcut && !isDeterministic(machine)) return undefined;
    expect(leak).toHaveProperty('plan');
    // Learning may come upon a longer leak first.
    if (method.clears && method.name !== 'IC3') expect(leak.lowActions).toHaveLength(truth[property].steps);
  } else {
    const claims = [{ property, verdict: answer.verdict, proof: 0 }];
    const certificate = {
      format: CERTIFICATE_FORMAT,
      version: 1,
      claims,
      proofs: [{ view, evidence: answer.evidence }],
    };
    expect(claimsOf(model, certificate)).toEqual([{ property, verdict: answer.verdict, valid: true }]);
  }
  expect(answer.verdict).toBe(truth[property].verdict);
  return answer.verdict;
}

describe.each([
  ['tables', randomTable, 300],
  ['circuits', randomCircuit, 250],
])('on random %s', (_, make, count) => {
  it('every method agrees with the definitions, and each gives every kind of answer that it can', () => {
    const classes = new Set();
    const answers = new Map();
    fc.assert(
      fc.property(seeds, (seed) => {
        const model = make(seed);
        const truth = truthOfModel(model);
        classes.add(classOf(truth));
        for (const shortcuts of [false, true]) {
          const blind = machineOf(model, { sight: 'blind', cut: shortcuts });
          for (const method of new Set(
            ['auto', 'symbolic', 'explicit'].flatMap((engine) => methodsFor(blind, engine, shortcuts)),
          )) {
            if (shortcuts && model.kind === 'table') continue;
            if (method.suits?.(machineOf(model, { sight: method.sight, cut: shortcuts }), 'explicit') === false)
              continue;
            try {
              answers.set(method, (answers.get(method) ?? new Set()).add(audit(model, truth, method, shortcuts)));
            } catch (error) {
              throw new Error(`${method.name}, shortcuts ${shortcuts}`, { cause: error });
            }
          }
        }
      }),
      runs(count),
    );
    expect([...classes].sort()).toEqual(['ndi', 'nds', 'none', 'res']);
    for (const [{ name, proves, refutes }, given] of answers) {
      expect([name, given.has('holds'), given.has('violated')]).toEqual([name, Boolean(proves), Boolean(refutes)]);
    }
  }, 3_600_000);
});

it("the tests' own search agrees with trying every view against every sequence and strategy", () => {
  fc.assert(
    fc.property(seeds, fc.constantFrom('ndi', 'nds'), (seed, property) => {
      const { table } = randomTable(seed);
      const steps = shortestLeak(table, property);
      expect(shortestLeakUpTo(table, property, 4)).toBe(steps <= 4 ? steps : Infinity);
    }),
    runs(200),
  );
});

it('NDS is decided where each agent has thousands of observations', () => {
  const names = range(2000).map(String);
  const { table } = machineFromObject({
    actions: { H: [0, 1], L: [0] },
    initial: 0,
    states: Object.fromEntries(names.map((name) => [name, { H: name, L: name }])),
    transitions: [...names.map((from, i) => ({ from, to: (i + 1) % names.length })), { from: 7, H: 1, to: 0 }],
  });
  expect(decideNds(table, new Budget()).leak.lowSeen).toEqual(['1', '2', '3', '4', '5', '6', '7', '0']);
});
