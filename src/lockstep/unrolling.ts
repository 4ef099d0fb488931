import type { Budget } from '../base/budget.js';
import type { SystemAnswer } from '../evidence/proof.js';
import { runInSystem } from '../evidence/replay.js';
import { Aig, FALSE, type Lit, not, TRUE } from '../model/aig.js';
import type { Assignment, MakeProver } from '../model/prover.js';
import { bitsOf, constantsOf, copyStep, initialState, isDeterministic, type Step } from '../model/step.js';
import type { Bits, System } from '../model/system.js';
import { leakOfPair } from './runs.js';

/** Where the random inputs hide this many candidates, they are likely a mask, which no number of tries gets past. */
const MAX_RIVALS = 48;

/** The inputs of one step: the real run's, and H's other action. */
type Inputs = Record<'high' | 'other' | 'low' | 'random', Lit[]>;

/** A run with H's other actions, whose random inputs start as given and go on as the real run's. */
interface Rival {
  random: Bits[];
  latches: Lit[];
  steps: number;
  /** True if it has not shown the real run's view so far. */
  differs: Lit;
}

/**
 * Looks for a shortest violation of NDI by unrolling: a real run, and other actions of H with which no run shows its
 * view. It asks only that a few rival runs differ, and adds as a rival each run that turns out to show the view.
 */
export function unroll(system: System, budget: Budget, makeProver: MakeProver): SystemAnswer | undefined {
  const aig = new Aig();
  const prover = makeProver(aig, budget);
  const start = constantsOf(initialState(system));
  const inputs: Inputs[] = [];
  const real: Step[] = [];
  const rivals: Rival[] = [{ random: [], latches: start, steps: 0, differs: FALSE }];

  /** Takes the rival's next step, and returns the ways in which it can differ there. */
  const advance = (rival: Rival): Lit[] => {
    const at = rival.steps++;
    const random = at < rival.random.length ? constantsOf(rival.random[at]) : inputs[at].random;
    const step = copyStep(system, aig, { latches: rival.latches, high: inputs[at].other, low: inputs[at].low, random });
    const ways = [...step.lowSeen.map((lit, i) => aig.xor(lit, real[at].lowSeen[i])), ...step.constraints.map(not)];
    rival.latches = step.next;
    rival.differs = aig.or(rival.differs, aig.any(ways));
    budget.spend(10 * system.gates.left.length);
    return ways;
  };

  const read = (found: Assignment, part: keyof Inputs): Bits[] =>
    inputs.map((lits) => bitsOf(lits[part], (lit) => found.has(lit)));

  for (let allowed = TRUE; ;) {
    budget.clear(inputs.length);
    const [high, other, low, random] = [system.high, system.high, system.low, system.random].map((bits) =>
      bits.map(() => aig.variable()),
    );
    inputs.push({ high, other, low, random });
    real.push(copyStep(system, aig, { latches: real.at(-1)?.next ?? start, high, low, random }));
    allowed = aig.and(allowed, aig.all(real[real.length - 1].constraints));
    const [ways] = rivals.map(advance);
    // Until a candidate has failed, no earlier step can differ, and small goals are easier than one large one.
    for (const way of rivals.length === 1 ? ways : [rivals[0].differs]) {
      for (;;) {
        const found = prover.satisfy(aig.all([allowed, way, ...rivals.slice(1).map(({ differs }) => differs)]));
        if (typeof found === 'string') break;
        const run = { high: read(found, 'high'), low: read(found, 'low'), random: read(found, 'random') };
        const leak = leakOfPair(system, run, read(found, 'other'));
        const hiding = isDeterministic(system)
          ? undefined
          : runInSystem(system, { ...leak, run: { high: read(found, 'other') } }, budget, makeProver);
        if (!hiding?.random) return { verdict: 'violated', leak };
        if (rivals.length === MAX_RIVALS) return undefined;
        const rival = { random: hiding.random, latches: start, steps: 0, differs: FALSE };
        while (rival.steps < inputs.length) advance(rival);
        rivals.push(rival);
      }
    }
  }
}
