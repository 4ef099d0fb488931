import { expect, test } from 'vitest';
import { check, CircuitBuilder } from '../../src/index.js';

test('a long check shows the cycles that are clear, and keeps them when it is stopped', async () => {
  const circuit = new CircuitBuilder();
  const delayed = (name, word) => {
    const register = circuit.register(name, word.width, 0);
    register.next(word);
    return register;
  };
  const [x0, x1, u, v] = ['a0', 'a1', 'b', 'c'].map((name) => delayed(`${name}_kept`, circuit.input(name, 20)));
  const secret = x0.xor(x1);
  // It is always 1, but only because multiplication distributes, which no search can show at this width.
  circuit.output('shown', delayed('same', secret.mul(u.add(v)).eq(secret.mul(u).add(secret.mul(v)))).not());
  const machine = circuit.build({
    high: { shares: [['a0', 'a1']] },
    otherInputs: 'low',
    probes: { order: 1, in: ['shown'] },
  });
  const stopper = new AbortController();
  const onProgress = ({ depth }) => depth >= 2 && stopper.abort();
  const { results } = await check(machine, { signal: stopper.signal, onProgress });
  expect(results).toMatchObject([{ verdict: 'unknown', reason: 'aborted', openProbes: ['shown'], noLeakUpTo: 1 }]);
});
