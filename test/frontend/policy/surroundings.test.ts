// Resets, conditions, shares and releases, one case at a time: what is refused, and what is said of a pass.
import { describe, expect, it } from 'vitest';
import { readAiger } from '../../../src/frontend/formats/aiger/index.js';
import { readSmv } from '../../../src/frontend/formats/smv/index.js';
import { bind } from '../../../src/frontend/policy/bind.js';
import { mergePolicies } from '../../../src/frontend/policy/read.js';
import { starterPolicy } from '../../../src/frontend/policy/starter.js';
import { CircuitBuilder } from '../../../src/api/builder.js';
import { designOf, modelOf } from '../../../src/api/machine.js';
import { Budget } from '../../../src/base/budget.js';
import { explainVacuity } from '../../../src/report/explain/vacuity.js';
import { basisRows } from '../../../src/report/render/basis.js';
import { reviewPass } from '../../../src/report/review/index.js';
import { checkHere } from '../../support/answers.js';
import { errorOf } from '../formats/support.js';

/** A one-hot controller that takes a cycle longer on a key of 3 in its fast mode, and two stages that only `clear` empties. */
function unit(policy) {
  const circuit = new CircuitBuilder();
  const [clear, go, fast, coin] = ['clear', 'go', 'fast', 'coin'].map((name) => circuit.input(name));
  const [key, mask] = ['key', 'mask'].map((name) => circuit.input(name, 2));
  const [idle, slow, done, first] = ['idle', 'slow', 'done', 'first'].map((name) => circuit.register(name));
  const [second, count] = [circuit.register('second'), circuit.register('count', 3)];
  const [starts, odd] = [idle.and(go), fast.and(key.eq(3))];
  idle.next(clear.or(done).or(idle.and(go.not())));
  slow.next(clear.not().and(starts).and(odd));
  done.next(clear.not().and(slow.or(starts.and(odd.not()))));
  count.next(clear.select(0, count.add(1)));
  first.next(clear.not().and(go));
  second.next(first);
  circuit.output('result', key.add(mask));
  circuit.output('noise', coin.and(go));
  const base = { high: { inputs: ['key'] }, low: { observes: ['done'] }, otherInputs: 'low' };
  return circuit.build({ ...mergePolicies(base, policy), ...(policy.high?.shares && { high: policy.high }) });
}
const model = (policy) => modelOf(unit({ reset: { clear: 1 }, ...policy }));
const doubtsAbout = (passed) => reviewPass(passed, new Budget(), Infinity).warnings;

describe('a start value', () => {
  it('needs no place if the reset is long enough to wipe it out', () => {
    const watched = { low: { observes: ['second'] } };
    expect(errorOf(() => model(watched)).message).toMatch(/does not place these start values.*: first\./);
    expect(model({ ...watched, resetCycles: 2 }).unplaced.map(({ name }) => name)).not.toContain('first');
  });

  it('is still a choice of H if it is wiped out, with a warning if it is named', () => {
    expect(model({ high: { initial: ['slow'] } }).warnings.join()).toMatch(/the reset wipes out .* of "slow"/);
    const circuit = readAiger(Buffer.from('aag 3 1 1 1 1\n2\n4 6 4\n4\n6 4 3\ni0 rst\nl0 q\no0 o\n'));
    const { system } = bind(circuit, { reset: { rst: 1 }, otherInitial: 'high', low: { observes: ['o'] } });
    expect([system.high, system.hasSetup]).toEqual([[], false]);
  });

  it('stays if it decides what H sees of a random value during the reset', async () => {
    const circuit = new CircuitBuilder();
    const [rst, h] = ['rst', 'h'].map((name) => circuit.input(name));
    const [open, pad, used] = [circuit.register('open'), circuit.register('pad'), circuit.register('used', 1, 0)];
    open.next(open.and(rst.not()));
    pad.next(pad);
    used.next(rst.not());
    circuit.output('peek', open.and(pad));
    circuit.output('sent', h.xor(pad).and(used.not()));
    const policy = {
      reset: { rst: 1 },
      high: { inputs: ['h'], observes: ['peek'] },
      low: { observes: ['sent'] },
      random: ['pad'],
      otherInitial: 'high',
    };
    const { results } = (await checkHere(modelOf(circuit.build(policy)))).report;
    expect(results.map(({ verdict }) => verdict)).toEqual(['holds', 'violated', 'violated']);
  });
});

it.each([
  [{ high: { inputs: [{ signal: 'mask', when: 'result == 1' }] } }, /depends on that input in the same cycle/],
  [
    {
      high: {
        inputs: [
          { signal: 'go', when: 'fast' },
          { signal: 'fast', when: 'go' },
        ],
      },
    },
    /depends on that input/,
  ],
  [{ high: { shares: [['key', 'go']] } }, /differ in width/],
  [{ high: { shares: [['key', 'key']] } }, /also another share/],
  [{ high: { shares: [['key', 'mask']] }, low: { inputs: ['key'] } }, /two owners/],
  [{ tie: { clear: 1 } }, /two owners/],
  [{ reset: { done: 1 } }, /reset: "done" is not an input/],
  [{ reset: undefined, resetCycles: 2 }, /has no reset/],
  [{ random: ['coin'], release: ['$past(noise)'] }, /release: A random value can reach/],
])('refuses %j', (policy, message) => {
  expect(errorOf(() => model(policy))).toMatchObject({ code: 'policy', message: expect.stringMatching(message) });
});

it('lets a condition read the past of its own input, and a release read shares that cancel', () => {
  expect(model({ high: { inputs: [{ signal: 'go', when: '!$past(go)' }] } }).system.high).toHaveLength(3);
  expect(model({ high: { shares: [['key', 'mask']] }, release: ['key ^ mask'] }).system.assumptions).toHaveLength(2);
});

it('gives each agent only values of an SMV type in an input that they share', async () => {
  const circuit = readSmv('MODULE main IVAR turn : boolean; x : {a, b, c}; DEFINE o := x;');
  const policy = { high: { inputs: [{ signal: 'x', when: 'turn' }] }, low: { observes: ['o'] }, otherInputs: 'low' };
  const [{ witness }] = (await checkHere(bind(circuit, policy))).report.results;
  expect(witness.lowView.actions).toEqual([{ turn: true, x: expect.stringMatching(/^[abc]$/) }]);
  const { results } = (await checkHere(bind(circuit, { ...policy, assume: ['!turn'] }))).report;
  expect(results[0].verdict).toBe('holds');
});

describe('a pass', () => {
  const tied = (tie) => modelOf(unit({ tie, otherInitial: 'zero' }));

  it.each([
    [{ assume: ['count != 5'] }, /No run can keep .* in cycle 6, so nothing after cycle 5/],
    [{ assume: ['go', '!go'] }, /in cycle 1/],
    [{ assume: ['!go'] }, /never change: done = 0 in every cycle, with the assumptions/],
    [{ release: ['key'] }, /releases leave H no freedom/],
    [{ release: ['$past(key, 2)'] }, /releases leave H no freedom/],
    [{ assume: ['key == mask'] }, /assumptions leave H no freedom/],
    [{ tie: { fast: 0 } }, /cut H off .* does run in this mode/],
  ])('under %j is called vacuous', (policy, sentence) => {
    expect(explainVacuity(model(policy))).toMatch(sentence);
  });

  it.each([[{ assume: ['!fast'] }], [{ release: ['key == 3'] }], [{ release: ['go ? key : 0'] }]])(
    'under %j is not',
    (policy) => {
      expect(explainVacuity(model(policy))).toBeUndefined();
    },
  );

  it('of a design that never starts says so, and what to do', () => {
    expect(explainVacuity(tied({ clear: 0 }))).toMatch(/never starts: .* clear inactive\. Use --reset clear=1/);
    expect(tied({ clear: 0 }).warnings.join()).toMatch(/"idle" will not start as after a reset/);
    expect(explainVacuity(tied({ clear: 1 }))).toMatch(/never starts: .* clear active/);
  });

  it('warns of a condition that is never true', () => {
    const doubts = (when, assume = []) =>
      doubtsAbout(model({ low: { observes: [{ signal: 'result', when }] }, assume, otherInitial: 'zero' })).join();
    expect(doubts('count == 7')).toBe('');
    expect(doubts('go && !go')).toMatch(/"go && !go" is never true, so/);
    expect(doubts('fast', ['!fast'])).toMatch(/"fast" is never true, so/);
    expect(doubts('$past(done) && $past(idle) && $past(count, 2) == 3')).toMatch(/is never true up to cycle \d+/);
  });

  it('says which of its searches ran out of time', () => {
    const { basis } = reviewPass(model({}), new Budget(), -1);
    expect(basis.unfinished).toContain('how far the secrets travel');
    expect(basisRows(basis, 80).at(-1)).toEqual(['no time to look for', expect.stringContaining('secrets travel')]);
  });

  it("lists the outputs that a secret reaches, if nobody sees them and L's inputs matter", () => {
    expect(doubtsAbout(model({}))).toEqual([expect.stringMatching(/nobody observes: "result"\. /)]);
    expect(doubtsAbout(model({ high: { observes: ['result'] } }))).toEqual([]);
    expect(doubtsAbout(model({ tie: { go: 1, fast: 0 } }))).toEqual([]);
  });
});

it('a starting policy has the input that acts as a reset, whatever its name', () => {
  const { circuit } = designOf(unit({ otherInitial: 'zero' }));
  expect(starterPolicy(circuit)).toEqual({
    reset: { clear: 1 },
    high: { inputs: ['key', 'mask'] },
    low: { observes: ['noise'] },
    otherInputs: 'low',
    otherInitial: 'low',
  });
});
