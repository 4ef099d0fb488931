// Small masked designs, built in code.
import { CircuitBuilder } from '../../src/index.js';

/** A nonlinear shift register on three shares, with no fresh mask. Only the bit that leaves it keeps them uniform. */
export function shifter({ isUniform = true, width = 4, probes = {} } = {}) {
  const circuit = new CircuitBuilder();
  const load = circuit.input('load');
  const shares = [0, 1, 2].map((share) =>
    Array.from({ length: width }, (_, i) => circuit.register(`s${share}_${i}`, 1, 0)),
  );
  shares.forEach((own, share) => {
    const [x, y] = [shares[(share + 1) % 3], shares[(share + 2) % 3]];
    const product = x[0].and(x[1]).xor(x[0].and(y[1])).xor(y[0].and(x[1]));
    const fed = isUniform ? product.xor(own[width - 1]) : product;
    const data = circuit.input(`d${share}`, width);
    own.forEach((bit, i) => bit.next(load.select(data.bit(i), i === 0 ? fed : own[i - 1])));
  });
  return circuit.build({
    high: { shares: [['d0', 'd1', 'd2']] },
    low: { inputs: ['load'] },
    probes: { order: 1, glitches: true, ...probes },
  });
}

/** One share of `a` goes down a pipeline, and in its last stage meets the other, which took as long. */
export function meeting(stages, probes = {}) {
  const circuit = new CircuitBuilder();
  const [first, second] = ['a0', 'a1'].map((name) => {
    let word = circuit.input(name);
    for (let stage = 0; stage < stages; stage++) {
      const register = circuit.register(`${name}_${stage}`, 1, 0);
      register.next(word);
      word = register;
    }
    return word;
  });
  circuit.output('sum', first.xor(second));
  return circuit.build({ high: { shares: [['a0', 'a1']] }, probes: { order: 1, ...probes } });
}
