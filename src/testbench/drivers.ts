// A design as an instance in a bench, and what the bench sets: its inputs, the signals that a policy treats as inputs,
// and start values.
import { range } from '../base/lists.js';
import type { Blueprint } from '../frontend/formats/verilog/build.js';
import { literalOf } from '../frontend/formats/verilog/settings.js';
import { Names, type Selection } from '../frontend/policy/names.js';
import type { Lit } from '../model/circuit/aig.js';
import type { Circuit } from '../model/circuit/circuit.js';
import { nameOfBit, type Signal } from '../model/circuit/signal.js';
import { concatenation, DUT, identifier, indent, type Paths, widthOf } from './spelling.js';

/** A variable of a bench or of its design, and the bits of the circuit whose values it is given. */
export interface Target {
  name: string;
  bits: Lit[];
  /** By default it is just assigned. */
  how?: 'force' | 'cast';
}

export interface Drivers {
  /** The inputs that are clocks, if there are several. They change before the others. */
  clocks: Target[];
  inputs: Target[];
  /** Declares the variables that drive the ports, and the instance. It reads a variable named `clock`. */
  instance: string[];
}

/** Setting a register can be an edge of a derived clock, which spoils others. Each round puts one more level right. */
export const START_ROUNDS = 8;

/** The statement that sets a target. A cast needs a bit named `spare`. */
export function assignment({ name, how }: Target, value: string): string {
  // An enumeration takes a plain number only as a part of a concatenation.
  if (how === 'cast') return `{${name}, spare} = {${value}, 1'b0};`;
  return `${how ? 'force ' : ''}${name} = ${value};`;
}

const whole = (signal: Signal): Selection => ({ signal, positions: range(signal.bits.length) });

/** The whole signal, or else each bit by itself where Verilog has a name for it. */
function targetsIn({ signal, positions }: Selection, paths: Paths): Target[] {
  if (positions.length === signal.bits.length || signal.parts) return [{ name: paths.of(signal), bits: signal.bits }];
  return positions.map((position) => ({ name: paths.ofBit(signal, position), bits: [signal.bits[position]] }));
}

/** The port of the top module that a signal is, or is a word of, with its unpacked dimensions as they are declared. */
function portOf(circuit: Circuit, { name }: Signal, paths: Paths): { port: string; dimensions: string } | undefined {
  if (paths.isSimple(name)) return { port: name, dimensions: '' };
  const port = name.replace(/(\[-?\d+\])+$/, '');
  let shape = paths.isSimple(port) ? (circuit.netlist as Blueprint).declarations.get(port)?.shape : undefined;
  let dimensions = '';
  for (; shape?.kind === 'array' && !shape.packed; shape = shape.element)
    dimensions += ` [${shape.left}:${shape.right}]`;
  return dimensions ? { port, dimensions } : undefined;
}

function instantiate({ provenance }: Circuit, connections: ReadonlyMap<string, string>, paths: Paths): string[] {
  const settings = Object.entries(provenance?.parameters ?? {}).map(
    ([name, value]) => `.${identifier(name)}(${literalOf(name, value)})`,
  );
  const parameters = settings.length > 0 ? ` #(${settings.join(', ')})` : '';
  const ports = [...connections].map(([port, value]) => `.${paths.word(port)}(${value})`);
  return [
    `${paths.word(provenance?.top ?? '')}${parameters} ${DUT} (`,
    ...indent(ports.map((each, i) => (i + 1 < ports.length ? `${each},` : each))),
    ');',
  ];
}

/**
 * The ports of the top module are connected, and all other inputs are forced.
 *
 * @param circuit is `uncut` with the `cuts` made.
 */
export function driversOf(uncut: Circuit, paths: Paths, circuit = uncut, cuts: readonly string[] = []): Drivers {
  const drivers: Drivers = { clocks: [], inputs: [], instance: [] };
  const clockNames = new Set(circuit.otherClocks);
  const clocks = new Set(circuit.inputs.filter(({ name }) => clockNames.has(name)).map(({ lit }) => lit));
  const boxed = new Set(uncut.inputs.filter(({ blackBox }) => blackBox).map(({ lit }) => lit));
  const ports = new Set(
    uncut.signals.filter(({ kind, bits }) => kind === 'input' && !boxed.has(bits[0])).map(({ name }) => name),
  );

  const connections = new Map<string, string>();
  const connect = ({ name, bits }: Signal, port: string, dimensions: string): void => {
    const variable = identifier(`in_${name}`);
    const bitAt = (i: number): string => (bits.length > 1 ? `${variable}[${i}]` : variable);
    if (bits.some((lit) => lit !== circuit.clock)) {
      drivers.instance.push(`reg ${widthOf(bits)}${variable};`);
      const areClocks = bits.every((lit) => clocks.has(lit));
      bits.forEach((lit, i) => !areClocks && clocks.has(lit) && drivers.clocks.push({ name: bitAt(i), bits: [lit] }));
      drivers[areClocks ? 'clocks' : 'inputs'].push({ name: variable, bits });
    }
    const withClock = (): string => concatenation(bits.map((lit, i) => (lit === circuit.clock ? 'clock' : bitAt(i))));
    const value = bits.some((lit) => lit === circuit.clock) ? withClock() : variable;
    if (!dimensions) return void connections.set(port, value);
    // Each word has a variable of its own, since Verilator 5.006 overlooks a bench's write to a part of one.
    const array = identifier(`in_${port}`);
    if (!connections.has(port)) drivers.instance.push(`wire ${widthOf(bits)}${array}${dimensions};`);
    drivers.instance.push(`assign ${array}${name.slice(port.length)} = ${value};`);
    connections.set(port, array);
  };

  const forced = new Map<string, Target>();
  const inputs = circuit.signals.filter(({ kind }) => kind === 'input');
  const cut = new Names(circuit).select(cuts, { key: 'cut', suits: ({ name }) => !ports.has(name) });
  for (const selection of [...inputs.map(whole), ...cut]) {
    const found = ports.has(selection.signal.name) ? portOf(uncut, selection.signal, paths) : undefined;
    if (!found) for (const target of targetsIn(selection, paths)) forced.set(target.name, { ...target, how: 'force' });
    else if (!cut.includes(selection)) connect(selection.signal, found.port, found.dimensions);
  }
  for (const target of forced.values())
    drivers[target.bits.every((lit) => clocks.has(lit)) ? 'clocks' : 'inputs'].push(target);

  // A bench reads the outputs by their paths. A simulator's lint wants to see that they are left open on purpose.
  const outputs = uncut.signals.filter(({ kind }) => kind === 'output').map((each) => portOf(uncut, each, paths)?.port);
  for (const port of outputs) if (port !== undefined) connections.set(port, '');
  drivers.instance.push(...instantiate(circuit, connections, paths));
  return drivers;
}

/** What sets the latches of these names. */
export function startTargets(circuit: Circuit, latches: ReadonlySet<string>, paths: Paths): Target[] {
  return circuit.signals.flatMap((signal) => {
    const positions = range(signal.bits.length).filter((position) => latches.has(nameOfBit(signal, position)));
    if (positions.length === 0 || signal.kind === 'input') return [];
    const isEnumeration = signal.type.kind === 'word' && signal.type.labels;
    return isEnumeration
      ? { name: paths.of(signal), bits: signal.bits, how: 'cast' }
      : targetsIn({ signal, positions }, paths);
  });
}
