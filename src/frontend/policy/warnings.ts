// What a policy may well not mean, although it is valid. Each of these can turn a leak into "holds".
import { listed, listQuoted } from '../../base/words.js';
import { isGate, type Lit, nodeOf, support } from '../../model/circuit/aig.js';
import type { Circuit } from '../../model/circuit/circuit.js';
import { machineOf } from '../../model/machine.js';
import type { Signal } from '../../model/circuit/signal.js';
import type { CircuitModel, System } from '../../model/circuit/system.js';
import type { Selection } from './names.js';
import { type Placement, sourcesOf } from './placement.js';

/** A warning about some signals, or none if there are none. */
const about = (signals: readonly Signal[], say: (names: string) => string): string[] =>
  signals.length > 0 ? [say(listQuoted(signals.map(({ name }) => name)))] : [];

export function policyWarnings(
  circuit: Circuit,
  placement: Placement,
  model: CircuitModel,
  highSees: readonly Selection[],
): string[] {
  return [
    ...randomVariables(circuit, placement),
    ...randomStarts(circuit, placement, model),
    ...ownedClock(circuit, placement),
    ...delayedState(circuit, placement, highSees),
    ...shownAssumptions(model),
    ...missedReset(model),
  ];
}

function shownAssumptions({ surroundings }: CircuitModel): string[] {
  const texts = surroundings.assumptions.filter(({ shown }) => shown).map(({ text }) => text);
  if (texts.length === 0) return [];
  return [
    `A random value can reach ${listed(texts)}, so runs that break it still count: L sees that it is broken, ` +
      'and then nothing else. This can add a leak, and never hides one.',
  ];
}

/** The registers that some latches are bits of. */
export const wordsOf = (latches: readonly string[]): string[] => [
  ...new Set(latches.map((name) => name.replace(/\[-?\d+\]$/, ''))),
];

function missedReset({ tiedReset }: CircuitModel): string[] {
  if (!tiedReset?.likely || tiedReset.unset.length === 0) return [];
  const { name, active, unset } = tiedReset;
  return [
    `The tie holds the reset "${name}" inactive, so ${listQuoted(wordsOf(unset))} will not start as after a reset. ` +
      `Use --reset ${name}=${active} in place of the tie.`,
  ];
}

function randomVariables({ signals }: Circuit, { promoted }: Placement): string[] {
  return [
    ...about(
      signals.filter((signal) => signal.kind === 'free' && !promoted.has(signal)),
      (names) =>
        `Nothing constrains ${names}. A variable that the policy does not name as an input is random in each step.`,
    ),
    ...about(
      signals.filter(({ withoutNext }) => withoutNext?.loose),
      (names) => `Nothing constrains the next value of ${names}, which the model chooses at random in each step.`,
    ),
  ];
}

/** A forgotten key is a start value that neither the model nor the policy says anything of. */
function randomStarts(circuit: Circuit, { named }: Placement, model: CircuitModel): string[] {
  const { otherInitial } = model.policy;
  const starts = circuit.inputs.filter(({ lit, kind }) => kind === 'start' && !named.has(lit));
  if (starts.length === 0 || otherInitial === 'random') return [];
  const reaching = new Set((machineOf(model, { sight: 'own', cut: true }) as System).random.map(({ name }) => name));
  const open = new Set<Lit | undefined>(starts.filter(({ name }) => reaching.has(name)).map(({ lit }) => lit));
  // An "otherInitial" shows that the user thinks of all of them as placed, the constrained ones too.
  if (!otherInitial) for (const lit of support(circuit.gates, circuit.start.constraints)) open.delete(lit);
  const latches = new Set(circuit.latches.filter(({ pick }) => open.has(pick)).map(({ lit }) => lit));
  const forgotten = circuit.signals.filter(
    ({ kind, bits, withoutNext }) => kind === 'register' && !withoutNext?.loose && bits.some((lit) => latches.has(lit)),
  );
  const note = otherInitial ? ' "otherInitial" does not apply to SMV.' : '';
  return about(
    forgotten,
    (names) =>
      `The policy does not place the start value of ${names}, so it is random and no secret. ` +
      `Name a secret with --high-initial, and anything else with --low-initial or --random.${note}`,
  );
}

function ownedClock({ signals, clock }: Circuit, { named, places }: Placement): string[] {
  const isHeld = (lit: Lit): boolean => places.get(lit) === 'high' || typeof places.get(lit) === 'boolean';
  if (clock === undefined || !named.has(clock) || !isHeld(clock)) return [];
  return about(
    signals.filter(({ kind, bits }) => kind === 'input' && bits.includes(clock)),
    (name) => `The clock ${name} ticks once in every cycle. Neither H nor a tie can stop it.`,
  );
}

/** Finds what H observes that looks like state, and yet depends on the cycle's inputs, so that H sees it late. */
function delayedState(circuit: Circuit, { places, promoted }: Placement, highSees: readonly Selection[]): string[] {
  if (highSees.length === 0) return [];
  const { gates, signals, inputs } = circuit;
  const varying = new Set(inputs.map(({ lit }) => lit).filter((lit) => typeof places.get(lit) !== 'boolean'));
  const readsInput = (lits: Lit[]): boolean => support(gates, lits).some((lit) => varying.has(lit));
  /** The observed signals that read some of `lits`, and no input in any other way. */
  const readersOf = (lits: Lit[]): Signal[] => {
    const stops = new Set(lits.map(nodeOf));
    const readers = highSees.filter(({ signal, positions }) => {
      const cone = new Set(positions.map((position) => nodeOf(signal.bits[position])));
      for (const node of cone) {
        if (varying.has(2 * node)) return false;
        if (!stops.has(node) && isGate(gates, node)) cone.add(nodeOf(gates.left[node])).add(nodeOf(gates.right[node]));
      }
      return [...cone].some((node) => stops.has(node));
    });
    return [...new Set(readers.map(({ signal }) => signal))];
  };
  const reset = signals.flatMap(({ bits, stored }) =>
    stored && readsInput(bits) ? bits.filter((lit, i) => lit !== stored[i]) : [],
  );
  const random = [...promoted].filter((signal) => sourcesOf(signal).some((lit) => places.get(lit) === 'random'));
  const late = (names: string): string => `H sees ${names} only after it acts in each cycle`;
  return [
    ...about(
      readersOf(reset),
      (names) => `${late(names)}, since an asynchronous reset acts on it. With the reset tied off, H sees it before.`,
    ),
    ...about(
      readersOf(random.flatMap(({ bits }) => bits)),
      (names) => `${late(names)}, since a VAR named under "random" is an input. Left unnamed, it is seen before.`,
    ),
  ];
}
