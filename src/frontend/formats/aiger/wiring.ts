import { FALSE, type Lit, nodeOf } from '../../../model/circuit/aig.js';
import type { Wire, Wiring } from '../../../model/circuit/wiring.js';
import { type Entry, nameEntries } from './names.js';
import type { AigerFile } from './syntax.js';

/**
 * Every input, latch and gate of a file, the redundant gates included.
 *
 * @param valueOf gives the circuit's literal for one of the file's.
 */
export function wiringOf({ literals, gates, next, symbols }: AigerFile, valueOf: (literal: number) => Lit): Wiring {
  const wires: Wire[] = [{ name: '(constant)', kind: 'operator', lit: FALSE, reads: [] }];
  const positions = new Map([[0, 0]]);
  const wireOf = (literal: number): number => positions.get(literal >> 1) as number;
  const add = (literal: number, kind: Wire['kind']): void => {
    positions.set(literal >> 1, wires.push({ name: `(gate ${literal})`, kind, lit: valueOf(literal), reads: [] }) - 1);
  };
  for (const literal of [...literals.i, ...literals.l]) add(literal, 'source');
  for (let at = 0; at < gates.length; at += 3) add(gates[at], 'operator');
  for (let at = 0; at < gates.length; at += 3)
    wires[wireOf(gates[at])].reads = [wireOf(gates[at + 1]), wireOf(gates[at + 2])];
  literals.l.forEach((literal, i) => (wires[wireOf(literal)].samples = wireOf(next[i])));

  // The symbols are grouped into signals as in the circuit, with wires standing in for its nodes.
  const entries = (['i', 'o', 'b', 'l'] as const).flatMap((section) =>
    literals[section].map((literal, index): Entry => {
      const position = section + index;
      let lit = 2 * wireOf(literal) + (literal & 1);
      if (wires[wireOf(literal)].kind === 'operator')
        lit = 2 * (wires.push({ name: '', kind: 'named', lit: valueOf(literal), reads: [wireOf(literal)] }) - 1);
      return { position, lit, symbol: symbols.get(position) };
    }),
  );
  const { signals, names } = nameEntries(entries);
  const taken = new Set<string>();
  for (const entry of entries) {
    const [wire, name] = [wires[nodeOf(entry.lit)], names.get(entry) as string];
    if (wire.kind === 'source' && /^[ob]/.test(entry.position)) continue;
    wire.name = taken.has(name) ? `${name}@${entry.position}` : name;
    taken.add(name);
  }
  return { wires, signals: signals.map((signal) => ({ ...signal, bits: signal.bits.map(nodeOf) })) };
}
