// Turns an answer about a reduced system into one about the original.
import { Aig, copier, type Lit, Simulator } from '../../../model/circuit/aig.js';
import { SequentialSimulator } from '../../../model/circuit/simulation.js';
import { bitsOf, initialState, type Owner, type Run } from '../../../model/circuit/step.js';
import type { Bits, System } from '../../../model/circuit/system.js';
import type { Answer } from '../../../proof/answer.js';
import type { Reduction, Rewrite } from '../../../proof/evidence/reductions.js';
import type { SystemEvidence } from '../../../proof/evidence/systems.js';
import type { Plan, Split } from '../../../proof/leak.js';
import { loadLogic } from '../../../proof/reductions/logic.js';

/** A system that takes the same steps as another, each with the same probability. */
export interface Reduced {
  system: System;
  /** The rewrites that lead to it, each with the system that it starts from. */
  path: { from: System; rewrite: Rewrite }[];
}

/** Evidence about the system that `steps` start from. */
export function through(steps: readonly Reduction[], evidence: SystemEvidence): SystemEvidence {
  if (steps.length === 0) return evidence;
  if (evidence.kind !== 'reduced') return { kind: 'reduced', steps: [...steps], evidence };
  return { ...evidence, steps: [...steps, ...evidence.steps] };
}

/** Translates inputs from a reduced system's lists to a larger one's, by name. An input that was dropped is 0. */
class Widening {
  private readonly positions: Record<Owner, number[]>;

  constructor(
    private readonly part: System,
    private readonly whole: System,
  ) {
    const [high, low, random] = (['high', 'low', 'random'] as const).map((owner) => {
      const own = new Map(part[owner].map(({ name }, i) => [name, i]));
      return whole[owner].map(({ name }) => own.get(name) ?? -1);
    });
    this.positions = { high, low, random };
  }

  bits(owner: Owner, steps: readonly Bits[] = []): Bits[] {
    return steps.map((bits) => bitsOf(this.positions[owner], (i) => bits[i] === '1'));
  }

  run({ high, low, random }: Partial<Run>): Run {
    return { high: this.bits('high', high), low: this.bits('low', low), random: this.bits('random', random) };
  }

  plan(plan: Plan, steps: number): Plan {
    if (plan.kind === 'sequence') return { ...plan, actions: this.bits('high', plan.actions) };
    if (plan.kind === 'automaton')
      return { ...plan, nodes: plan.nodes.map((node) => ({ ...node, action: this.bits('high', [node.action])[0] })) };
    if (plan.kind === 'circuit') throw new Error('a strategy as a circuit was looked for in a reduced system');
    const rootsAt = (_: unknown, step: number): number[] =>
      this.positions.high.map((i) => (i < 0 ? 0 : plan.diagram.roots[step * this.part.high.length + i]));
    const [{ highSeen }, { length }] = [this.whole, this.part.highSeen];
    const seen = this.part.highSeen.map((bit) => highSeen.findIndex(({ name }) => name === bit.name));
    const nodes = plan.diagram.nodes.map((item, i) =>
      i % 3 ? item : Math.floor(item / length) * highSeen.length + seen[item % length],
    );
    return { ...plan, diagram: { nodes, roots: Array.from({ length: steps }, rootsAt).flat() } };
  }

  split({ path, lowAction, highActions }: Split): Split {
    const [first, second] = this.bits('high', highActions);
    return { path: this.run(path), lowAction: this.bits('low', [lowAction])[0], highActions: [first, second] };
  }
}

/** A run in terms of the random inputs that the system had before the rewrite: r = r' ⊕ e, for each in turn. */
function withOldCoins(system: System, { coins, before }: Rewrite, run: Run): Run {
  if (coins.length === 0) return run;
  const aig = new Aig();
  const variables = [...system.latches, ...system.high, ...system.low, ...system.random].map(() => aig.variable());
  const offsets = loadLogic(before, aig, variables).slice(-coins.length);
  const own = variables.slice(variables.length - system.random.length);
  const inverse = new Aig();
  const inputs = new Map(variables.map((lit) => [lit, inverse.variable()]));
  const old = new Map(inputs);
  const copy = copier(aig, inverse, (lit) => old.get(lit) as Lit);
  coins.forEach((coin, i) => old.set(own[coin], inverse.xor(inputs.get(own[coin]) as Lit, copy(offsets[i]))));

  const [solver, simulator] = [new Simulator(inverse.gates()), new SequentialSimulator(system)];
  let state = initialState(system);
  const random = run.random.map((bits, step) => {
    const values = state + run.high[step] + run.low[step] + bits;
    [...inputs.values()].forEach((lit, i) => solver.set(lit, Number(values[i])));
    solver.run();
    const drawn = bitsOf(own, (lit) => (solver.get(old.get(lit) as Lit) & 1) === 1);
    state = simulator.step({ high: run.high[step], low: run.low[step], random: drawn });
    return drawn;
  });
  return { ...run, random };
}

/** A leak in the answer must have its whole run, as a replayed one has. */
export function lift({ system, path }: Reduced, answer: Answer): Answer {
  if (path.length === 0) return answer;
  const widening = new Widening(system, path[0].from);
  const liftRun = (run: Partial<Run>): Run =>
    path.reduceRight(
      (later, { from, rewrite }, i) =>
        withOldCoins(from, rewrite, new Widening(path[i + 1]?.from ?? system, from).run(later)),
      run as Run,
    );
  if ('bias' in answer) {
    const { lowActions, plans } = answer.bias;
    const [first, second] = plans.map((plan) => widening.plan(plan, lowActions.length));
    return {
      ...answer,
      bias: { ...answer.bias, lowActions: widening.bits('low', lowActions), plans: [first, second] },
    };
  }
  if ('leak' in answer) {
    const { lowActions, lowSeen, plan, run } = answer.leak;
    const { high, low, random } = liftRun({ ...run, low: lowActions });
    return {
      ...answer,
      leak: { lowActions: low, lowSeen, plan: widening.plan(plan, low.length), run: { high, random } },
    };
  }
  const evidence = through(
    path.map(({ rewrite }) => rewrite),
    answer.evidence as SystemEvidence,
  );
  if (answer.verdict === 'holds') return { ...answer, evidence };
  return { ...answer, evidence, split: { ...widening.split(answer.split), path: liftRun(answer.split.path) } };
}
