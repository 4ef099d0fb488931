// What a circuit and a policy mean, built straight from the contract as a JSON machine, against `bind` and the cuts.
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Budget } from '../../../src/base/budget.js';
import { range } from '../../../src/base/lists.js';
import { machineFromObject } from '../../../src/frontend/formats/json/index.js';
import { machineOf } from '../../../src/model/machine.js';
import { bind } from '../../../src/frontend/policy/bind.js';
import { unfold } from '../../../src/model/table/unfold.js';
import { explicitTruth, runs, seeds } from '../../support/answers.js';
import { randomDesign } from '../../support/machines.js';

/** A state holds the latches, and what each agent saw in the cycle before that depended on its inputs. */
function plainMachine({ gates, inputs, latches, signals, step }, policy) {
  const evaluate = (lit, values) => {
    const node = lit >> 1;
    const value =
      gates.left[node] < 0
        ? (values.get(2 * node) ?? 0)
        : evaluate(gates.left[node], values) & evaluate(gates.right[node], values);
    return value ^ (lit & 1);
  };
  const assign = (lits, number) => lits.map((lit, i) => [lit, (number >> i) & 1]);
  const litsOf = (names) => inputs.filter(({ name }) => names.includes(name)).map(({ lit }) => lit);
  const stateLits = latches.map(({ lit }) => lit);
  const ports = inputs.filter(({ kind }) => kind === 'port').map(({ lit }) => lit);
  const isEarly = (lit) =>
    range(2 ** stateLits.length).every((state) => {
      const values = range(2 ** ports.length).map((input) =>
        evaluate(lit, new Map([...assign(stateLits, state), ...assign(ports, input)])),
      );
      return new Set(values).size === 1;
    });
  const [high, low] = [policy.high, policy.low].map((agent) => {
    const seen = agent.observes.map((name) => signals.find((signal) => signal.name === name).bits[0]);
    const actions = range(2 ** Math.max(agent.inputs.length, agent.initial.length));
    return {
      actions,
      inputs: litsOf(agent.inputs),
      initial: litsOf(agent.initial),
      early: seen.filter(isEarly),
      late: seen.filter((lit) => !isEarly(lit)),
    };
  });
  const noise = litsOf(policy.random);

  const states = new Map([['start', { H: '', L: '' }]]);
  const transitions = [];
  for (const from of states.keys()) {
    const part = from === 'start' ? 'initial' : 'inputs';
    for (const [H, L, choice] of high.actions.flatMap((h) =>
      low.actions.flatMap((l) => range(2 ** noise.length).map((r) => [h, l, r])),
    )) {
      const values = new Map([
        ...assign(stateLits, parseInt(from)),
        ...assign(high[part], H),
        ...assign(low[part], L),
        ...assign(noise, choice),
      ]);
      if (from !== 'start' && !step.constraints.every((lit) => evaluate(lit, values))) continue;
      const next = latches.reduce(
        (sum, latch, i) => sum | (evaluate(from === 'start' ? latch.start : latch.next, values) << i),
        0,
      );
      const [seenByHigh, seenByLow] = [high, low].map(({ early, late }) => {
        const after = from === 'start' ? [] : late.map((lit) => evaluate(lit, values));
        return [...after, ...early.map((lit) => evaluate(lit, new Map(assign(stateLits, next))))].join('');
      });
      const to = `${next} ${seenByHigh} ${seenByLow}`;
      states.set(to, { H: seenByHigh, L: seenByLow });
      transitions.push({ from, H, L, to });
    }
  }
  return machineFromObject({
    actions: { H: high.actions, L: low.actions },
    initial: 'start',
    states: Object.fromEntries(states),
    transitions,
  });
}

const verdictsOf = (truth) => Object.values(truth).map(({ verdict }) => verdict);

it('a bound circuit, whole or cut, has the verdicts of the machine that the contract describes', () => {
  fc.assert(
    fc.property(seeds, (seed) => {
      const { circuit, policy } = randomDesign(seed);
      const model = bind(circuit, policy);
      const [whole, cut] = [false, true].map((cut) =>
        explicitTruth(unfold(machineOf(model, { sight: 'own', cut }), new Budget()).table),
      );
      expect(verdictsOf(whole)).toEqual(verdictsOf(explicitTruth(plainMachine(circuit, policy).table)));
      expect(cut).toEqual(whole);
    }),
    runs(400),
  );
});
