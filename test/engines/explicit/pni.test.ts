import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Budget } from '../../../src/base/budget.js';
import { range } from '../../../src/base/lists.js';
import { Random } from '../../../src/base/random.js';
import { decidePni } from '../../../src/engines/explicit/pni.js';
import { readSmv } from '../../../src/frontend/formats/smv/index.js';
import { bind } from '../../../src/frontend/policy/bind.js';
import { inputBits, unfold } from '../../../src/model/table/unfold.js';
import { fixedBits, fractionOf, variantsOf } from '../../../src/proof/bias.js';
import { Rejection } from '../../../src/proof/checker/rejection.js';
import { checkSubspaces } from '../../../src/proof/checker/subspaces.js';
import { shrinkEvent } from '../../../src/proof/event.js';
import { explicitTruth, runs, seeds } from '../../support/answers.js';
import { probabilityOf, shortestBiasUpTo } from '../../support/chance.js';
import { classOf } from '../../support/definitions.js';
import { randomCircuit } from '../../support/machines.js';
import { randomSystem } from '../../support/steps.js';

const LONGEST = 4;

function isAccepted(system, evidence) {
  try {
    checkSubspaces(system, evidence, new Budget());
    return true;
  } catch (error) {
    if (error instanceof Rejection) return false;
    throw error;
  }
}

/** Checks the verdict, and all of its evidence, against the definition. */
function audit(system) {
  const { verdict, evidence, bias } = decidePni(system, new Budget());
  const length = bias?.lowActions.length ?? Infinity;
  expect(length > LONGEST ? Infinity : length).toBe(shortestBiasUpTo(system, LONGEST));
  if (evidence) expect(isAccepted(system, evidence)).toBe(true);
  if (length <= LONGEST + 1) {
    const under = (event) => bias.plans.map((plan) => probabilityOf(system, bias.lowActions, plan, event));
    expect(bias.probabilities).toEqual(under(bias.event));
    expect(bias.probabilities[0]).not.toBe(bias.probabilities[1]);
    const [first, second] = bias.distributions ?? [[], []];
    first.forEach((each, i) => expect([each, second[i]]).toEqual(under(variantsOf(bias.event)[i])));
  }
  return { verdict, bias };
}

it('PNI agrees with its definition, on circuits that separate it from each other property', () => {
  const kinds = new Set();
  fc.assert(
    fc.property(seeds, (seed) => {
      const system = randomSystem(seed);
      const { verdict, bias } = audit(system);
      kinds.add(`${verdict} ${classOf(explicitTruth(unfold(system, new Budget()).table))}`);
      if (bias) kinds.add(bias.plans[1].kind);
    }),
    runs(250),
  );
  // PNI implies NDS, and nothing else links them.
  expect([...kinds].sort()).toEqual([
    'automaton',
    'holds nds',
    'holds res',
    'sequence',
    'violated ndi',
    'violated nds',
    'violated none',
    'violated res',
  ]);
}, 3_600_000);

it('the coins of the set-up step count, and choices that are not coins get no verdict', () => {
  let setups = 0;
  fc.assert(
    fc.property(seeds, (seed) => {
      const { system } = randomCircuit(seed);
      const isSmall = inputBits(system) <= 4 && system.lowSeen.length + system.highSeen.length <= 3;
      if (!isSmall || system.constraints.length + system.assumptions.length > 0) return;
      audit(system);
      setups += Number(system.random.some(({ setup }) => setup));
    }),
    runs(60),
  );
  expect(setups).toBeGreaterThan(0);
  const system = randomSystem(1);
  expect(decidePni({ ...system, constraints: [system.random[0].lit] }, new Budget())).toBeUndefined();
}, 3_600_000);

it('a mask is fair if states of unequal weights add up to a half', () => {
  const smv = `MODULE main IVAR secret : boolean; a : boolean; b : boolean; VAR on : boolean; x : boolean; y : boolean;
    ASSIGN init(on) := FALSE; next(on) := TRUE; init(x) := FALSE; next(x) := a; init(y) := FALSE; next(y) := !a & b;
    VAR out : boolean; ASSIGN init(out) := FALSE; next(out) := on & (secret xor (x & !y));`;
  const { system } = bind(readSmv(smv), {
    high: { inputs: ['secret'] },
    low: { observes: ['out'] },
    random: ['a', 'b'],
  });
  expect(audit(system).verdict).toBe('holds');
});

it('under assumptions, only a proof that ignores them is an answer', () => {
  for (const system of range(40).map((seed) => randomSystem(seed, 1))) {
    const ignoring = decidePni({ ...system, assumptions: [] }, new Budget());
    expect(decidePni(system, new Budget())).toEqual(ignoring.bias ? undefined : ignoring);
    if (ignoring.evidence) expect(isAccepted(system, ignoring.evidence)).toBe(true);
  }
});

it('no proof, whole or damaged, is accepted for a circuit with a bias', () => {
  const answers = range(120).map((seed) => ({
    system: randomSystem(seed),
    ...decidePni(randomSystem(seed), new Budget()),
  }));
  const random = new Random(1);
  const proofs = answers.flatMap(({ evidence }) => evidence ?? []);
  for (const { system } of answers.filter(({ bias }) => bias)) {
    const states = range(unfold(system, new Budget()).table.stateCount);
    const everything = states.map((state) => [[state, '1']]);
    const balanced = states.slice(1).map((state) => [
      [0, '-1'],
      [state, '1'],
    ]);
    for (const beliefs of [[], everything, everything.slice(0, 1), random.pick(proofs).beliefs]) {
      for (const differences of [[], everything, balanced, random.pick(proofs).differences]) {
        expect(isAccepted(system, { beliefs, differences })).toBe(false);
      }
    }
  }
  for (const { system, evidence } of answers.filter(({ evidence }) => evidence?.differences.length > 0)) {
    expect(isAccepted(system, { ...evidence, beliefs: evidence.beliefs.slice(1) })).toBe(false);
    expect(isAccepted(system, { ...evidence, differences: evidence.differences.slice(1) })).toBe(false);
  }
});

it('an event keeps only the bits that it needs', () => {
  const needs =
    (...places) =>
    (event) =>
      places.every(([step, position]) => event[step][position] !== '-');
  expect(shrinkEvent(['101', '011', '110'], needs([2, 1]))).toEqual(['---', '---', '-1-']);
  expect(shrinkEvent(['101', '011', '110'], needs([0, 2], [2, 2]))).toEqual(['--1', '---', '--0']);
  expect(fixedBits(['-1', '0-'])).toEqual([
    { step: 0, position: 1 },
    { step: 1, position: 0 },
  ]);
  expect(variantsOf(['-1', '0-'])).toEqual([
    ['-0', '0-'],
    ['-0', '1-'],
    ['-1', '0-'],
    ['-1', '1-'],
  ]);
  expect([0n, 6n, 16n].map((count) => fractionOf(count, 4))).toEqual(['0', '3/8', '1']);
});
