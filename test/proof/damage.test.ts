// A certificate that is accepted must be right. These tests try to get wrong ones accepted.
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Budget, LimitReached } from '../../src/base/budget.js';
import { InputError } from '../../src/base/errors.js';
import { range } from '../../src/base/lists.js';
import { Random } from '../../src/base/random.js';
import { readCertificate } from '../../src/proof/certificate.js';
import { CERTIFICATE_FORMAT } from '../../src/proof/answer.js';
import { machineFromObject } from '../../src/frontend/formats/json/index.js';
import { readSmv } from '../../src/frontend/formats/smv/index.js';
import { PROPERTIES } from '../../src/model/model.js';
import { bind } from '../../src/frontend/policy/bind.js';
import { lift } from '../../src/engines/transformations/reduce/lift.js';
import { reduce } from '../../src/engines/transformations/reduce/index.js';
import { decideByRelation } from '../../src/engines/symbolic/relation.js';
import { coneOfInfluence } from '../../src/model/circuit/cone.js';
import { applyReduction } from '../../src/proof/reductions/apply.js';
import { namesOf } from '../../src/proof/leak.js';
import { replay } from '../../src/proof/replay.js';
import { damage } from '../support/damage.js';
import { randomScrambler, randomWatcher } from '../support/keys.js';
import { randomSystem } from '../support/steps.js';
import { checkHere, claimsOf, methodsOf, runMethod, runs, seeds, truthOfModel } from '../support/answers.js';
import { modelOfSystem, randomDescription, randomDesign, randomPipeline, sideBySide } from '../support/machines.js';

const EVERY_CLAIM = PROPERTIES.flatMap((property) =>
  ['holds', 'violated'].map((verdict) => ({ property, verdict, proof: 0 })),
);

/** A proof from every method that gives one, on the machine and on its reduction, and one leak. */
function proofsOf(model) {
  const found = methodsOf(model, true).flatMap(({ method, view, machine }) => {
    const reduced =
      model.kind === 'table' || method.unreduced ? { system: machine, path: [] } : reduce(machine, new Budget());
    const answer = runMethod(method, reduced.system);
    if (!answer || (answer.leak && !['antichains', 'guessed strategies'].includes(method.name))) return [];
    if (answer.leak) answer.leak = replay(reduced.system, answer.leak, new Budget());
    const { evidence, leak, bias } = model.kind === 'table' ? answer : lift(reduced, answer);
    const names = model.kind === 'table' ? undefined : namesOf(machine);
    return { view, evidence: evidence ?? (leak ? { kind: 'leak', leak, names } : { kind: 'bias', bias, names }) };
  });
  return [...new Set(found.map((proof) => JSON.stringify(proof)))].map((text) => JSON.parse(text));
}

/** No method makes these kinds of proof, but saved certificates have them: RES bit by bit, and with latches set free. */
function provedInPieces({ system }) {
  const view = { sight: 'blind', cut: true };
  const whole = coneOfInfluence({ ...system, highSeen: [] });
  const after = (step) => ({ step, ...decideByRelation(applyReduction(whole, step), new Budget()) });
  const parts = whole.lowSeen.map((_, i) => after({ kind: 'part', observations: [i] }));
  const localised = after({ kind: 'localise', latches: [...whole.latches.keys()].slice(1) });
  return [
    { kind: 'parts', parts: parts.map(({ step, evidence }) => ({ observations: step.observations, evidence })) },
    ...[...parts, localised].map(({ step, evidence }) => ({ kind: 'reduced', steps: [step], evidence })),
  ].map((evidence) => ({ view, evidence }));
}

/** A machine, and a few that differ from it a little, so that the evidence still fits them. */
function relatedTables(seed, random) {
  const description = randomDescription(seed);
  const variants = range(4).map(() => {
    const copy = structuredClone(description);
    const names = Object.keys(copy.states);
    if (random.below(2)) random.pick(copy.transitions).to = random.pick(names);
    else copy.states[random.pick(names)][random.pick(['H', 'L'])] ^= 1;
    return copy;
  });
  return [description, ...variants].map(machineFromObject);
}

function relatedCircuits(seed, random) {
  const { circuit, policy } = randomDesign(seed);
  const variants = range(4).map(() => {
    const copy = structuredClone(circuit);
    const gates = range(copy.gates.left.length).filter((node) => copy.gates.left[node] >= 0);
    // A changed constraint could leave a step with no successor.
    if (gates.length > 0 && copy.step.constraints.length === 0)
      copy.gates[random.pick(['left', 'right'])][random.pick(gates)] ^= 1;
    else random.pick(copy.latches).next ^= 1;
    return copy;
  });
  return [circuit, ...variants].map((each) => bind(each, policy));
}

const relatedSystems = (make) => (seed, random) => {
  const system = make(seed);
  const variants = range(3).map(() => {
    const copy = structuredClone(system);
    const gates = range(copy.gates.left.length).filter((node) => copy.gates.left[node] >= 0);
    copy.gates[random.pick(['left', 'right'])][random.pick(gates)] ^= 1;
    return copy;
  });
  return [system, ...variants].map(modelOfSystem);
};
const slices = (seed) => sideBySide(randomSystem(seed), randomSystem(seed));

describe.each([
  ['tables', relatedTables, 25, ['antichain', 'leak', 'merged', 'partition', 'refinement']],
  ['circuits', relatedCircuits, 14, ['layers', 'leak', 'lockstep', 'quotient', 'relation', 'rounds', 'unfolded']],
  ['pipelines', relatedSystems(randomPipeline), 8, ['rewrite', 'bias', 'restart']],
  ['keyed circuits', relatedSystems(randomSystem), 14, ['equality', 'uniform', 'delay']],
  ['circuits that H watches', relatedSystems(randomWatcher), 5, ['functions', 'wins']],
  ['scramblers', relatedSystems(randomScrambler), 5, ['rewrite', 'equality']],
  ['circuits under assumptions', relatedSystems((seed) => randomSystem(seed, 1)), 6, ['relation', 'layers']],
  ['slices', relatedSystems(slices), 12, ['parts', 'part', 'localise']],
])('on random %s', (_, related, count, kinds) => {
  it('no damaged proof, and no proof for another model, supports a false claim', async () => {
    const rejected = new Set();
    await fc.assert(
      fc.asyncProperty(seeds, async (seed) => {
        const random = new Random(seed);
        const models = related(seed, random).map((model) => ({ model, truth: truthOfModel(model) }));
        for (const proof of (kinds.includes('parts') ? provedInPieces : proofsOf)(models[0].model)) {
          for (const { model, truth } of models) {
            for (const tried of [proof, damage(proof, random), damage(proof, random)]) {
              try {
                const valid = claimsOf(model, {
                  format: CERTIFICATE_FORMAT,
                  version: 1,
                  claims: EVERY_CLAIM,
                  proofs: [tried],
                }).filter((claim) => claim.valid);
                for (const { property, verdict } of valid)
                  expect([property, verdict]).toEqual([property, truth[property]?.verdict ?? verdict]);
                if (valid.length === 0)
                  for (const [, kind] of JSON.stringify(proof).matchAll(/"kind":"(\w+)/g)) rejected.add(kind);
              } catch (error) {
                if (!(error instanceof LimitReached || (error instanceof InputError && error.code === 'certificate')))
                  throw error;
              }
            }
          }
        }
      }),
      runs(count),
    );
    expect([...rejected]).toEqual(expect.arrayContaining(kinds));
  }, 3_600_000);
});

const design = (before, shown) =>
  bind(
    readSmv(`MODULE main ${before} IVAR key : word[4]; go : boolean; VAR held : word[4]; out : boolean;
      ASSIGN init(held) := 0ud4_0; next(held) := go ? key : held; init(out) := FALSE; next(out) := ${shown};`),
    { high: { inputs: ['key'] }, low: { observes: ['out'] }, otherInputs: 'low' },
  );
const isValid = (model, certificate) => claimsOf(model, certificate).every(({ valid }) => valid);

it('a saved leak survives unrelated edits, and is rejected once the leak is fixed', async () => {
  const { certificate } = await checkHere(design('', 'held = 0ud4_9'));
  expect(isValid(design('IVAR mute : boolean;', '!mute & held = 0ud4_9'), certificate)).toBe(true);
  expect(isValid(design('', 'go'), certificate)).toBe(false);
});

it('a proof by the cone is rejected once a secret can reach L', async () => {
  const { certificate } = await checkHere(design('', 'go'));
  expect(certificate.proofs[0].evidence.kind).toBe('cone');
  expect(isValid(design('', '!go'), certificate)).toBe(true);
  expect(isValid(design('', 'held = 0ud4_9'), certificate)).toBe(false);
});

it.each([
  [[], /not a certificate/],
  [{ format: CERTIFICATE_FORMAT, version: 2 }, /version 1 only/],
  [
    { format: CERTIFICATE_FORMAT, version: 1, claims: [{ property: 'ndi', verdict: 'holds', proof: -1 }] },
    /claims\.0\.proof should be a whole number/,
  ],
])('%j is refused as malformed', (value, message) => {
  expect(() => readCertificate(value)).toThrow(message);
});
