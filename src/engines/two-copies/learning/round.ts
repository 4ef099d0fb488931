import type { Budget } from '../../../base/budget.js';
import { lookUp } from '../../../base/lists.js';
import { FALSE, type Lit, nodeOf, not, TRUE } from '../../../model/circuit/aig.js';
import { type Correspondence, differences } from '../../../model/circuit/miter.js';
import { OWNERS } from '../../../model/circuit/step.js';
import type { System } from '../../../model/circuit/system.js';
import type { MiterEvidence } from '../../../proof/evidence/miter.js';
import { CircuitSolver } from '../../../solvers/sat/circuit.js';
import { type Cube, Pairs } from '../pairs.js';
import type { Candidates, Goal, Lemma } from './candidates.js';
import type { Counterexample } from './explorer.js';

/** Past the first number of conflicts a question is split into cases. A case that takes the second ends the attempt. */
const [FEW_CONFLICTS, MOST_CONFLICTS] = [1000, 20_000];
/** The most correspondences that one question is about. */
const GROUP_SIZE = 64;

/** Correspondences of one kind and register, each with what is true if a step breaks it. */
interface Group extends Goal {
  members: [Correspondence, breach: Lit][];
}

/** The bad states. */
interface Safety extends Goal {
  bad: true;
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
    const { aig, system, breaches } = this.pairs.merged;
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
    this.goals = [{ bad: true }, ...[...groups.values()].flat()];
  }

  /** Whether some of the merged correspondences are no longer candidates, so that nothing proved here counts. */
  get isStale(): boolean {
    return this.version !== this.candidates.version;
  }

  /** Lemmas under which no step reaches the target, or else a step that does. Undefined if the question is too hard. */
  ask(target: Target): Lemma[] | Counterexample | undefined {
    const [common, cases] = this.casesOf(target);
    const whole = this.solve([...common, this.pairs.aig.any(cases)], FEW_CONFLICTS);
    if (whole) return whole;
    // That two sums are equal is far easier to prove one bit after another.
    const support = new Set<Lemma>();
    for (const each of cases) {
      const found = this.solve([...common, each], MOST_CONFLICTS);
      if (!Array.isArray(found)) return found;
      for (const lemma of found) support.add(lemma);
    }
    return [...support];
  }

  evidence(lemmas: readonly Lemma[]): MiterEvidence {
    const cubes = lemmas.flatMap(({ cube }) => [cube, this.pairs.mirror(cube)]);
    return this.pairs.evidence([...new Map(cubes.map((cube): [string, Cube] => [cube.join(), cube])).values()]);
  }

  /** A step reaches the target if it makes all of the first literals true, and one of the second. */
  private casesOf(target: Target): [common: Lit[], cases: Lit[]] {
    const { pairs, candidates } = this;
    const { aig, kept, next, badStates } = pairs.merged;
    if ('members' in target) {
      const left = target.members.filter(([{ kind, latch }]) => candidates.kinds[latch] === kind);
      return [[kept], left.map(([, breach]) => breach)];
    }
    if (!('cube' in target)) return [[kept], badStates];
    const difference = target.cube.find(pairs.isDifference);
    const common = [kept, ...target.cube.filter((literal) => literal !== difference).map(pairs.next)];
    const bits = difference === undefined ? undefined : candidates.samples.latchesOf(difference);
    return [
      common,
      bits
        ? differences(
            aig,
            next,
            bits.map((latch) => [latch]),
          )
        : [TRUE],
    ];
  }

  private solve(goal: readonly Lit[], conflicts: number): Lemma[] | Counterexample | undefined {
    const { solver, pairs } = this;
    // Lemmas that are needed anyway go first, which makes them the likeliest to be in the unsatisfiable core.
    const lemmas = [...this.candidates.lemmas].sort((a, b) => Number(b.needed ?? false) - Number(a.needed ?? false));
    const isPossible = solver.solve([...goal, ...lemmas.map(this.holds)], conflicts);
    if (isPossible === undefined) return undefined;
    if (!isPossible) return lemmas.filter((lemma) => solver.wasNeeded(this.holds(lemma)));
    const [reasons, inputs] = [solver.justify(goal, this.free), new Map<number, boolean>()];
    for (const lit of reasons) {
      const position = this.positions.get(nodeOf(lit));
      if (position !== undefined) inputs.set(position, (lit & 1) === 0);
    }
    return { cube: pairs.cubeOf(reasons), inputs, valueOf: (latch) => solver.isTrue(pairs.now(2 * latch)) };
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
