import { lookUp, range } from '../../base/lists.js';
import { support } from '../../model/circuit/aig.js';
import type { Diagram } from '../../model/diagram.js';
import { indexOfBit, type Value } from '../../model/circuit/signal.js';
import type { CircuitModel, Port, System } from '../../model/circuit/system.js';
import type { CircuitPlan, Functions } from '../../proof/leak.js';
import { actionReader, timeOf, valueOf } from './ports.js';
import type { ExpressionStrategy } from '../report.js';
import { evaluate } from './strategy.js';
import { GateWriter } from './gate-writer.js';
import { type Atom, type BitWriter, nodesUnder, Writer } from './writer.js';

/** The most observed bits whose values are gone through one by one. */
const MOST_CASE_BITS = 6;

/** A strategy's functions as expressions, a word at a time where all of a word's bits follow one pattern. */
export function expressionsOf(
  model: CircuitModel,
  searched: System,
  plan: Functions | CircuitPlan,
  stepCount: number,
  initial: Record<string, Value>,
): ExpressionStrategy {
  const atomOf = atomsOf(model, searched);
  const writer =
    plan.kind === 'functions' ? new Writer(plan.diagram, atomOf) : new GateWriter(plan.logic, plan.inputs, atomOf);
  const diagram = plan.kind === 'functions' ? plan.diagram : { nodes: [], roots: (writer as GateWriter).roots };
  const readAction = actionReader(model, searched, 'high');
  const positions = new Map(searched.high.map((bit, position) => [bit.name, position]));
  const inputs = new Map(model.system.high.map((bit) => [bit.lit, bit.name]));
  const ports = model.ports.highInputs
    .map((port) => {
      const direct = port.bits.every((lit) => inputs.has(lit));
      const names = (direct ? port.bits : support(model.system.gates, port.bits)).map((lit) => inputs.get(lit) ?? '');
      return { port, names, direct };
    })
    .filter(({ names }) => names.some((name) => positions.has(name)));
  const steps = Array.from({ length: stepCount }, (_, step) => {
    const time = timeOf(searched, step);
    if (time < 0) return { time, action: Object.fromEntries(Object.entries(initial).map(([k, v]) => [k, String(v)])) };
    const roots = diagram.roots.slice(step * searched.high.length, (step + 1) * searched.high.length);
    const fixed = readAction(roots.map((root) => Number(root === 1)).join(''));
    const entries = ports.flatMap(({ port, names, direct }): [string, string][] => {
      const bits = names.map((name) => roots[positions.get(name) ?? -1] ?? 0);
      if (bits.every((root) => root <= 1)) return [[port.name, String(fixed[port.name])]];
      const cases =
        writer instanceof Writer &&
        writeCases(writer, diagram, port, bits, (isSet) => {
          const action = roots.map((root) => (bits.includes(root) ? evaluate(diagram, root, isSet) : 0));
          return readAction(action.join(''))[port.name];
        });
      if (typeof cases === 'string') return [[port.name, cases]];
      if (direct && port.type.kind === 'word' && bits.length > 1) return writeWord(writer, port, names, bits);
      return bits.map((root, i) => [names[i], writer.write(root)]);
    });
    return { time, action: Object.fromEntries(entries) };
  });
  const where = writer.definitions();
  return { kind: 'expressions', steps, ...(where.length > 0 && { where: Object.fromEntries(where) }) };
}

function atomsOf({ ports }: CircuitModel, searched: System): (variable: number) => Atom {
  const words = new Map(
    ports.highObserves.flatMap((port) => (port.seenAs ?? []).map((name, position) => [name, { port, position }])),
  );
  return (variable) => {
    const { name } = searched.highSeen[variable % searched.highSeen.length];
    const word = words.get(name);
    return {
      name,
      word,
      time: timeOf(searched, Math.floor(variable / searched.highSeen.length)) + Number(!!word?.port.early),
    };
  };
}

/**
 * Goes through the values that H may have seen, as in `light@1 == red ? stop : go`, if an enumeration or range is
 * involved, whose bits would mean nothing to a reader.
 */
function writeCases(
  writer: Writer,
  { nodes }: Diagram,
  port: Port,
  roots: number[],
  valueWhere: (isSet: (variable: number) => boolean) => Value,
): string | undefined {
  const atoms = nodesUnder(nodes, roots, 2 ** MOST_CASE_BITS * roots.length).map((node) =>
    writer.atomOf(nodes[3 * node - 3]),
  );
  /** By the spelling of each word that was seen: its port, and where its bits begin in a case's number. */
  const words = new Map<string, { port: Port; offset: number }>();
  let width = 0;
  for (const { word, time } of atoms) {
    if (!word) return undefined;
    lookUp(words, `${word.port.name}@${time}`, () => ({
      port: word.port,
      offset: (width += word.port.bits.length) - word.port.bits.length,
    }));
  }
  const ports = [port, ...[...words.values()].map((word) => word.port)];
  if (width > MOST_CASE_BITS || !ports.some(({ type }) => type.kind === 'enum' || type.kind === 'range'))
    return undefined;
  const conditions = new Map<Value, string[]>();
  for (const number of range(2 ** width)) {
    const seen = [...words].map(([name, { port, offset }]) => {
      const value = valueOf(port, port.bits.map((_, i) => (number >> (offset + i)) & 1).join(''));
      const isSpare = value === undefined || (port.type.kind === 'range' && Number(value) > port.type.max);
      return isSpare ? undefined : `${name} == ${value}`;
    });
    if (seen.includes(undefined)) continue;
    const value = valueWhere((variable) => {
      const { word, time } = writer.atomOf(variable);
      return ((number >> ((words.get(`${word?.port.name}@${time}`)?.offset ?? 0) + (word?.position ?? 0))) & 1) === 1;
    });
    lookUp(conditions, value, () => []).push(seen.join(' && '));
  }
  const cases = [...conditions].sort(([, a], [, b]) => a.length - b.length);
  return cases
    .map(([value, list], i) => (i + 1 < cases.length ? `${list.join(' || ')} ? ${value}` : value))
    .join(' : ');
}

/** One entry for the whole word if it can be, else one for each bit or run of constant bits. */
function writeWord(writer: BitWriter, port: Port, names: string[], roots: number[]): [string, string][] {
  const patterns = roots.map((root, position) => writer.pattern(root & ~1, position, roots.length));
  if (patterns[0] !== undefined && patterns.every((pattern) => pattern === patterns[0])) {
    const mask = roots.map((root) => root & 1);
    if (!mask.includes(0)) return [[port.name, writer.pattern(roots[0], 0, roots.length) ?? '']];
    if (!mask.includes(1)) return [[port.name, patterns[0]]];
    return [[port.name, `${/[&|]/.test(patterns[0]) ? `(${patterns[0]})` : patterns[0]} ^ ${hex(mask)}`]];
  }
  const entries: [string, string][] = [];
  const stem = names[0].slice(0, names[0].lastIndexOf('['));
  for (let from = 0, to = 1; from < roots.length; from = to++) {
    while (roots[from] <= 1 && roots[to] <= 1) to++;
    const slice = `${stem}[${indexOfBit(port, to - 1)}:${indexOfBit(port, from)}]`;
    entries.push(to - from > 1 ? [slice, hex(roots.slice(from, to))] : [names[from], writer.write(roots[from])]);
  }
  return entries.reverse();
}

const hex = (bits: number[]): string =>
  bits.includes(1) ? `0x${BigInt(`0b${bits.toReversed().join('')}`).toString(16)}` : '0';
