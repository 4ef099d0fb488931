import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Budget } from '../../../src/base/budget.js';
import { via } from '../../../src/engines/search.js';
import { withKnownValuesApart, withoutDeadValues } from '../../../src/engines/transformations/abstractions.js';
import { guessUnwinding } from '../../../src/engines/symbolic/equality.js';
import { absorbIntoCoins } from '../../../src/engines/transformations/reduce/absorb.js';
import { changeCoins } from '../../../src/engines/transformations/reduce/coins.js';
import { lift } from '../../../src/engines/transformations/reduce/lift.js';
import { clearDeadValues } from '../../../src/engines/transformations/dead-values.js';
import { reduce } from '../../../src/engines/transformations/reduce/index.js';
import { retime } from '../../../src/engines/transformations/reduce/retime.js';
import { decideByHistories } from '../../../src/engines/symbolic/histories.js';
import { proveUniform } from '../../../src/engines/symbolic/uniform.js';
import { coneOfInfluence } from '../../../src/model/circuit/cone.js';
import { withoutEchoes } from '../../../src/model/circuit/echoes.js';
import { play } from '../../../src/model/circuit/simulation.js';
import { CERTIFICATE_FORMAT } from '../../../src/proof/answer.js';
import { checkParts, checkReduced } from '../../../src/proof/checker/reductions.js';
import { applyReduction, coinChains } from '../../../src/proof/reductions/apply.js';
import { Net } from '../../../src/proof/reductions/net.js';
import { replay } from '../../../src/proof/replay.js';
import { consequencesOf } from '../../../src/proof/strength.js';
import { claimsOf, runs, seeds, truthOfSystem } from '../../support/answers.js';
import { randomKeyStore, randomMixer, randomScrambler, randomWatcher } from '../../support/keys.js';
import { modelOfSystem, randomCircuit, randomPipeline, sideBySide } from '../../support/machines.js';
import { randomSystem } from '../../support/steps.js';

const systems = fc
  .tuple(
    seeds,
    fc.constantFrom(
      randomPipeline,
      randomPipeline,
      randomKeyStore,
      randomScrambler,
      randomWatcher,
      randomSystem,
      (seed) => randomSystem(seed, 1),
      (seed) => randomCircuit(seed).system,
    ),
  )
  .map(([seed, make]) => coneOfInfluence(make(seed)))
  .filter(({ constraints, random }) => constraints.length === 0 && random.length > 0);

it.each([
  ['a change of random variables', (system, budget) => changeCoins(new Net(system), budget)],
  ['absorbing into coins', absorbIntoCoins],
  ['retiming', (system) => retime(new Net(system))],
  ['clearing dead values', clearDeadValues],
])('%s keeps every verdict and its shortest witness, and passes the checker', (_, change) => {
  let count = 0;
  fc.assert(
    fc.property(systems, (system) => {
      const rewrite = change(system, new Budget());
      if (!rewrite) return;
      count++;
      expect(truthOfSystem(applyReduction(system, rewrite))).toEqual(truthOfSystem(system));
      expect(checkReduced(system, [rewrite], new Budget(), () => ['res', 'violated'])).toEqual(['res', 'violated']);
    }),
    runs(120),
  );
  expect(count).toBeGreaterThan(10);
});

it("a leak of the reduced system is one of the original, with that one's own random values", () => {
  let [lifted, cleared] = [0, 0];
  fc.assert(
    fc.property(seeds, (seed) => {
      const system = coneOfInfluence({ ...randomPipeline(seed), highSeen: [] });
      const reduced = reduce(system, new Budget());
      const answer = decideByHistories(reduced.system, new Budget());
      if (reduced.system.high.length === 0) cleared++;
      expect(answer.verdict).toBe(truthOfSystem(system).ndi.verdict);
      if (!answer.leak || reduced.path.length === 0) return;
      lifted++;
      const { leak } = lift(reduced, answer);
      expect(play(system, { ...leak.run, low: leak.lowActions }).lowSeen).toEqual(leak.lowSeen);
      expect(replay(system, leak, new Budget())).toEqual(leak);
    }),
    runs(80),
  );
  expect(Math.min(lifted, cleared)).toBeGreaterThan(3);
});

it.each([
  ['drawing coins late', (system) => ({ kind: 'delay', latches: [...coinChains(system).keys()] })],
  [
    'localisation',
    (system, mask) => ({
      kind: 'localise',
      latches: [...system.latches.keys()].filter((i) => (mask >> i) & (mask >> (i + 8)) & 1),
    }),
  ],
])('what the checker concludes after %s is true', (_, stepOf) => {
  const concluded = new Set();
  fc.assert(
    fc.property(systems, seeds, (system, mask) => {
      const step = stepOf(system, mask);
      if (step.latches.length === 0) return;
      const [before, after] = [system, applyReduction(system, step)].map(truthOfSystem);
      for (const property of Object.keys(after).filter((each) => after[each].verdict === 'holds')) {
        let fact;
        try {
          fact = checkReduced(system, [step], new Budget(), () => [property, 'holds']);
        } catch (error) {
          expect(error.message).toMatch(/says nothing/);
          continue;
        }
        concluded.add(fact[0]);
        for (const each of consequencesOf(...fact)) expect(before[each]?.verdict).not.toBe('violated');
      }
    }),
    runs(120),
  );
  expect([...concluded]).toContain('nds');
});

it('uniform knowledge proves only what holds, and more once dead values are cleared', () => {
  const proved = { plain: 0, cleared: 0 };
  fc.assert(
    fc.property(seeds, fc.boolean(), (seed, counted) => {
      const system = coneOfInfluence(randomKeyStore(seed));
      const plain = (each, budget) => proveUniform(each, budget, { counted });
      for (const [name, search] of Object.entries({ plain, cleared: via(withoutDeadValues, plain) })) {
        if (!search(system, new Budget())) continue;
        proved[name]++;
        expect(truthOfSystem(system)[counted ? 'pni' : 'nds'].verdict).toBe('holds');
      }
    }),
    runs(100),
  );
  expect(proved.cleared).toBeGreaterThan(proved.plain);
});

it('uniform knowledge proves more once the values that H knows have latches of their own, and its proofs are valid', () => {
  const seen = { plain: 0, apart: 0, insecure: 0 };
  fc.assert(
    fc.property(seeds, fc.boolean(), (seed, counted) => {
      const [system, property] = [coneOfInfluence(randomMixer(seed)), counted ? 'pni' : 'nds'];
      const { verdict } = truthOfSystem(system)[property];
      const plain = (each, budget) => proveUniform(each, budget, { counted });
      if (verdict === 'violated') seen.insecure++;
      if (via(withoutDeadValues, plain)(system, new Budget())) seen.plain++;
      const answer = via(withoutDeadValues, via(withKnownValuesApart, plain))(system, new Budget());
      if (!answer) return;
      seen.apart++;
      expect(verdict).toBe('holds');
      const proofs = [{ view: { sight: 'own', cut: true }, evidence: answer.evidence }];
      const certificate = { format: CERTIFICATE_FORMAT, version: 1, claims: [{ property, verdict, proof: 0 }], proofs };
      expect(claimsOf(modelOfSystem(randomMixer(seed)), certificate)).toMatchObject([{ valid: true }]);
    }),
    runs(60),
  );
  expect(seen.apart).toBeGreaterThan(seen.plain + 3);
  expect(seen.insecure).toBeGreaterThan(3);
});

it('where there is no state, a guessed coupling is found just if PNI holds', () => {
  const verdicts = new Set();
  fc.assert(
    fc.property(seeds, (seed) => {
      const system = randomScrambler(seed);
      const { verdict } = truthOfSystem(system).pni;
      verdicts.add(verdict);
      expect(guessUnwinding(system, new Budget(), { counted: true })?.verdict ?? 'violated').toBe(verdict);
    }),
    runs(200),
  );
  expect(verdicts.size).toBe(2);
});

it("H's observations that only echo L's change no verdict, and no shortest witness", () => {
  let count = 0;
  fc.assert(
    fc.property(seeds, (seed) => {
      const system = randomWatcher(seed);
      if (withoutEchoes(system) === system) return;
      count++;
      expect(truthOfSystem(withoutEchoes(system))).toEqual(truthOfSystem(system));
    }),
    runs(60),
  );
  expect(count).toBeGreaterThan(10);
});

it("what the checker concludes from parts is true, however H's observations are dealt out to them", () => {
  const concluded = new Set();
  fc.assert(
    fc.property(seeds, (seed) => {
      const halves = [seed, seed >> 4].map((each) => randomSystem(each));
      const system = sideBySide(...halves);
      const positions = [...system.lowSeen.keys()];
      const parts = [positions.slice(0, halves[0].lowSeen.length), positions.slice(halves[0].lowSeen.length)].map(
        (observations, i) => ({
          observations,
          highObservations: seed & 3 && ((seed & 3) === 3) === (i === 1) ? [...system.highSeen.keys()] : [],
        }),
      );
      const strongest = (part) => {
        const truth = truthOfSystem(part);
        const property = ['pni', 'res', 'nds', 'ndi'].find((each) => truth[each].verdict === 'holds');
        return [property ?? 'ndi', property ? 'holds' : 'violated'];
      };
      let fact;
      try {
        fact = checkParts(system, parts, strongest);
      } catch (error) {
        expect(error.message).toMatch(/does not fit|share a random/);
        return;
      }
      concluded.add(`${fact[0]} ${system.highSeen.length}`);
      const truth = truthOfSystem(system);
      for (const each of consequencesOf(...fact)) expect(truth[each].verdict).toBe('holds');
    }),
    runs(60),
  );
  expect([...concluded]).toEqual(expect.arrayContaining(['pni 1', 'ndi 1']));
});
