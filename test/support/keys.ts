import { range } from '../../src/base/lists.js';
import { Random } from '../../src/base/random.js';
import { Aig, FALSE, not } from '../../src/model/circuit/aig.js';
import { inputsOf, unconstrainedSystem } from './machines.js';

/** A controller that draws two keys, holds them and masks a secret with them. It may use one twice, or show one to H. */
export function randomKeyStore(seed) {
  const [random, aig] = [new Random(seed), new Aig()];
  const [high, low, coins] = [inputsOf(aig, 'h', 1), inputsOf(aig, 'l', 1), inputsOf(aig, 'r', 1)];
  const [h, l, r] = [high, low, coins].map(([{ lit }]) => lit);
  const [c0, c1, k0, k1, cipher, spent] = range(6).map(() => aig.variable());
  const goes = random.pick([1, l, l, random.below(3) ? 1 : h]);
  const phases = range(4).map((phase) => aig.all([goes, c0 ^ (~phase & 1), c1 ^ (~(phase >> 1) & 1)]));
  const inPhase = (usual) => (random.below(6) ? phases[usual] : random.pick([...phases, l]));
  const order = random.pick([
    [0, 1, 2, 3],
    [0, 2, 1, 3],
    [0, 1, 3, 2],
  ]);
  const [load0, load1, use0, use1] = order.map(inPhase);
  const orElse = (lit) => random.pick([lit, lit, FALSE]);
  const key = random.pick([k0, k1]);
  const next = [
    aig.xor(c0, goes),
    aig.xor(c1, aig.and(c0, goes)),
    aig.ite(load0, r, k0),
    aig.ite(load1, random.below(8) ? r : aig.and(r, not(k0)), k1),
    aig.ite(use0, aig.xor(h, k0), aig.ite(use1, aig.xor(h, k1), orElse(cipher))),
    aig.ite(random.pick(phases), key, orElse(spent)),
  ];
  const latches = [c0, c1, k0, k1, cipher, spent].map((lit, i) => ({
    lit,
    next: next[i],
    name: `q${i}`,
    initial: false,
  }));
  const highSeen = random.below(3) ? [{ name: 'p', lit: next[5] }] : [];
  const lowSeen = [{ name: 'o', lit: cipher }];
  return unconstrainedSystem(aig, { latches, high, low, random: coins, lowSeen, highSeen });
}
