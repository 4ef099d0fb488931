import { Budget } from '../../base/budget.js';
import { lookUp } from '../../base/lists.js';
import { Random } from '../../base/random.js';
import { Aig, copier, FALSE, type Lit, not } from '../../model/circuit/aig.js';
import type { Bits, StateBit, System } from '../../model/circuit/system.js';
import { satProver } from '../../solvers/sat/prover.js';
import { SequentialSimulator, lowestBit } from '../../model/circuit/simulation.js';
import { type Cone, coneOf } from '../../model/circuit/cone.js';

/** The work allowed: rounds of simulation and proof, the gates that they may cover in all, and each round's share. */
const MOST_ROUNDS = 32;
const MOST_GATES = 500_000;
const STEPS = 32;
const EFFORT = 2;

/**
 * The values of `lits`, if they can cheaply be proved the same in every cycle of every run.
 *
 * Simulation guesses which latches are constant or equal. If the guesses hold in cycle 0, survive every step, and fix
 * the values, that is a proof by induction. A step that breaks them is simulated further, to drop more of them at once.
 */
export function constantValues(system: System, lits: readonly Lit[]): Bits | undefined {
  const guesses = new Guesses(system, lits);
  const rounds = Math.min(MOST_ROUNDS, Math.ceil(MOST_GATES / guesses.cone.system.gates.left.length));
  let start: Start | 'proved' | 'unknown' = { setup: system.hasSetup };
  for (let round = 0; round < rounds && typeof start === 'object'; round++) {
    if (!guesses.simulate(start)) return undefined;
    start = system.hasSetup ? guesses.challenge(true) : 'proved';
    if (start === 'proved') start = guesses.challenge(false);
  }
  return start === 'proved' ? guesses.values?.join('') : undefined;
}

/** Where a simulation begins: in the initial state, or with these variables true and the others false. */
interface Start {
  setup: boolean;
  ones?: ReadonlySet<Lit>;
}

class Guesses {
  readonly cone: Cone;
  /** The value that each watched literal has had so far. */
  values?: number[];
  /** For each latch, what it has equalled so far: a constant, or a literal of itself or of an earlier latch. */
  private leaders?: Lit[];
  private readonly watched: Lit[];
  private readonly constraints: Lit[];
  private readonly inputs: Lit[];
  private readonly dice = new Random(1);

  constructor(system: System, lits: readonly Lit[]) {
    const cone = (this.cone = coneOf(system, [...lits, ...system.constraints]));
    this.watched = lits.map((lit) => cone.lit(lit));
    this.constraints = system.constraints.map((lit) => cone.lit(lit));
    this.inputs = cone.locate([...system.high, ...system.low, ...system.random]).map(({ lit }) => lit);
  }

  /** Weakens the guesses to fit some random runs. False if a watched literal took both values. */
  simulate({ setup, ones }: Start): boolean {
    const { cone, dice, inputs } = this;
    const simulator = new SequentialSimulator(cone.system);
    if (ones) simulator.state.set(cone.system.latches.map(({ lit }) => -Number(ones.has(lit))));
    // In half of the runs inputs change seldom, or a reset would keep anything from happening.
    const resting = inputs.map(() => dice.word());
    let alive = -1;
    for (let step = 0; step < STEPS && alive; step++) {
      inputs.forEach((lit, i) => {
        const word = resting[i] ^ (dice.word() & ((dice.word() & dice.word() & dice.word()) | 0xffff));
        simulator.set(lit, step === 0 && ones ? -Number(ones.has(lit)) : word);
      });
      simulator.run();
      const isCycle = step > 0 || !setup;
      if (isCycle) this.refine((lit) => simulator.get(lit), alive);
      alive = this.constraints.reduce((word, lit) => word & simulator.get(lit), alive);
      if (isCycle && alive) {
        const values = (this.values ??= this.watched.map((lit) => (simulator.get(lit) >>> lowestBit(alive)) & 1));
        if (this.watched.some((lit, i) => (simulator.get(lit) ^ -values[i]) & alive)) return false;
      }
      simulator.clock();
    }
    return true;
  }

  /** Looks for a step that breaks a guess or changes a value: the set-up step, or one from a state that fits. */
  challenge(setup: boolean): Start | 'proved' | 'unknown' {
    const { cone, leaders, values } = this;
    const aig = new Aig();
    const variables = new Map(
      [...this.inputs, ...cone.system.latches.map(({ lit }) => lit)].map((lit) => [lit, aig.variable()]),
    );
    const through = (images: Map<Lit, Lit>, lit: Lit): Lit => (images.get(lit & ~1) ?? FALSE) ^ (lit & 1);
    const before = ({ lit, initial }: StateBit, i: number): Lit =>
      setup ? Number(initial) : through(variables, leaders?.[i] ?? lit);
    const current = new Map([
      ...variables,
      ...cone.system.latches.map((latch, i): [Lit, Lit] => [latch.lit, before(latch, i)]),
    ]);
    const copy = copier(cone.system.gates, aig, (variable) => through(current, variable));
    const next = new Map(cone.system.latches.map((latch) => [latch.lit, copy(latch.next)]));
    // With nothing seen yet, any step will do as a first example.
    const broken = leaders?.map((leader, i) =>
      aig.xor(through(next, cone.system.latches[i].lit), through(next, leader)),
    );
    const changed = setup ? [] : values?.map((value, i) => copy(this.watched[i]) ^ value);
    const wrong = broken && changed ? aig.any([...changed, ...broken]) : not(FALSE);
    const found = satProver(aig, new Budget()).satisfy(aig.all([wrong, ...this.constraints.map(copy)]), EFFORT);
    if (typeof found === 'string') return found === 'impossible' ? 'proved' : found;
    const ones = [...current]
      .filter(([, lit]) => Number(found.has(lit & ~1)) ^ (lit & 1))
      .map(([variable]) => variable);
    return { setup, ones: new Set(ones) };
  }

  /** Parts the latches that differ from their leaders in a live run. */
  private refine(wordOf: (lit: Lit) => number, alive: number): void {
    const { latches } = this.cone.system;
    const leaders = (this.leaders ??= latches.map(({ lit }) => (wordOf(lit) >>> lowestBit(alive)) & 1));
    const successors = new Map<string, Lit>();
    latches.forEach(({ lit }, i) => {
      const difference = (wordOf(lit) ^ wordOf(leaders[i])) & alive;
      const sign = leaders[i] & 1;
      if (difference) leaders[i] = lookUp(successors, `${leaders[i] >> 1} ${difference}`, () => lit ^ sign) ^ sign;
    });
  }
}
