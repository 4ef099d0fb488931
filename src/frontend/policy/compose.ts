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
}

export const isSetup = ({ kind }: Input): boolean => kind === 'start' || kind === 'uninitialised';

/** Builds the machine of a circuit whose inputs have been placed, folding the set-up step into its logic. */
export class Composer {
  /** Gives a literal of the circuit its counterpart in the system. */
  readonly copy: (lit: Lit) => Lit;
  private readonly aig = new Aig();
  private readonly inputs: Record<Owner, InputBit[]> = { high: [], low: [], random: [] };
  private readonly variables = new Map<Lit, Lit>();

  constructor(
    private readonly circuit: Circuit,
    placement: Placement,
  ) {
    const { aig, variables } = this;
    const picks = { high: new Map<Lit, Lit>(), low: new Map<Lit, Lit>(), random: new Map<Lit, Lit>() };
    for (const input of circuit.inputs) {
      const place = placement.places.get(input.lit) ?? 'unplaced';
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
    const nextOf = new Map(circuit.latches.map(({ lit, next }) => [lit, next]));
    for (const { lit } of circuit.latches) if (!promoted.has(lit)) variables.set(lit, aig.variable());
    // A free variable that is made an input has the value that it would have taken next.
    this.copy = copier(circuit.gates, aig, (lit) => variables.get(lit) ?? this.copy(nextOf.get(lit) ?? FALSE));
  }

  /**
   * The observations and the further faults are the circuit's. H sees each group of bits at one time. Call it after all
   * other uses of `copy`.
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
    if (hasSetup) latches.push({ lit: started, name: STARTED, initial: false, next: TRUE });

    const nextOf = new Map(latches.map(({ lit, next }) => [lit, next]));
    const highSeen = highGroups.flat();
    const highLits = highSeen.map(({ lit }) => copy(lit));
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
    const [high, low, random] = OWNERS.map((owner) => this.inputs[owner]);
    const system: System = {
      latches,
      high,
      low,
      random,
      lowSeen: lowSeen.map(({ lit, name }) => ({ name, lit: during(started, lit) })),
      highSeen: highSeen.map(({ lit, name }, i) => ({
        name,
        lit: early[i] ? inNextCycle(copy(lit)) : during(started, lit),
      })),
      constraints: constraints.filter((lit) => lit !== TRUE),
      assumptions: [],
      hasSetup,
      gates: aig.gates(),
    };
    return { system, faults: faults.filter(({ lit }) => lit !== FALSE), early };
  }
}
