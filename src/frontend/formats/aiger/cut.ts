import { InputError } from '../../../base/errors.js';
import { Aig, copier, isGate, type Lit, nodeOf } from '../../../model/circuit/aig.js';
import type { Circuit, Cuts, Input } from '../../../model/circuit/circuit.js';
import { nameOfBit, type Signal } from '../../../model/circuit/signal.js';
import { parseAiger } from './syntax.js';

/**
 * Cuts latches, and outputs that are the only name of a gate: what reads such a node in the file reads a new input. For
 * any other output, the file does not tell its readers from those of its driver.
 */
export function cutAiger(circuit: Circuit, bytes: Uint8Array, cuts: Cuts): Circuit {
  const { gates, signals, wiring } = circuit;
  const latchNames = new Map(circuit.latches.map(({ lit, name }) => [nodeOf(lit), name.replace(/^!/, '')]));
  const nameCounts = new Uint32Array(gates.left.length);
  for (const { bits } of signals) for (const lit of bits) nameCounts[nodeOf(lit)]++;
  const isAsWritten = parseAiger(bytes).gates.length === 3 * gates.left.filter((operand) => operand >= 0).length;
  const whyNot = (signal: Signal, name: string, node: number): string | undefined => {
    if (signal.kind === 'register' || latchNames.get(node) === name) return undefined;
    if (!isGate(gates, node)) return 'it is a constant, or another name for an input or a latch';
    if (nameCounts[node] > 1) return 'another output is the same gate';
    return isAsWritten ? undefined : "some of the file's gates are redundant, and were merged in reading it";
  };

  const aig = new Aig();
  const left = gates.left.slice();
  const replacements = new Map<number, Lit>();
  const added: Input[] = [];
  for (const signal of signals) {
    for (const position of cuts.get(signal.name) ?? []) {
      const [bit, name] = [signal.bits[position], nameOfBit(signal, position)];
      const why = replacements.has(nodeOf(bit))
        ? 'its latch is also cut under another name'
        : whyNot(signal, name, nodeOf(bit));
      if (why) throw new InputError('policy', `cut: "${name}" cannot be cut exactly, as ${why}.`);
      const lit = aig.variable();
      added.push({ lit, name, kind: 'port' });
      replacements.set(nodeOf(bit), lit ^ (bit & 1));
      left[nodeOf(bit)] = -1;
    }
  }

  const copy = copier({ ...gates, left }, aig, (variable) => replacements.get(nodeOf(variable)) ?? aig.variable());
  const copied = <T extends { lit: Lit }>(item: T): T => ({ ...item, lit: copy(item.lit) });
  const kept = circuit.latches.filter(({ lit }) => !replacements.has(nodeOf(lit)));
  const picks = new Set(kept.map(({ pick }) => pick));
  return {
    ...circuit,
    inputs: [...circuit.inputs.filter(({ lit, kind }) => kind === 'port' || picks.has(lit)).map(copied), ...added],
    latches: kept.map(({ lit, name, next, start, pick }) => ({
      lit: copy(lit),
      name,
      next: copy(next),
      start: copy(start),
      pick: pick && copy(pick),
    })),
    signals: signals.map((signal) => ({
      ...signal,
      kind: cuts.get(signal.name)?.length === signal.bits.length ? 'input' : signal.kind,
      bits: signal.bits.map(copy),
    })),
    assumptions: circuit.assumptions?.map(copied),
    wiring: wiring && {
      ...wiring,
      wires: wiring.wires.map((wire) =>
        copied(replacements.has(nodeOf(wire.lit)) ? { ...wire, kind: 'source', reads: [], samples: undefined } : wire),
      ),
    },
    gates: aig.gates(),
  };
}
