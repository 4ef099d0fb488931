import type { Budget } from '../../../base/budget.js';
import { lookUp } from '../../../base/lists.js';
import { FALSE, type Lit, nodeOf, not } from '../../../model/circuit/aig.js';
import type { Correspondence } from '../../../model/circuit/miter.js';
import { OWNERS } from '../../../model/circuit/step.js';
import type { System } from '../../../model/circuit/system.js';
import type { MiterEvidence } from '../../../proof/evidence/miter.js';
import { CircuitSolver } from '../../../solvers/sat/circuit.js';
import { type Cube, Pairs } from '../pairs.js';
import type { Candidates, Goal, Lemma } from './candidates.js';
import type { Counterexample } from './explorer.js';

/** A question that takes more conflicts than this ends the attempt. */
const MOST_CONFLICTS = 20_000;
/** The most correspondences that one question is about. */
const GROUP_SIZE = 64;

/** Correspondences of one kind and register, each with what is true if a step breaks it. */
interface Group extends Goal {
  members: [Correspondence, breach: Lit][];
}

/** The bad states. */
interface Safety extends Goal {
  bad: Lit;
}

export type Target = Lemma | Group | Safety;

/** Questions about one step of the copies, merged by the correspondences that were candidates when the round began. */
export class Round {
  readonly pairs: Pairs;
  /** What the lemmas are for: no step may be bad, or break a correspondence. */
  readonly goals: (Safety | Group)[];
  private readonly version: number;
  private readonly solver: CircuitSolver;
  /** The position of each input by its node, and a mark on each such node. */
  private readonly positions: Map<number, number>;
  private readonly free: Uint8Array;
  private readonly lits = new Map<Lemma, Lit>();

  constructor(
    both: System,
    private readonly candidates: Candidates,
    budget: Budget,
  ) {
    const { correspondences, version } = candidates;
    this.version = version;
    this.pairs = new Pairs(both, correspondences);
    const { aig, system, badStates, breaches } = this.pairs.merged;
    this.solver = new CircuitSolver(aig, budget);
    this.positions = new Map(OWNERS.flatMap((owner) => system[owner]).map(({ lit }, i) => [nodeOf(lit), i]));
    this.free = new Uint8Array(aig.size);
    for (const node of this.positions.keys()) this.free[node] = 1;

    const groups = new Map<string, Group[]>();
    let at = 0;
    for (const each of correspondences) {
      // A constant has a second breach, for the second copy. By symmetry, the first stands for both.
      const breach = breaches[at];
      at += each.kind === 'constant' ? 2 : 1;
      if (breach === FALSE) continue;
      const alike = lookUp(groups, `${each.kind} ${candidates.samples.registerOf(2 * each.latch)}`, () => [
        { members: [] },
      ]);
      if (alike[alike.length - 1].members.length === GROUP_SIZE) alike.push({ members: [] });
      alike[alike.length - 1].members.push([each, breach]);
    }
    this.goals = [{ bad: aig.any(badStates) }, ...[...groups.values()].flat()];
  }

  /** Whether some of the merged correspondences are no longer candidates, so that nothing proved here counts. */
  get isStale(): boolean {
    return this.version !== this.candidates.version;
  }

  /** Lemmas under which no step reaches the target, or else a step that does. Undefined if the question is too hard. */
  ask(target: Target): Lemma[] | Counterexample | undefined {
    const { solver, pairs } = this;
    const goal = [pairs.merged.kept, ...this.litsOf(target)];
    // Lemmas that are needed anyway go first, which makes them the likeliest to be in the unsatisfiable core.
    const lemmas = [...this.candidates.lemmas].sort((a, b) => Number(b.needed ?? false) - Number(a.needed ?? false));
    const isPossible = solver.solve([...goal, ...lemmas.map(this.holds)], MOST_CONFLICTS);
    if (!isPossible)
      return isPossible === false ? lemmas.filter((each) => solver.wasNeeded(this.holds(each))) : undefined;
    const [reasons, inputs] = [solver.justify(goal, this.free), new Map<number, boolean>()];
    for (const lit of reasons) {
      const position = this.positions.get(nodeOf(lit));
      if (position !== undefined) inputs.set(position, (lit & 1) === 0);
    }
    return { cube: pairs.cubeOf(reasons), inputs, valueOf: (latch) => solver.isTrue(pairs.now(2 * latch)) };
  }

  evidence(lemmas: readonly Lemma[]): MiterEvidence {
    const cubes = lemmas.flatMap(({ cube }) => [cube, this.pairs.mirror(cube)]);
    return this.pairs.evidence([...new Map(cubes.map((cube): [string, Cube] => [cube.join(), cube])).values()]);
  }

  private litsOf(target: Target): Lit[] {
    if ('cube' in target) return target.cube.map(this.pairs.next);
    if ('bad' in target) return [target.bad];
    const left = target.members.filter(([{ kind, latch }]) => this.candidates.kinds[latch] === kind);
    return [this.pairs.aig.any(left.map(([, breach]) => breach))];
  }

  /** True if the state before the step meets the lemma. */
  private readonly holds = (lemma: Lemma): Lit =>
    lookUp(this.lits, lemma, () => {
      const { pairs } = this;
      return not(
        pairs.aig.any([lemma.cube, pairs.mirror(lemma.cube)].map((cube) => pairs.aig.all(cube.map(pairs.now)))),
      );
    });
}
