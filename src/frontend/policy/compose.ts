import { Aig, copier, FALSE, type Lit, not, TRUE } from '../../model/circuit/aig.js';
import type { Circuit, Input } from '../../model/circuit/circuit.js';
import type { Fault } from '../../model/circuit/signal.js';
import { type Owner, OWNERS } from '../../model/circuit/step.js';
import type { Bit, InputBit, StateBit, System } from '../../model/circuit/system.js';
import { allowedPicks } from './picks.js';
import type { Placement } from './placement.js';
import { dependOnStateOnly } from './timing.js';

/** The latch that is false in the set-up step only. No format allows this name. */
const STARTED = '(set-up done)';

export interface Composition {
  system: System;
  faults: Fault[];
  /** Per bit that H observes: whether it sees it before it acts. */
  early: boolean[];
  /** False in the set-up step only. */
  started: Lit;
}

export const isSetup = ({ kind }: Input): boolean => kind === 'start' || kind === 'uninitialised';

/** Builds the machine of a circuit whose inputs have been placed, folding the set-up step into its logic. */
export class Composer {
  /** Gives a literal of the circuit its counterpart in the system. */
  readonly copy: (lit: Lit) => Lit;
  readonly aig = new Aig();
  private readonly inputs: Record<Owner, InputBit[]> = { high: [], low: [], random: [] };
  private readonly variables = new Map<Lit, Lit>();
  /** A free variable that is made an input has the value that it would have taken next. */
  private readonly promoted = new Map<Lit, Lit>();
  private readonly drivers = new Map<Lit, (own: Lit) => Lit>();
  /** Errors of the policy's own, as literals of the system. They count in every cycle. */
  readonly faults: Fault[] = [];
  private readonly added: { lit: Lit; name: string; next: () => Lit }[] = [];

  constructor(
    private readonly circuit: Circuit,
    placement: Placement,
  ) {
    const { aig, variables } = this;
    const picks = { high: new Map<Lit, Lit>(), low: new Map<Lit, Lit>(), random: new Map<Lit, Lit>() };
    for (const input of circuit.inputs) {
      const place = placement.places.get(input.lit) ?? 'unplaced';
      if (place === 'driven') continue;
      const lit = typeof place === 'boolean' ? Number(place) : aig.variable();
      variables.set(input.lit, lit);
      if (typeof place === 'boolean') continue;
      const owner = place === 'unplaced' ? 'random' : place;
      this.inputs[owner].push({ lit, name: input.name, setup: isSetup(input) });
      if (isSetup(input)) picks[owner].set(input.lit, lit);
    }
    for (const own of [picks.high, picks.low].filter(({ size }) => size > 0)) {
      for (const [input, lit] of allowedPicks(circuit.gates, circuit.start.constraints, own, aig))
        variables.set(input, lit);
    }
    const promoted = new Set([...placement.promoted].flatMap(({ bits }) => bits));
    for (const { lit, next } of circuit.latches) {
      if (promoted.has(lit)) this.promoted.set(lit, next);
      else variables.set(lit, aig.variable());
    }
    this.copy = this.copyWith((variable, own) => this.drivers.get(variable)?.(own) ?? own);
  }

  /** Like `copy`, with `read` giving what the circuit reads for each variable. */
  copyWith(read: (variable: Lit, own: Lit) => Lit): (lit: Lit) => Lit {
    const copy = copier(this.circuit.gates, this.aig, (lit): Lit => {
      const next = this.promoted.get(lit);
      return next === undefined ? read(lit, this.own(lit)) : copy(next);
    });
    return copy;
  }

  /** What an input's place gives it: its owner's variable, or the value of its tie. */
  own(input: Lit): Lit {
    return this.variables.get(input) ?? FALSE;
  }

  /** Lets the circuit read a function of that instead. Call it before any use of `copy`. */
  drive(input: Lit, driver: (own: Lit) => Lit): void {
    this.drivers.set(input, driver);
  }

  addInput(owner: Owner, name: string): Lit {
    const lit = this.aig.variable();
    this.inputs[owner].push({ lit, name, setup: false });
    return lit;
  }

  /** A latch that is false in cycle 0. */
  addLatch(name: string, next: () => Lit): Lit {
    const lit = this.aig.variable();
    this.added.push({ lit, name, next });
    return lit;
  }

  /**
   * The observations are the system's literals, and the further faults are the circuit's. H sees each group of bits at
   * one time. Call it after all other uses of `copy`.
   */
  compose(lowSeen: readonly Bit[], highGroups: readonly Bit[][], observedFaults: readonly Fault[]): Composition {
    const { aig, circuit, copy } = this;
    const kept = circuit.latches.filter(({ lit }) => this.variables.has(lit));
    const hasSetup =
      kept.some(({ start }) => copy(start) > TRUE) ||
      circuit.start.constraints.some((lit) => copy(lit) !== TRUE) ||
      circuit.start.faults.some(({ lit }) => copy(lit) !== FALSE);
    const started = hasSetup ? aig.variable() : TRUE;
    const during = (phase: Lit, lit: Lit): Lit => aig.and(phase, copy(lit));

    const latches: StateBit[] = kept.map(({ lit, name, start, next }) => ({
      lit: copy(lit),
      name,
      initial: copy(start) === TRUE,
      next: aig.ite(started, copy(next), copy(start)),
    }));
    for (const { lit, name, next } of this.added)
      latches.push({ lit, name, initial: false, next: aig.and(started, next()) });
    if (hasSetup) latches.push({ lit: started, name: STARTED, initial: false, next: TRUE });

    const nextOf = new Map(latches.map(({ lit, next }) => [lit, next]));
    const highSeen = highGroups.flat();
    const highLits = highSeen.map(({ lit }) => lit);
    const gates = aig.gates();
    const ofState = dependOnStateOnly(gates, highLits, (variable) => nextOf.has(variable));
    const late = new Set(highSeen.filter((_, i) => !ofState[i]));
    const early = highGroups.flatMap((group) => {
      const isEarly = !group.some((bit) => late.has(bit));
      return group.map(() => isEarly);
    });
    const inNextCycle = copier(gates, aig, (variable) => nextOf.get(variable) ?? FALSE);

    const phases = [
      { phase: not(started), ...circuit.start },
      { phase: started, ...circuit.step, faults: [...circuit.step.faults, ...observedFaults] },
    ];
    const constraints = phases.flatMap(({ phase, constraints }) =>
      constraints.map((lit) => not(during(phase, not(lit)))),
    );
    const faults = phases.flatMap(({ phase, faults }) =>
      faults.map((fault) => ({ ...fault, lit: during(phase, fault.lit) })),
    );
    for (const fault of this.faults) faults.push({ ...fault, lit: aig.and(started, fault.lit) });
    const [high, low, random] = OWNERS.map((owner) => this.inputs[owner]);
    const system: System = {
      latches,
      high,
      low,
      random,
      lowSeen: lowSeen.map(({ lit, name }) => ({ name, lit: aig.and(started, lit) })),
      highSeen: highSeen.map(({ lit, name }, i) => ({
        name,
        lit: early[i] ? inNextCycle(lit) : aig.and(started, lit),
      })),
      constraints: constraints.filter((lit) => lit !== TRUE),
      assumptions: [],
      hasSetup,
      gates: aig.gates(),
    };
    return { system, faults: faults.filter(({ lit }) => lit !== FALSE), early, started };
  }
}
