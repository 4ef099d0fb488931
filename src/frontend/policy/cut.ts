import { InputError } from '../../base/errors.js';
import { lookUp } from '../../base/lists.js';
import type { Circuit, Cuts } from '../../model/circuit/circuit.js';
import type { Policy } from '../../model/policy.js';
import { Names, slicesOf } from './names.js';

/**
 * Builds a circuit again with some cuts. Only its reader can: the graph holds equal gates once, so it no longer tells
 * what reads a signal from what reads its driver, or from what computes the same. For the same reason only the reader
 * can give the wiring, which it does if asked.
 */
export type Cutter = (cuts: Cuts, wired?: boolean) => Circuit;

/** The circuit with the policy's cuts made, and with its wiring if the policy has probes. */
export function cutCircuit(circuit: Circuit, { cut = [], probes }: Policy, cutter: Cutter): Circuit {
  if (cut.length === 0) return probes ? cutter(new Map(), true) : circuit;
  const role = { key: 'cut', suits: ({ kind }: { kind: string }) => kind !== 'input', absent: circuit.unobservable };
  const names = new Names(circuit);
  const cuts = new Map<string, number[]>();
  const selections = names.select(cut, role).filter(({ signal }) => role.suits(signal));
  for (const { signal, positions } of selections) {
    const known = lookUp(cuts, signal.name, () => []);
    cuts.set(
      signal.name,
      [...new Set([...known, ...positions])].sort((a, b) => a - b),
    );
  }
  if (cuts.size === 0) throw new InputError('policy', 'cut: an input needs no cut. Just place it.');
  const made = cutter(cuts, probes !== undefined);
  const named = new Set(selections.flatMap(slicesOf).map(({ name }) => name));
  return { ...made, cuts: [...named], warnings: [...made.warnings, ...names.warnings] };
}
