// The condition on which each reduction rests, and what it lets one conclude of the original system.
import type { Budget } from '../../base/budget.js';
import { Aig, FALSE, type Lit, nodeOf, support } from '../../model/circuit/aig.js';
import { reachedFrom } from '../../model/circuit/influence.js';
import type { System } from '../../model/circuit/system.js';
import { eitherProver } from '../../solvers/either.js';
import type { Logic, Reduction, Rewrite } from '../evidence/reductions.js';
import { applyReduction, coinChains, partOf } from '../reductions/apply.js';
import { loadLogic } from '../reductions/logic.js';
import { Net } from '../reductions/net.js';
import { implies, type Strength } from '../strength.js';
import { demand, type Fact, MISFIT } from './rejection.js';

const areDistinct = (positions: readonly number[], count: number): boolean =>
  new Set(positions).size === positions.length && positions.every((position) => position < count);

const isUnwinding = (strength: Strength): boolean => strength === 'res' || strength === 'coupling';

/** Checks a chain of reductions, and gives what the fact that `check` finds at its end says of its start. */
export function checkReduced(
  system: System,
  steps: readonly Reduction[],
  budget: Budget,
  check: (reduced: System) => Fact,
): Fact {
  if (steps.length === 0) return check(system);
  const [step, ...rest] = steps;
  const conclude = conclusionOf(system, step, budget);
  return conclude(checkReduced(applyReduction(system, step), rest, budget, check));
}

function conclusionOf(system: System, step: Reduction, budget: Budget): (fact: Fact) => Fact {
  const holding =
    (strengthOf: (strength: Strength) => Strength | undefined) =>
    ([strength, verdict]: Fact): Fact => {
      const concluded = verdict === 'holds' && strengthOf(strength);
      demand(concluded, 'what holds after a reduction says nothing of the model');
      return [concluded, verdict];
    };
  switch (step.kind) {
    case 'rewrite':
      checkRewrite(system, step, budget);
      return (fact) => fact;
    case 'localise': {
      demand(areDistinct(step.latches, system.latches.length), MISFIT);
      // An unwinding holds whatever H does with its new inputs. Other proofs need H to be able to compute those latches
      // itself, and so need them to be out of the coins' reach.
      const isRandom = reachedFrom(system, system.random);
      const isPlanned = step.latches.every((i) => !isRandom(system.latches[i].lit));
      demand(system.constraints.length === 0, 'a localised system with constraints may deadlock');
      return holding((strength) => (isPlanned || isUnwinding(strength) ? strength : undefined));
    }
    case 'delay': {
      const chains = coinChains(system);
      demand(
        areDistinct(step.latches, Infinity) && step.latches.every((i) => chains.has(i)),
        'a random input is read before its time',
      );
      // Both systems have the same views, but not the same states, so an unwinding proves only NDS. The new system has
      // no observations of H. An unwinding holds whatever H sees, but the other proofs then speak of a blind H.
      const blind = {
        res: 'nds',
        coupling: 'pni',
        nds: 'ndi',
        ndi: 'ndi',
        pni: system.highSeen.length > 0 ? 'ndi' : 'pni',
      } as const;
      return holding((strength) => blind[strength]);
    }
    case 'part':
      demand(areDistinct(step.observations, system.lowSeen.length), MISFIT);
      return (fact) => (demand(fact[1] === 'violated', 'one part holding says nothing of the others'), fact);
  }
}

/**
 * With α for the new latches, and r' = r ⊕ e for the new random inputs, the new step from (α(s), h, l, r') must give
 * the outputs of the old one from (s, h, l, r), and α of its next state. No e may read its own r or a later one, which
 * makes r' a permutation of r.
 */
function checkRewrite(system: System, { coins, before, after }: Rewrite, budget: Budget): void {
  const net = new Net(system);
  const { xag, variables } = net;
  const count = before.roots.length - coins.length;
  demand(
    count >= 0 && areDistinct(coins, system.random.length) && after.roots.length === count + net.outputs.length,
    MISFIT,
  );
  const load = (logic: Logic, lits: readonly Lit[]): { aig: Aig; own: Lit[]; roots: Lit[]; imported: Lit[] } => {
    const aig = new Aig();
    const own = lits.map(() => aig.variable());
    const roots = loadLogic(logic, aig, own);
    return { aig, own, roots, imported: roots.map(xag.importer(aig, (lit) => lits[nodeOf(lit) - 1])) };
  };

  const { aig, own, roots, imported } = load(before, variables);
  const firstCoin = variables.length - system.random.length;
  demand(
    support(aig, roots.slice(0, count)).every((lit) => nodeOf(lit) <= system.latches.length),
    'a new latch reads an input',
  );
  const waiting = new Set(coins.map((coin) => own[firstCoin + coin]));
  const changed = [...variables];
  coins.forEach((coin, i) => {
    budget.poll();
    demand(
      !support(aig, [roots[count + i]]).some((lit) => waiting.has(lit)),
      'the change of random variables is not triangular',
    );
    waiting.delete(own[firstCoin + coin]);
    changed[firstCoin + coin] = xag.sum([variables[firstCoin + coin], imported[count + i]]);
  });

  const state = imported.slice(0, count);
  const expected = [...net.afterStep(state), ...net.outputs];
  const differences = load(after, [...state, ...changed.slice(system.latches.length)]).imported.map((lit, i) =>
    xag.sum([lit, expected[i]]),
  );
  const plain = new Aig();
  const leaves = new Map(variables.map((lit) => [nodeOf(lit), plain.variable()]));
  const goals = differences.map(xag.exporter(plain, (node) => leaves.get(node))).filter((lit) => lit !== FALSE);
  const prover = eitherProver(plain, budget);
  demand(
    goals.every((goal) => prover.satisfy(goal) === 'impossible'),
    'the reduced system takes other steps',
  );
}

/**
 * Parts that share no coin have together what each has alone, except NDS: H could use in one what it sees in another.
 * PNI does carry over, if each observation of H belongs to one part or shares no coin with any. Given all that H has
 * done and seen, a view's probability is then a product, none of whose factors changes with H's next action.
 */
export function checkParts<E>(
  system: System,
  parts: readonly { observations: number[]; highObservations?: number[]; evidence: E }[],
  check: (part: System, evidence: E) => Fact,
): Fact {
  const [low, high] = [
    parts.flatMap((part) => part.observations),
    parts.flatMap((part) => part.highObservations ?? []),
  ];
  demand(low.length === system.lowSeen.length && areDistinct(low, low.length), MISFIT);
  demand(areDistinct(high, system.highSeen.length) && system.constraints.length === 0, MISFIT);
  const named = { ...system, random: system.random.map((bit) => ({ ...bit, name: String(bit.lit) })) };
  const taken = new Set<string>();
  const strengths = parts.map((each) => {
    const part = partOf(named, each);
    for (const { name } of part.random) demand(!taken.has(name) && taken.add(name), 'two parts share a random input');
    const [strength, verdict] = check(part, each.evidence);
    demand(verdict === 'holds', MISFIT);
    return strength;
  });
  if (strengths.every(isUnwinding)) return [strengths.includes('res') ? 'res' : 'coupling', 'holds'];
  const highObservations = [...system.highSeen.keys()].filter((i) => !high.includes(i));
  const seesNoMore = partOf(named, { observations: [], highObservations }).random.every(({ name }) => !taken.has(name));
  const hasPni = seesNoMore && system.assumptions.length === 0 && strengths.every((each) => implies(each, 'pni'));
  return [hasPni ? 'pni' : 'ndi', 'holds'];
}
