// Each method, forced to run alone, against the plain definitions.
import { readFileSync } from 'node:fs';
import { setImmediate } from 'node:timers/promises';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Budget } from '../../src/base/budget.js';
import { range } from '../../src/base/lists.js';
import { CERTIFICATE_FORMAT } from '../../src/proof/answer.js';
import { replay } from '../../src/proof/replay.js';
import { decideNds } from '../../src/engines/explicit/nds.js';
import { machineFromObject } from '../../src/frontend/formats/json/index.js';
import { isDeterministic } from '../../src/model/circuit/step.js';
import { readAiger } from '../../src/frontend/formats/aiger/index.js';
import { readSmv } from '../../src/frontend/formats/smv/index.js';
import { bind } from '../../src/frontend/policy/bind.js';
import { namesOf } from '../../src/proof/leak.js';
import { consequencesOf } from '../../src/proof/strength.js';
import { probabilityOf } from '../support/chance.js';
import { randomKeyStore, randomWatcher } from '../support/keys.js';
import { randomSystem } from '../support/steps.js';
import { claimsOf, methodsOf, runMethod, runs, seeds, ShallowBudget, truthOfModel } from '../support/answers.js';
import { classOf, shortestLeak, shortestLeakUpTo } from '../support/definitions.js';
import { modelOfSystem, randomCircuit, randomTable, sideBySide } from '../support/machines.js';

/** Runs one method, checks all that it claims, and returns its verdict. */
function audit(model, truth, { method, view, machine }, seed) {
  const budget = new ShallowBudget();
  const answer = runMethod(method, machine, budget, method.engines.at(seed & 8 ? -1 : 0));
  const known = (strength, verdict) =>
    (strength ? consequencesOf(strength, verdict) : []).filter((each) => truth[each]);
  for (const property of known(method.clears, 'holds'))
    expect(budget.status.clearSteps).toBeLessThan(truth[property].steps);
  const strength = answer && (answer.verdict === 'holds' ? method.proves : method.refutes);
  if (!strength) return undefined;

  if (answer.leak) {
    const leak = replay(machine, answer.leak, new Budget());
    if (typeof leak === 'string' && method.shortcut && !isDeterministic(machine)) return undefined;
    expect(leak).toHaveProperty('plan');
    // A shortcut may come upon a longer leak first.
    if (method.clears && !method.shortcut) expect(leak.lowActions).toHaveLength(truth[strength].steps);
  } else {
    const { bias, verdict, evidence = { kind: 'bias', bias, names: namesOf(machine) } } = answer;
    const claims = consequencesOf(strength, verdict).map((property) => ({ property, verdict, proof: 0 }));
    const certificate = { format: CERTIFICATE_FORMAT, version: 1, claims, proofs: [{ view, evidence }] };
    expect(claimsOf(model, certificate).filter(({ valid }) => !valid)).toEqual([]);
    if (bias)
      expect(bias.plans.map((plan) => probabilityOf(machine, bias.lowActions, plan, bias.event))).toEqual(
        bias.probabilities,
      );
    if (bias && method.clears) expect(bias.event).toHaveLength(truth.pni.steps);
  }
  for (const property of known(strength, answer.verdict))
    expect([property, answer.verdict]).toEqual([property, truth[property].verdict]);
  return answer.verdict;
}

const KINDS = [
  [randomTable, 140],
  [randomCircuit, 60],
  [(seed) => modelOfSystem(randomSystem(seed)), 30],
  [(seed) => modelOfSystem(randomSystem(seed, 1 + (seed & 1))), 25],
  [(seed) => modelOfSystem(randomKeyStore(seed)), 4],
  [(seed) => modelOfSystem(randomWatcher(seed)), 6],
  [(seed) => modelOfSystem(sideBySide(randomSystem(seed), randomSystem(seed >> 3))), 6],
];

it('every method agrees with the definitions, and each gives every kind of answer that it can', async () => {
  const [classes, answers] = [new Set(), new Map()];
  const auditAll = (model, seed) => {
    const truth = truthOfModel(model);
    classes.add(`${model.kind} ${classOf(truth)}`);
    // A shortcut runs on the cone. The seed says whether the other methods do, or run on the whole machine.
    const cone = model.kind === 'table' ? [] : methodsOf(model, true);
    const whole = seed & 4 || cone.length === 0 ? methodsOf(model, false) : [];
    for (const each of [...whole, ...cone.filter(({ method }) => method.shortcut || whole.length === 0)]) {
      try {
        answers.set(each.method, (answers.get(each.method) ?? new Set()).add(audit(model, truth, each, seed)));
      } catch (error) {
        throw new Error(`${each.method.name}, cone ${each.view.cut}`, { cause: error });
      }
    }
  };
  for (const [make, count] of KINDS)
    await fc.assert(
      // The pauses let the worker answer Vitest, which waits only a minute.
      fc.asyncProperty(seeds, (seed) => setImmediate().then(() => auditAll(make(seed), seed))),
      runs(count),
    );
  // Chance seldom makes a register that is public only while its tag says so.
  const tagged = (ending) => readFileSync(`test/released/v1/tagged.${ending}`);
  auditAll(bind(readAiger(tagged('aag')), JSON.parse(tagged('policy.json'))), 0);
  // Nor does it often make two secure slices.
  const pad = readSmv('MODULE main IVAR h : word[2]; r : word[2]; DEFINE o := h xor r;');
  auditAll(bind(pad, { high: { inputs: ['h'] }, low: { observes: ['o'] }, random: ['r'] }), 0);
  expect(classes.size).toBe(8);
  // Rows of the table that share a name share their code.
  const gives = (name, verdict) => [...answers].some(([method, given]) => method.name === name && given.has(verdict));
  const lacking = [...answers.keys()].filter(
    ({ name, proves, refutes }) => (proves && !gives(name, 'holds')) || (refutes && !gives(name, 'violated')),
  );
  expect(lacking.map(({ name }) => name)).toEqual([]);
}, 3_600_000);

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
