import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Budget } from '../../src/base/budget.js';
import { range } from '../../src/base/lists.js';
import { DEFAULT_PROPERTIES } from '../../src/model/model.js';
import { unfold } from '../../src/model/table/unfold.js';
import { check, parse } from '../../src/index.js';
import { inspect } from '../../src/run/inspect.js';
import { checkHere, claimsOf, runs, seeds, truthOfModel } from '../support/answers.js';
import { largestUnwinding } from '../support/definitions.js';
import { randomCircuit, randomTable } from '../support/machines.js';

const questions = fc.record({
  properties: fc.subarray([...DEFAULT_PROPERTIES], { minLength: 1 }),
  engine: fc.constantFrom('auto', 'symbolic', 'explicit'),
  shortcuts: fc.boolean(),
});

describe.each([
  ['tables', randomTable],
  ['circuits', randomCircuit],
])('a whole check of random %s', (_, make) => {
  it('gives the right verdicts, honest witnesses and a valid certificate, whatever is asked', async () => {
    await fc.assert(
      fc.asyncProperty(seeds, questions, async (seed, question) => {
        const model = make(seed);
        const truth = truthOfModel(model);
        const { report, certificate } = await checkHere(model, question);
        const expected = question.properties.map((property) => ({ property, verdict: truth[property].verdict }));
        expect(report.results).toMatchObject(expected);
        expect(claimsOf(model, certificate)).toEqual(expected.map((claim) => ({ ...claim, valid: true })));
        for (const { property, verdict, witness, inferredFrom } of report.results) {
          if (!question.shortcuts) expect(inferredFrom).toBeUndefined();
          expect(witness !== undefined).toBe(verdict === 'violated');
          if (witness?.kind !== 'leak') continue;
          const earliest = truth[property].steps - (model.kind === 'table' ? 0 : 1 + Number(model.system.hasSetup));
          if (witness.shortest) expect(witness.time).toBe(earliest);
          else expect(witness.time).toBeGreaterThanOrEqual(earliest);
        }
      }),
      runs(200),
    );
  });
});

it.each(['symbolic', 'explicit'])('the %s engine reports the largest unwinding of a table', async (engine) => {
  await fc.assert(
    fc.asyncProperty(seeds, async (seed) => {
      const model = randomTable(seed);
      const related = largestUnwinding(model.table);
      fc.pre(related[0][0]);
      const [{ unwinding }] = (await checkHere(model, { engine, properties: ['res'] })).report.results;
      const { states } = model;
      const classOf = (s) =>
        range(states.length)
          .filter((t) => related[s][t] && states[s].low === states[t].low)
          .map((t) => states[t].name);
      states.forEach(({ name }, s) => expect(unwinding.find((names) => names.includes(name))).toEqual(classOf(s)));
    }),
    runs(30),
  );
});

it("what `info` finds with BDDs is what the circuit's table shows", () => {
  const factsOf = (model) => {
    const facts = {};
    inspect(model, true, new Budget(), (learnt) => Object.assign(facts, learnt));
    return facts;
  };
  fc.assert(
    fc.property(seeds, (seed) => {
      const model = randomCircuit(seed);
      const facts = factsOf({ kind: 'table', table: unfold(model.system, new Budget()).table });
      const setup = Number(model.system.hasSetup);
      expect(factsOf(model)).toEqual({
        ...facts,
        reachableStates: String(facts.reachableStates - setup),
        layers: facts.layers - setup,
      });
    }),
    runs(200),
  );
});

it.each(['auto', 'explicit'])('%s admits an overflow or a deadlock that the assumptions rule out', async (engine) => {
  const policy = { high: { inputs: ['h'] }, low: { inputs: ['up'], observes: ['n'] } };
  for (const step of ['ASSIGN next(n) := up ? n + 1 : n;', 'TRANS next(n) = (up ? n + 1 : n)']) {
    const text = `MODULE main IVAR h : boolean; up : boolean; VAR n : 0..2; INIT n = 0; ${step}`;
    const under = async (assume) =>
      check(await parse(text, { format: 'smv', policy: { ...policy, assume } }), { engine });
    expect((await under(['n == 2 -> !up'])).results[0].verdict).toBe('holds');
    await expect(under(['h'])).rejects.toMatchObject({ code: expect.stringMatching(/model|deadlock/) });
  }
});
