import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { modelOf } from '../../src/api/machine.js';
import { Budget } from '../../src/base/budget.js';
import { InputError } from '../../src/base/errors.js';
import { readAiger } from '../../src/frontend/formats/aiger/index.js';
import { Aig, copier, not } from '../../src/model/circuit/aig.js';
import { exportModel } from '../../src/run/export.js';
import { satProver } from '../../src/solvers/sat/prover.js';
import { randomWorld } from '../frontend/policy/worlds.js';
import { checkHere, runs, seeds } from '../support/answers.js';
import { has } from '../support/tools.js';
import { folder } from './command.js';

/** Whether an AIGER file can keep its constraints, be good for some steps, and then be bad. */
function canTurnBad(bytes, goodSteps: number, fromStart: boolean): boolean {
  const { gates, latches, signals, assumptions = [] } = readAiger(bytes);
  const [bad] = signals.find(({ kind }) => kind === 'output').bits;
  const aig = new Aig();
  let state = new Map(latches.map(({ lit, start }) => [lit, fromStart ? start : aig.variable()]));
  const facts = [];
  for (let step = 0; step <= goodSteps; step++) {
    const now = state;
    const copy = copier(gates, aig, (lit) => now.get(lit) ?? aig.variable());
    facts.push(...assumptions.map(({ lit }) => copy(lit)), step < goodSteps ? not(copy(bad)) : copy(bad));
    state = new Map(latches.map(({ lit, next }) => [lit, copy(next)]));
  }
  return satProver(aig, new Budget()).satisfy(aig.all(facts)) !== 'impossible';
}

const isInductive = (bytes) => !canTurnBad(bytes, 0, true) && !canTurnBad(bytes, 1, false);

test('a miter turns bad just when the model leaks, and each proof is an inductive witness', async () => {
  const kinds = new Set();
  await fc.assert(
    fc.asyncProperty(seeds, async (seed) => {
      const world = randomWorld(seed);
      const options = [
        {},
        { method: 'reachable pairs' },
        { engine: 'symbolic', shortcuts: false, properties: ['res'] },
      ];
      const encoding = seed & 4 ? 'aag' : 'aig';
      const request = { encodings: { miter: encoding, witness: encoding }, comment: 'test' };
      let [model, checked] = [];
      try {
        if (!world.isDeterministic) return;
        model = modelOf(world.build());
        checked = await checkHere(model, options[Math.abs(seed) % 3]);
      } catch (error) {
        if (error instanceof InputError && /does not place/.test(error.message)) return;
        throw error;
      }
      const [{ verdict, witness: leak }] = checked.report.results;
      if (verdict === 'holds') {
        const { witness, otherKind } = exportModel(model, { ...request, parts: [checked] }, new Budget());
        if (!otherKind) expect(isInductive(witness)).toBe(true);
        kinds.add(otherKind ?? checked.certificate.proofs[0].evidence.kind);
      } else if (leak.kind === 'leak' && leak.shortest) {
        const { miter } = exportModel(model, request, new Budget());
        const steps = leak.time + Number(model.system.hasSetup);
        expect([canTurnBad(miter, steps, true), steps > 0 && canTurnBad(miter, steps - 1, true)]).toEqual([
          true,
          false,
        ]);
        kinds.add('leak');
      }
    }),
    runs(150),
  );
  expect([...kinds]).toEqual(expect.arrayContaining(['leak', 'cone', 'lockstep', 'relation']));
});

/** `slot` holds a secret only while `mine` says so, and `never` stays false. */
const MAILBOX = `MODULE main
IVAR secret : boolean; pick : boolean; wild : boolean; coin : boolean;
VAR slot : boolean; mine : boolean; out : boolean; never : boolean; count : unsigned word[2];
ASSIGN
  init(slot) := TRUE; next(slot) := pick ? secret : !slot & !mine;
  init(mine) := FALSE; next(mine) := pick;
  init(never) := FALSE; next(never) := never & pick;
  init(out) := FALSE; next(out) := slot & (!mine | wild);
  init(count) := 0ud2_0; next(count) := count + (word1(never & secret) :: word1(pick));
DEFINE noisy := out xor coin;
`;

const here = folder({
  'm.smv': MAILBOX,
  'm.policy.json': { high: { inputs: ['secret'] }, random: ['coin'], otherInputs: 'low', assume: ['!wild'] },
});

async function witnessOf(name: string, policy: string, checking = '', damage = (certificate) => certificate) {
  await here.run(`check m.smv ${policy} ${checking} --certificate ${name}.json`);
  here.write(`${name}.json`, damage(JSON.parse(here.read(`${name}.json`))));
  const result = await here.run(
    `export m.smv ${policy} --miter ${name}.m.aig --certificate ${name}.json --witness ${name}.aig`,
  );
  return { ...result, bytes: result.code === 0 ? readFileSync(`${here.path}/${name}.aig`) : undefined };
}

describe('export', () => {
  test.concurrent.each([
    ['cone', '--low-observes count', '', /^$/],
    ['bits', '--low-observes count,out', '--separately', /^$/],
    ['table', '--low-observes out', '--engine explicit', /"unfolded" is not about pairs of states/],
  ])('writes a witness for a proof by %s', async (name, policy, checking, warning) => {
    const { bytes, stderr } = await witnessOf(name, policy, checking);
    expect([isInductive(bytes), stderr]).toEqual([true, expect.stringMatching(warning)]);
  });

  test.skipIf(!has('berkeley-abc'))('ABC finds a witness inductive, and a damaged one not', async () => {
    const abc = (file: string, engine: string) =>
      spawnSync('berkeley-abc', ['-c', `read_aiger ${file}; fold; ${engine}`], { cwd: here.path, encoding: 'utf8' })
        .stdout;
    await witnessOf('whole', '--low-observes out');
    await witnessOf('damaged', '--low-observes out', '', (certificate) => {
      certificate.proofs[0].evidence = { kind: 'lockstep', agreements: [] };
      return certificate;
    });
    expect(abc('whole.aig', 'ind -F 2')).toMatch(/Networks are equivalent/);
    expect(abc('damaged.aig', 'ind -F 2')).toMatch(/UNDECIDED/);
    expect(abc('whole.m.aig', 'pdr')).toMatch(/Property proved/);
    await here.run('export m.smv --low-observes slot --miter leaky.aig');
    expect(abc('leaky.aig', 'pdr')).toMatch(/asserted in frame 1/);
  });

  test('refuses by name what has no miter or no proof', async () => {
    expect((await here.run('export m.smv --low-observes noisy --miter x.aig')).stderr).toMatch(/deterministic.*"coin"/);
    expect(await witnessOf('leak', '--low-observes slot')).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(/^leak.json: .*it shows a leak/),
    });
    const { stderr } = await witnessOf('other', '--low-observes out', '', (certificate) => {
      certificate.proofs[0].evidence = { kind: 'lockstep', agreements: [{ kind: 'equal', latch: 99 }] };
      return certificate;
    });
    expect(stderr).toMatch(/for another model or policy/);
    expect(here.has('other.m.aig')).toBe(false);
  });

  test('replaces only an earlier export', async () => {
    here.write('mine.aag', 'aag 0 0 0 0 0\n');
    const write = async (file) => (await here.run(`export m.smv --low-observes out --miter ${file}`)).code;
    expect([await write('mine.aag'), await write('again.aag'), await write('again.aag')]).toEqual([2, 0, 0]);
    expect(here.read('again.aag')).toMatch(/^aag \d+ 5 12 0 \d+ 1 2\n.*^i\d b\.secret$/ms);
  });
});
