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
  const goes = random.pick([1, l, l, random.pick([1, 1, h, not(cipher)])]);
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

/** A pad is mixed from a draw in each of three cycles, and then masks the secret. H sees some of the draws. */
export function randomMixer(seed) {
  const [random, aig] = [new Random(seed), new Aig()];
  const [high, coins] = [inputsOf(aig, 'h', 1), inputsOf(aig, 'r', 1)];
  const [h, r] = [high[0].lit, coins[0].lit];
  const [c0, c1, pad, cipher] = range(4).map(() => aig.variable());
  const phases = range(4).map((phase) => aig.and(c0 ^ (~phase & 1), c1 ^ (~(phase >> 1) & 1)));
  const mixed = () => random.pick([aig.xor(pad, r), aig.xor(pad, r), aig.and(pad, r), pad]);
  const next = [
    not(c0),
    aig.xor(c0, c1),
    aig.ite(phases[0], r, aig.ite(phases[1], mixed(), mixed())),
    aig.and(phases[3], aig.xor(h, pad)),
  ];
  const latches = [c0, c1, pad, cipher].map((lit, i) => ({ lit, next: next[i], name: `q${i}`, initial: false }));
  const highSeen = [{ name: 'p', lit: aig.and(r, aig.any(phases.filter(() => random.below(2)))) }];
  const lowSeen = [{ name: 'o', lit: cipher }];
  return unconstrainedSystem(aig, { latches, high, low: [], random: coins, lowSeen, highSeen });
}

/** H sees some logic of a pad that is drawn a cycle early, or a bit of L's. The pad masks the secret through more logic. */
export function randomWatcher(seed) {
  const [random, aig] = [new Random(seed), new Aig()];
  const [high, low, coins] = [inputsOf(aig, 'h', 1), inputsOf(aig, 'l', 1), inputsOf(aig, 'r', 3)];
  const [[h], [l], r] = [high, low, coins].map((bits) => bits.map(({ lit }) => lit));
  const [ready, k0, k1, cipher] = range(4).map(() => aig.variable());
  const mix = (a, b) => random.pick([a, b, aig.xor(a, b), aig.xor(a, b), aig.and(a, not(b))]);
  const pad = random.pick([mix(k0, k1), mix(k0, k1), aig.xor(mix(k0, k1), aig.and(r[2], k1)), aig.ite(l, k0, k1)]);
  const next = [1, r[0], random.below(3) ? r[1] : aig.ite(ready, k1, r[1]), aig.and(ready, aig.xor(h, pad))];
  const latches = [ready, k0, k1, cipher].map((lit, i) => ({ lit, next: next[i], name: `q${i}`, initial: false }));
  const named = (prefix, lits) => lits.map((lit, i) => ({ lit, name: prefix + i }));
  const sights = () => random.pick([next[1], next[2], mix(next[1], next[2]), next[3], cipher, k0]);
  const lowSeen = named('o', [cipher, ...(random.below(3) ? [] : [random.pick([k0, k1, r[2]])])]);
  return unconstrainedSystem(aig, {
    latches,
    high,
    low,
    random: coins,
    lowSeen,
    highSeen: named('p', [sights(), sights()]),
  });
}

/** A secret under a pad that has been through some rounds, of which most are permutations. It may be sent only if it fits. */
export function randomScrambler(seed) {
  const [random, aig] = [new Random(seed), new Aig()];
  const [high, coins] = [inputsOf(aig, 'h', 1), inputsOf(aig, 'r', 3)];
  const pad = coins.map(({ lit }) => lit);
  for (let round = 1 + random.below(4); round > 0; round--) {
    const at = random.below(3);
    const [a, b] = [1, 2].map((i) => (random.below(8) ? pad[(at + i) % 3] : high[0].lit) ^ random.below(2));
    pad[at] = random.below(8) ? aig.xor(pad[at], random.pick([a, aig.and(a, b), aig.and(a, b)])) : aig.and(pad[at], a);
  }
  const sent = [aig.xor(pad[0], high[0].lit), ...pad.slice(1 + random.below(2))];
  const fits = random.below(2) ? 1 : aig.or(random.pick(sent), random.pick([...sent, ...pad]));
  const lowSeen = [fits, ...sent.map((lit) => aig.and(fits, lit))].map((lit, i) => ({ lit, name: `o${i}` }));
  return unconstrainedSystem(aig, { latches: [], high, low: [], random: coins, lowSeen, highSeen: [] });
}
