// Memories as words against the plain definition, in which every bit is a register.
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { designOf, toMachine } from '../../src/api/machine.js';
import { Budget } from '../../src/base/budget.js';
import { InputError } from '../../src/base/errors.js';
import { range } from '../../src/base/lists.js';
import { Random } from '../../src/base/random.js';
import { bmcOnWords } from '../../src/engines/memories/bmc.js';
import { inquire } from '../../src/engines/memories/index.js';
import { BoundedSearch } from '../../src/engines/two-copies/bounded.js';
import { rebind, reshape } from '../../src/frontend/design.js';
import { withLayout } from '../../src/frontend/formats/verilog/build.js';
import { canBeTreated } from '../../src/frontend/policy/treatments.js';
import { certify, check, parse } from '../../src/index.js';
import { widened } from '../../src/model/circuit/memory.js';
import { miter } from '../../src/model/circuit/miter.js';
import { machineOf } from '../../src/model/machine.js';
import { PROPERTIES } from '../../src/model/model.js';
import { satProver } from '../../src/solvers/sat/prover.js';
import { runs, seeds } from '../support/answers.js';
import { damage } from '../support/damage.js';
import { randomLayout, randomMemories, randomPolicy, randomRegion } from '../support/memories.js';

const DEPTH = 6;
const MILLISECONDS = 1200 * runs(100).numRuns;

const unlessRefused = (promise) =>
  promise.catch((error) => {
    if (!(error instanceof InputError)) throw error;
  });

/** One random design under several policies: each with all words as registers, and with its memories as words. */
async function readingsOf(random, count) {
  const source = randomMemories(random);
  const frontend = random.pick(['slang', 'slang', 'yosys']);
  const read = designOf(await parse(source.text, { file: 'top.v', format: 'verilog', frontend }));
  const readings = [];
  for (const policy of range(count).map(() => randomPolicy(random, source))) {
    const whole = await unlessRefused(rebind(read, policy));
    const circuit = withLayout(read.circuit, randomLayout(random, source));
    const words = await unlessRefused(rebind({ ...read, circuit }, policy));
    const about = `${source.text}\n${JSON.stringify([frontend, policy, circuit.layout])}`;
    if (!whole) continue;
    expect(words, about).toBeDefined();
    // Ports can show that no coin reaches an assumption where registers do not, and showing one to L can add a leak.
    const isOther = !canBeTreated(whole.model, 'abstract') && canBeTreated(words.model, 'abstract');
    if (words.model.memories && !isOther) readings.push({ whole, words, about });
  }
  return readings;
}

const blind = ({ model }) => machineOf(model, { sight: 'blind', cut: true });

/** The first cycle in which two runs with the same coins differ to L, or else DEPTH. */
function firstLeak(design) {
  const search = new BoundedSearch(miter(blind(design)), new Budget(), satProver);
  const before = 1 + Number(design.model.system.hasSetup);
  let cycle = 0;
  while (cycle < DEPTH && search.within(cycle + before, Infinity) === 'impossible') cycle++;
  return cycle;
}

describe('memories as words', () => {
  it(
    'leak no later in an abstraction, no earlier in a window, and at the same time in BMC',
    async () => {
      const seen = { leaks: 0, passes: 0 };
      const agrees = async (seed) => {
        const random = new Random(seed);
        for (const { whole, words, about } of await readingsOf(random, 10)) {
          if (!canBeTreated(words.model, 'abstract')) continue;
          const truth = firstLeak(whole);
          const secret = words.model.memories.map(() => randomRegion(random));
          expect(firstLeak(await reshape(words, undefined, { kind: 'abstract', secret })), about).toBeLessThanOrEqual(
            truth,
          );
          if (!canBeTreated(words.model, 'window')) continue;
          expect(firstLeak(await reshape(words, undefined, { kind: 'window' })), about).toBeGreaterThanOrEqual(truth);

          const setup = Number(words.model.system.hasSetup);
          const found = bmcOnWords(words.model, [0, DEPTH + setup], new Budget(), () => undefined);
          expect(found ? found.steps.length - 1 - setup : DEPTH, about).toBe(truth);
          seen[found ? 'leaks' : 'passes']++;
          if (!found) continue;
          const inquiry = { untreated: words.model, isDeterministic: true, cleared: 0, milliseconds: 1e6 };
          let { layout } = words.circuit;
          for (const [name, indices] of inquire(inquiry, new Budget()).leak.words)
            layout = widened(
              layout,
              name,
              [...indices].map((index) => ({ first: index, last: index })),
            );
          expect(firstLeak(await reshape(words, layout, { kind: 'window' })), about).toBe(truth);
        }
      };
      await fc.assert(fc.asyncProperty(seeds, agrees), runs(4));
      expect(Math.min(seen.leaks, seen.passes)).toBeGreaterThan(0);
    },
    MILLISECONDS,
  );

  it(
    'get the same verdicts, and no certificate, damaged or for another policy, supports a false claim',
    async () => {
      const treatments = new Set();
      const agrees = async (seed) => {
        const random = new Random(seed);
        const certificates = [];
        for (const { whole, words, about } of await readingsOf(random, 6)) {
          const options = { properties: blind(whole).random.length > 0 ? ['ndi', 'res'] : [...PROPERTIES], timeout: 2 };
          const truth = (await check(toMachine(whole), options)).results;
          if (truth.some(({ verdict }) => verdict === 'unknown')) continue;
          // With no provenance, `certify` does not read the design a second way after each rejection.
          const machine = toMachine({ ...words, provenance: undefined });
          const { results, certificate } = await check(machine, { ...options, timeout: 60, certificate: true });
          results.forEach(({ property, verdict, witness }, i) => {
            expect(verdict, about).toBe(truth[i].verdict);
            if (property === 'res') return;
            if (witness?.shortest) expect(witness.time, about).toBeLessThanOrEqual(truth[i].witness.time);
            if (truth[i].witness?.shortest) expect(witness.time, about).toBeGreaterThanOrEqual(truth[i].witness.time);
          });
          expect((await certify(machine, certificate)).valid, about).toBe(true);
          if (!certificate.memories) continue;

          const { layout, treatment } = certificate.memories;
          treatments.add(treatment.kind);
          const others = [
            { kind: 'window' },
            { kind: 'abstract', secret: [randomRegion(random), randomRegion(random)] },
          ];
          const forged = [...others.map((other) => ({ treatment: other })), damage({ layout, treatment }, random)];
          certificates.push(certificate);
          for (const each of certificates.slice(-2)) {
            const tried = [{}, ...forged].map((change) => ({ ...each, memories: { ...each.memories, ...change } }));
            for (const one of [...tried, damage(each, random)]) {
              const accepted = (await unlessRefused(certify(machine, one)))?.results.filter(({ valid }) => valid) ?? [];
              for (const { property, verdict } of accepted)
                expect(truth.find((result) => result.property === property)?.verdict ?? verdict, about).toBe(verdict);
            }
          }
        }
      };
      await fc.assert(fc.asyncProperty(seeds, agrees), runs(2));
      expect([...treatments].sort()).toEqual(['abstract', 'window']);
    },
    MILLISECONDS,
  );
});
