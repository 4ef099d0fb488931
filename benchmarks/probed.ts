// Masked designs from designs/, checked against probes with glitches, for all time.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from '../scripts/build/steps.mjs';
import { range } from '../src/base/lists.js';
import type { Policy } from '../src/model/policy.js';
import type { Family } from './family.js';

type Written = ReturnType<Family['write']>;

function secure(design: string, policy: Policy, parameters: Record<string, number>, stem: string): Written {
  writeFileSync(`${stem}.policy.json`, JSON.stringify(policy));
  return {
    model: join(root, 'benchmarks/designs', `${design}.v`),
    policy: `${stem}.policy.json`,
    parameters,
    expect: { pni: { verdict: 'holds' } },
  };
}

export const PROBED: Family[] = [
  {
    name: 'probed-and',
    unit: 'probes',
    sizes: { quick: [1, 2, 3], full: [1, 2, 3, 4, 5, 6] },
    random: false,
    write: (order, stem) => {
      const shares = ['a', 'b'].map((operand) => range(order + 1).map((i) => `${operand}[${i}]`));
      const policy = { high: { shares }, random: ['masks'], probes: { order, glitches: true } };
      return secure('domain_and', policy, { ORDER: order }, stem);
    },
  },
  {
    name: 'probed-cipher',
    unit: 'bits',
    sizes: { quick: [4, 64], full: [4, 8, 16, 32, 64, 128, 256, 512, 1024] },
    random: false,
    write: (width, stem) => {
      const policy = {
        high: { shares: [['block0', 'block1']] },
        low: { inputs: ['load'] },
        random: ['masks'],
        probes: { order: 1, glitches: true },
      };
      return secure('domain_cipher', policy, { W: width }, stem);
    },
  },
];
