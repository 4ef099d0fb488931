import { type Gates, isGate, type Lit, nodeOf } from '../../../model/circuit/aig.js';
import type { Bit, StateBit } from '../../../model/circuit/system.js';

/** What an AIGER 1.9 file holds. A bit whose name is empty gets no symbol. */
export interface AigerCircuit {
  gates: Gates;
  inputs: readonly Bit[];
  latches: readonly StateBit[];
  outputs?: readonly Bit[];
  bad?: readonly Bit[];
  constraints?: readonly Bit[];
  comment?: string;
}

/** The gates that some literals are built from, operands first. */
function gatesUnder(gates: Gates, roots: readonly Lit[]): number[] {
  const needed = new Uint8Array(gates.left.length);
  for (const lit of roots) needed[nodeOf(lit)] = 1;
  const nodes: number[] = [];
  for (let node = needed.length - 1; node > 0; node--) {
    if (!needed[node] || !isGate(gates, node)) continue;
    needed[nodeOf(gates.left[node])] = needed[nodeOf(gates.right[node])] = 1;
    nodes.push(node);
  }
  return nodes.reverse();
}

/** The binary format gives each operand as a difference, in groups of seven bits. */
function packed(ands: readonly (readonly number[])[]): Uint8Array {
  const bytes: number[] = [];
  for (const [gate, high, low] of ands) {
    for (let difference of [gate - high, high - low]) {
      for (; difference >= 128; difference >>>= 7) bytes.push(128 | (difference & 127));
      bytes.push(difference);
    }
  }
  return Uint8Array.from(bytes);
}

export function writeAiger(circuit: AigerCircuit, encoding: 'aig' | 'aag' = 'aig'): Buffer {
  const { gates, inputs, latches, outputs = [], bad = [], constraints = [], comment } = circuit;
  const properties = [...outputs, ...bad, ...constraints].map(({ lit }) => lit);
  const nodes = gatesUnder(gates, [...latches.map(({ next }) => next), ...properties]);
  // The format numbers the inputs first, then the latches, then the gates.
  const order = [0, ...[...inputs, ...latches].map(({ lit }) => nodeOf(lit)), ...nodes];
  const numbers = new Int32Array(gates.left.length);
  order.forEach((node, number) => (numbers[node] = number));
  const literal = (lit: Lit): number => 2 * numbers[nodeOf(lit)] + (lit & 1);
  const ands = nodes.map((node) => [2 * node, gates.left[node], gates.right[node]].map(literal).sort((a, b) => b - a));

  const counts = [order.length - 1, inputs.length, latches.length, outputs.length, nodes.length];
  if (bad.length + constraints.length > 0) counts.push(bad.length, constraints.length);
  const isText = encoding === 'aag';
  const head = [
    `${encoding} ${counts.join(' ')}`,
    ...(isText ? inputs.map(({ lit }) => literal(lit)) : []),
    ...latches.map(
      ({ lit, next, initial }) => `${isText ? `${literal(lit)} ` : ''}${literal(next)}${initial ? ' 1' : ''}`,
    ),
    ...properties.map(literal),
    ...(isText ? ands.map((and) => and.join(' ')) : []),
  ];
  const symbols = Object.entries({ i: inputs, l: latches, o: outputs, b: bad, c: constraints }).flatMap(
    ([section, bits]) => bits.flatMap(({ name }, i) => (name ? `${section}${i} ${name.replace(/\p{Cc}/gu, ' ')}` : [])),
  );
  const lines = (all: (string | number)[]): Buffer => Buffer.from(all.map((line) => `${line}\n`).join(''));
  return Buffer.concat([
    lines(head),
    packed(isText ? [] : ands),
    lines([...symbols, ...(comment ? ['c', comment] : [])]),
  ]);
}
