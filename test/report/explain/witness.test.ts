import fc from 'fast-check';
import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { range } from '../../../src/base/lists.js';
import type { LeakWitness, Trace } from '../../../src/report/report.js';
import { describeLeak, describeSplit } from '../../../src/report/explain/witness.js';
import { readMachine } from '../../../src/frontend/formats/json/index.js';
import type { Model } from '../../../src/model/model.js';
import { build, evaluate, findLeak, randomCircuit } from './circuits.js';

const example = (name: string) => readMachine(readFileSync(`examples/${name}.json`, 'utf8'));

function witnessOf(model: Model, property: 'ndi' | 'nds'): LeakWitness | undefined {
  const found = findLeak(model, property);
  return found && describeLeak(model, found.system, found.leak, { shortest: true, property });
}

/** One run of a trace as values by name, up to where it ends. */
function runOf({ signals }: Trace, run: number) {
  const lists = signals.map(({ name, values, otherValues = values }) => [name, run ? otherValues : values] as const);
  const known = range(lists[0][1].length).filter((time) => lists.every(([, values]) => values[time] !== null));
  return known.map((time) => Object.fromEntries(lists.map(([name, values]) => [name, values[time]])));
}

describe('the witness of a circuit', () => {
  it.each([
    ['ndi', false],
    ['ndi', true],
    ['nds', true],
  ] as const)('holds two real runs of the whole model: %s, chance %s', (property, chance) => {
    fc.assert(
      fc.property(fc.integer(), (seed) => {
        const model = randomCircuit(seed, chance);
        const witness = witnessOf(model, property);
        fc.pre(witness !== undefined);
        const [a, b] = [0, 1].map((run) => runOf(witness.trace, run));
        expect(a).toHaveLength(witness.time + 1);
        if (witness.highActions) expect(b).toHaveLength(witness.time + 1);
        for (const run of [a, b]) {
          const real = evaluate(model, run);
          expect(real.map(({ words }) => words)).toMatchObject(run);
          if (witness.trace.signals.some(({ role }) => role === 'random'))
            expect(real.every(({ legal }) => legal)).toBe(true);
        }
        expect(witness.lowView.observations).toEqual(a.map(({ out }) => ({ out })));
        expect(witness.lowView.actions).toEqual(a.map(({ l = 0 }) => ({ l })));
        expect(b.map(({ out }) => out)).not.toEqual(a.slice(0, b.length).map(({ out }) => out));
        expect(witness.highActions ?? []).toEqual(witness.highActions ? b.map(({ h = 0, k = 0 }) => ({ h, k })) : []);
        expect(witness.strategy !== undefined).toBe(property === 'nds');
      }),
      { numRuns: 60 },
    );
  });

  it('has a chain of differing signals from H to L', () => {
    fc.assert(
      fc.property(fc.integer(), (seed) => {
        const witness = witnessOf(randomCircuit(seed, false), 'ndi');
        fc.pre(witness !== undefined);
        const { chain = [], trace } = witness;
        const [a, b] = [runOf(trace, 0), runOf(trace, 1)];
        expect(chain[0].signal).toMatch(/^[hk]$/);
        expect(chain.at(-1)).toEqual({ signal: 'out', time: witness.time });
        for (const { signal, time } of chain) expect(a[time][signal]).not.toBe(b[time][signal]);
        expect(chain.map(({ time }) => time)).toEqual(chain.map(({ time }) => time).sort((x, y) => x - y));
        expect(new Set(chain.map(({ signal }) => signal)).size).toBe(chain.length);
      }),
    );
  });

  it('leaves out what cannot reach L', () => {
    const widths = { high: { key: 1, unused: 1 }, low: { idle: 1 }, registers: { first: 1, second: 1, aside: 1 } };
    const model = build(widths, (aig, { key, unused, idle, first, second }) => ({
      next: { first: key, second: first, aside: [aig.and(unused[0], idle[0])] },
      lowSees: { out: [second[0] ^ 1] },
    }));
    const witness = witnessOf(model, 'ndi');
    expect(witness?.trace.signals.map(({ name }) => name)).toEqual(['key', 'first', 'second', 'out']);
    expect(witness?.chain?.map(({ signal, time }) => `${signal}@${time}`)).toEqual(['key@0', 'first@1', 'out@2']);
  });

  it('finds a legal second run under a constraint that random tries cannot meet', () => {
    const widths = { high: { key: 40 }, random: { choice: 40 }, registers: { copy: 40 } };
    const model = build(widths, (aig, { key, choice, copy }) => ({
      next: { copy: choice },
      lowSees: { copy },
      constraints: key.map((bit, i) => aig.iff(bit, choice[i])),
    }));
    const [zero, ones] = ['0'.repeat(40), '1'.repeat(40)];
    const leak = {
      lowActions: ['', ''],
      lowSeen: [zero, zero],
      plan: { kind: 'sequence' as const, actions: [ones, zero] },
      run: { high: [zero, zero], random: [zero, zero] },
    };
    const { trace } = describeLeak(model, undefined, leak, { shortest: true, property: 'ndi' });
    expect(trace.signals.at(-1)).toMatchObject({ name: 'copy', values: [0, 0], otherValues: [0, 2 ** 40 - 1] });
  });

  it('looks ahead for random inputs that keep the second run like the first', () => {
    const widths = { high: { secret: 32 }, random: { pad: 32 }, registers: { cipher: 32, odd: 1, kept: 32 } };
    const model = build(widths, (aig, { secret, pad, cipher, odd, kept }) => ({
      next: {
        cipher: secret.map((bit, i) => aig.xor(bit, aig.ite(odd[0], kept[i], pad[i]))),
        odd: [odd[0] ^ 1],
        kept: pad,
      },
      lowSees: { cipher },
    }));
    const [zero, ones] = ['0'.repeat(32), '1'.repeat(32)];
    const zeros = [zero, zero, zero];
    const plan = { kind: 'sequence' as const, actions: [ones, zero, zero] };
    const leak = { lowActions: ['', '', ''], lowSeen: zeros, plan, run: { high: zeros, random: zeros } };
    const { trace } = describeLeak(model, undefined, leak, { shortest: true, property: 'ndi' });
    expect(trace.signals.at(-1)).toMatchObject({ name: 'cipher', values: [0, 0, 0], otherValues: [0, 0, 2 ** 32 - 1] });
  });

  it('gives the state of a split, and no outcome of its last step', () => {
    const model = build({ high: { h: 1 }, random: { r: 1 }, registers: { s: 1 } }, (aig, { h, r, s }) => ({
      next: { s: r },
      lowSees: { out: [aig.all([s[0], h[0], r[0]])] },
    }));
    const split = {
      path: { high: ['0'], low: [''], random: ['1'] },
      lowAction: '',
      highActions: ['0', '1'] as [string, string],
    };
    const witness = describeSplit(model, undefined, split, { shortest: true });
    expect(witness).toMatchObject({ time: 1, state: { s: 1 }, highActions: [{ h: 0 }, { h: 1 }] });
    expect(witness.trace.signals.map(({ name, values }) => [name, values])).toEqual([
      ['h', [0, 0]],
      ['r', [1, null]],
      ['s', [0, 1]],
      ['out', [0, null]],
    ]);
  });
});

describe('the witness of a table', () => {
  it("has the paper's strategy, and a run that follows it", () => {
    const witness = witnessOf(example('key-and-xor'), 'nds');
    const shown = Number(witness?.lowView.observations[2]);
    expect(witness).toMatchObject({ time: 2, lowView: { actions: ['0', '0'] } });
    expect(witness?.highActions).toBeUndefined();
    if (witness?.strategy?.kind !== 'rules') throw new Error('expected rules');
    const { rules } = witness.strategy;
    const replies = rules[0].next.map(({ sees, rule }) => Number(sees) ^ Number(rules[rule].action));
    expect(replies).toEqual([1 - shown, 1 - shown]);
    const [a, b] = [0, 1].map((run) => runOf(witness.trace, run));
    expect(Number(b[1]['H observation']) ^ Number(b[1]['H action'])).toBe(1 - shown);
    expect(a[0]).toEqual(b[0]);
  });

  it('names the successors of a split', () => {
    const split = {
      path: { high: [], low: [], states: [] },
      lowAction: '0',
      highActions: ['0', '1'] as [string, string],
    };
    expect(describeSplit(example('early-choice'), undefined, split, { shortest: true })).toMatchObject({
      time: 0,
      state: 's0',
      successors: [['s1'], ['s2', 's3']],
    });
  });
});
