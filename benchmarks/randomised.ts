// Designs with many random inputs, from designs/, checked for all four properties.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from '../scripts/build/steps.mjs';
import type { Policy } from '../src/model/policy.js';
import { expecting, type Family } from './family.js';

const roles = (high: string[], observes: string[], random: string[], watched: string[] = []): Policy => ({
  high: { inputs: high, observes: watched },
  low: { observes },
  random,
  otherInputs: 'low',
});

/** Each design's policy, the parameter that is its size, and the sizes of a quick run. A full run has those between. */
// prettier-ignore
const DESIGNS = {
  masked_rounds:   { policy: roles(['secret'], ['probe'], ['mask', 'fresh']),         size: 'W', quick: [3, 64] },
  masked_cipher:   { policy: roles(['secret'], ['probe'], ['mask', 'fresh']),         size: 'W', quick: [2, 64] },
  blinded_product: { policy: roles(['secret'], ['shown'], ['blind']),                 size: 'W', quick: [3, 64] },
  shared_and:      { policy: roles(['a', 'b'], ['probe'], ['*1', '*2']),              size: 'W', quick: [1, 32] },
  position_map:    { policy: roles(['block', 'write'], ['leaf'], ['fresh']),          size: 'W', quick: [1, 8] },
  pump:            { policy: roles(['drain'], ['ack'], ['noise']),                    size: 'W', quick: [2, 32] },
  noisy_cache:     { policy: roles(['high_*'], ['hit'], ['evict', 'unlucky']),        size: 'A', quick: [1, 5] },
  dining:          { policy: roles(['payer'], ['said', 'spied'], ['toss']),           size: 'A', quick: [2, 7] },
  padded_power:    { policy: roles(['exponent'], ['done'], ['stall']),                size: 'W', quick: [2, 32] },
  pad_queue:       { policy: roles(['secret'], ['cipher'], ['noise'], ['entered']),   size: 'W', quick: [1, 32] },
  spun_word:       { policy: roles(['secret'], ['out'], ['noise', 'amount'], ['pad']), size: 'A', quick: [1, 6] },
  arx_pad:         { policy: roles(['secret'], ['cipher'], ['noise'], ['seed']),      size: 'W', quick: [2, 32] },
};

const LADDER = [1, 2, 3, 4, 5, 6, 7, 8, 12, 16, 32, 64];

function family(
  name: string,
  design: keyof typeof DESIGNS,
  verdicts: string,
  fixed: Record<string, number> = {},
): Family {
  const { policy, size, quick } = DESIGNS[design];
  return {
    name,
    unit: size === 'W' ? 'bits' : 'address bits',
    sizes: { quick, full: LADDER.filter((each) => each >= quick[0] && each <= quick[1]) },
    random: false,
    write: (value, stem) => {
      writeFileSync(`${stem}.policy.json`, JSON.stringify(policy));
      return {
        model: join(root, 'benchmarks/designs', `${design}.v`),
        policy: `${stem}.policy.json`,
        parameters: { ...fixed, [size]: value },
        expect: expecting(verdicts),
      };
    },
  };
}

export const RANDOMISED = [
  family('masked-rounds', 'masked_rounds', 'hhhh'),
  family('masked-rounds-both', 'masked_rounds', 'vvvv', { BOTH: 1 }),
  family('masked-cipher', 'masked_cipher', 'hhhh'),
  family('blinded-product', 'blinded_product', 'hhhh'),
  family('shared-and', 'shared_and', 'hhhv'),
  family('position-map', 'position_map', 'hhvh', { A: 2 }),
  family('pump', 'pump', 'hhhh', { DROP: 1 }),
  family('noisy-cache', 'noisy_cache', 'hhhv', { W: 1 }),
  family('dining', 'dining', 'hhvh'),
  family('power-stalls', 'padded_power', 'vvvv'),
  family('trojan-queue', 'pad_queue', 'hvvv', { A: 1 }),
  family('trojan-spun', 'spun_word', 'hvvv'),
  family('trojan-arx', 'arx_pad', 'hvvv', { R: 4 }),
];
