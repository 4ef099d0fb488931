// Tables with one long cycle, on which refinement by rounds would take quadratic time.
import { writeFileSync } from 'node:fs';
import { generateRing } from '../src/frontend/generate/index.js';
import type { Family } from './families.js';

const SIZES = { quick: [1000, 10_000], full: [1000, 10_000, 100_000, 1_000_000] };
const SMALLEST = 4;

export const RINGS = [false, true].map((leaky): Family => {
  const outcome = { verdict: leaky ? 'violated' : 'holds' } as const;
  return {
    name: leaky ? 'ring-leaky' : 'ring',
    unit: 'states',
    sizes: SIZES,
    random: false,
    write: (size, stem) => {
      const model = `${stem}.json`;
      writeFileSync(model, JSON.stringify(generateRing({ states: Math.max(size, SMALLEST), leaky })));
      return { model, expect: { ndi: outcome, nds: outcome, res: outcome } };
    },
  };
});
