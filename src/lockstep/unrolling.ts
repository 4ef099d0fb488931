import type { Budget } from '../base/budget.js';
import type { SystemAnswer } from '../evidence/proof.js';
import { Aig, type Lit } from '../model/aig.js';
import type { MakeProver } from '../model/prover.js';
import { bitsOf, constantsOf, copyStep, initialState, type Owner, OWNERS } from '../model/step.js';
import type { System } from '../model/system.js';
import { twin } from '../model/twin.js';
import { leakOfTwin } from './runs.js';

/** Looks for the shortest two runs that L tells apart, by unrolling two copies one step after another. */
export function unroll(system: System, budget: Budget, makeProver: MakeProver): SystemAnswer {
  const both = twin(system).system;
  const aig = new Aig();
  const prover = makeProver(aig, budget);
  const inputs: Record<Owner, Lit[]>[] = [];
  for (let latches = constantsOf(initialState(both)); ;) {
    budget.clear(inputs.length);
    const [high, low, random] = OWNERS.map((owner) => both[owner].map(() => aig.variable()));
    inputs.push({ high, low, random });
    const step = copyStep(both, aig, { latches, high, low, random });
    for (const mismatch of step.lowSeen) {
      const found = prover.satisfy(mismatch);
      if (typeof found === 'string') continue;
      const read = (owner: Owner): string[] => inputs.map((lits) => bitsOf(lits[owner], (lit) => found.has(lit)));
      return {
        verdict: 'violated',
        leak: leakOfTwin(system, { high: read('high'), low: read('low'), random: read('random') }),
      };
    }
    latches = step.next;
  }
}
