import type { Budget } from '../../base/budget.js';
import { Aig, FALSE, type Lit, not, TRUE } from '../../model/circuit/aig.js';
import { isDeterministic } from '../../model/circuit/step.js';
import type { Bits, System } from '../../model/circuit/system.js';
import { Unrolling } from '../../model/circuit/unrolling.js';
import type { SystemAnswer } from '../../proof/answer.js';
import { matchingInputs } from '../../proof/replay.js';
import type { MakeProver } from '../../solvers/prover.js';
import { leakOfPair } from '../two-copies/runs.js';

/** Where the random inputs hide this many candidates, they are likely a mask, which no number of tries gets past. */
const MAX_RIVALS = 48;

/** A run with H's other actions, whose random inputs start as given and go on as the real run's. */
interface Rival {
  random: Bits[];
  run: Unrolling;
  /** True if it has not shown the real run's view so far. */
  differs: Lit;
}

/**
 * Bounded model checking for a shortest violation of NDI: a real run, and other actions of H with which no run shows its
 * view. It asks only that a few rival runs differ, and adds as a rival each run that turns out to show the view.
 */
export function bmc(system: System, budget: Budget, makeProver: MakeProver): SystemAnswer | undefined {
  const aig = new Aig();
  const prover = makeProver(aig, budget);
  const real = new Unrolling(system, aig, budget);
  const newRival = (random: Bits[]): Rival => ({ random, run: new Unrolling(system, aig, budget), differs: FALSE });
  const rivals = [newRival([])];

  /** Takes the rival's next step, and returns the ways in which it can differ there. */
  const advance = (rival: Rival): Lit[] => {
    const at = rival.run.frames.length;
    const { low, random, lowSeen } = real.frames[at];
    const step = rival.run.extend({ low, high: rivals[0].run.frames.at(at)?.high, random: rival.random[at] ?? random });
    const ways = [...step.lowSeen.map((lit, i) => aig.xor(lit, lowSeen[i])), ...step.constraints.map(not)];
    rival.differs = aig.or(rival.differs, aig.any(ways));
    return ways;
  };

  for (let allowed = TRUE; ;) {
    budget.clear(real.frames.length);
    allowed = aig.and(allowed, aig.all(real.extend().constraints));
    const [ways] = rivals.map(advance);
    allowed = [real, rivals[0].run].reduce(
      (all, { frames }) => aig.all([all, ...frames[frames.length - 1].assumptions]),
      allowed,
    );
    // Until a candidate has failed, no earlier step can differ, and small goals are easier than one large one.
    for (const way of rivals.length === 1 ? ways : [rivals[0].differs]) {
      for (;;) {
        const found = prover.satisfy(aig.all([allowed, way, ...rivals.slice(1).map(({ differs }) => differs)]));
        if (typeof found === 'string') break;
        const leak = leakOfPair(system, real.runOf(found), rivals[0].run.runOf(found).high);
        const hiding = isDeterministic(system) ? 'impossible' : matchingInputs(system, leak, budget, makeProver);
        if (typeof hiding === 'string') return { verdict: 'violated', leak };
        if (rivals.length === MAX_RIVALS) return undefined;
        const rival = newRival(hiding);
        while (rival.run.frames.length < real.frames.length) advance(rival);
        rivals.push(rival);
      }
    }
  }
}
