import fc from 'fast-check';
import { InputError } from '../../../src/base/errors.js';
import { Simulator, support } from '../../../src/model/circuit/aig.js';
import type { Circuit } from '../../../src/model/circuit/circuit.js';

/** The InputError that a function throws. */
export function errorOf(run: () => unknown): InputError {
  try {
    run();
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
  throw new Error('Nothing was thrown.');
}

/** The result of a function, or undefined if it throws an InputError. */
export function unlessRefused<T>(run: () => T): T | undefined {
  try {
    return run();
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

export function signal(circuit: Circuit, name: string) {
  const found = circuit.signals.find((candidate) => candidate.name === name);
  if (!found) throw new Error(`No signal ${name} among ${circuit.signals.map((known) => known.name)}.`);
  return found;
}

type Cycles = Record<string, number | bigint>[];

/** The values of some literals over some cycles. Every `x` and missing start value is `free`, and other inputs are 0. */
export function simulate(circuit: Circuit, lits: number[], cycles: Cycles, free = 0): number[][] {
  const simulator = new Simulator(circuit.gates);
  for (const { lit, kind } of circuit.inputs) simulator.set(lit, kind === 'port' ? 0 : -free);
  simulator.run();
  let state = circuit.latches.map(({ start }) => simulator.get(start));
  return cycles.map((values) => {
    for (const { name, bits } of circuit.signals.filter(({ kind }) => kind === 'input')) {
      bits.forEach((lit, i) => simulator.set(lit, -Number((BigInt(values[name] ?? 0) >> BigInt(i)) & 1n)));
    }
    circuit.latches.forEach(({ lit }, i) => simulator.set(lit, state[i]));
    simulator.run();
    state = circuit.latches.map(({ next }) => simulator.get(next));
    return lits.map((lit) => simulator.get(lit) & 1);
  });
}

/** The same for a signal, as numbers. */
export function trace(circuit: Circuit, name: string, cycles: Cycles, free = 0): number[] {
  const values = simulate(circuit, signal(circuit, name).bits, cycles, free);
  return values.map((bits) => bits.reduceRight((sum, bit) => 2 * sum + bit, 0));
}

/** The names of the inputs of one kind that can reach a signal, without their bit indices. */
export function reaching(circuit: Circuit, name: string, kind: string): string[] {
  const reached = new Set(support(circuit.gates, signal(circuit, name).bits));
  for (const lit of reached) {
    const latch = circuit.latches.find((candidate) => candidate.lit === lit);
    if (latch) for (const source of support(circuit.gates, [latch.next, latch.start])) reached.add(source);
  }
  const inputs = circuit.inputs.filter((input) => input.kind === kind && reached.has(input.lit));
  return [...new Set(inputs.map((input) => input.name.replace(/\[\d+\]$/, '')))].sort();
}

/** Whether a circuit keeps the promises of its type. */
export function isWellFormed({ gates, inputs, latches, signals }: Circuit): boolean {
  const variables = [...inputs, ...latches].map(({ lit }) => lit).sort((a, b) => a - b);
  const expected = [...gates.left.keys()].filter((node) => node > 0 && gates.left[node] < 0).map((node) => 2 * node);
  const used = [...latches.flatMap(({ next, start }) => [next, start]), ...signals.flatMap(({ bits }) => bits)];
  return (
    variables.join() === expected.join() &&
    used.every((lit) => lit >= 0 && lit < 2 * gates.left.length) &&
    [inputs, latches, signals].every((list) => new Set(list.map(({ name }) => name)).size === list.length)
  );
}

/** A file with a few bytes changed, or a few stretches cut, repeated or replaced by `pieces`. */
export function mutationsOf(original: Uint8Array, pieces: string[]): fc.Arbitrary<Buffer> {
  const insertion = fc.oneof(
    fc.uint8Array({ maxLength: 1 }),
    fc.constantFrom(...pieces).map((piece) => Buffer.from(piece)),
    fc.nat(original.length).map((from) => original.subarray(from, from + 12)),
  );
  const edit = fc.tuple(fc.noBias(fc.nat(original.length)), fc.constantFrom(0, 1, 1, 1, 3, 12, 1e9), insertion);
  return fc
    .array(edit, { minLength: 1, maxLength: 3 })
    .map((edits) =>
      edits.reduce(
        (bytes, [at, cut, added]) => Buffer.concat([bytes.subarray(0, at), added, bytes.subarray(at + cut)]),
        Buffer.from(original),
      ),
    );
}

/** A text in each of the ways that editors save it. */
export function savedForms(text: string): [string, Buffer][] {
  return [
    ['a UTF-8 mark', Buffer.from(`\uFEFF${text}`)],
    ['UTF-16LE', Buffer.from(`\uFEFF${text}`, 'utf16le')],
    ['UTF-16BE', Buffer.from(`\uFEFF${text}`, 'utf16le').swap16()],
    ['UTF-16LE with no mark', Buffer.from(text, 'utf16le')],
    ['UTF-16BE with no mark', Buffer.from(text, 'utf16le').swap16()],
    ['Latin-1', Buffer.from(text, 'latin1')],
    ['CR LF', Buffer.from(text.replaceAll('\n', '\r\n'))],
    ['CR', Buffer.from(text.replaceAll('\n', '\r'))],
    ['trailing spaces', Buffer.from(text.replaceAll('\n', ' \t\n'))],
    ['blank lines around it', Buffer.from(`\n${text}\n\n`)],
    ['no last line end', Buffer.from(text.trimEnd())],
  ];
}
