// What a bench sets in a run: the design's inputs, the signals that a policy treats as inputs, and start values.
import { range } from '../../base/lists.js';
import { Names, type Selection } from '../../frontend/policy/names.js';
import type { Lit } from '../../model/circuit/aig.js';
import type { Circuit } from '../../model/circuit/circuit.js';
import { coneOf } from '../../model/circuit/cone.js';
import { nameOfBit, type Signal } from '../../model/circuit/signal.js';
import type { CircuitModel } from '../../model/circuit/system.js';
import { concatenation, identifier, type Paths, widthOf } from './spelling.js';

/** A variable of a run, and the bits of the circuit whose values it is given. */
export interface Target {
  name: string;
  bits: Lit[];
  /** By default it is just assigned. */
  how?: 'force' | 'cast';
}

export interface Drivers {
  /** The inputs that are clocks, if the policy places those. They change before the others. */
  clocks: Target[];
  inputs: Target[];
  declarations: string[];
  /** Of the design's instance. */
  connections: string[];
}

const whole = (signal: Signal): Selection => ({ signal, positions: range(signal.bits.length) });

/** The whole signal, or else each bit by itself where Verilog has a name for it. */
function targetsIn({ signal, positions }: Selection, paths: Paths): Target[] {
  if (positions.length === signal.bits.length || signal.parts) return [{ name: paths.of(signal), bits: signal.bits }];
  return positions.map((position) => ({ name: paths.ofBit(signal, position), bits: [signal.bits[position]] }));
}

/** @param ports are the names of the top module's inputs. All other inputs are forced. */
export function driversOf(
  circuit: Circuit,
  ports: ReadonlySet<string>,
  cuts: readonly string[],
  paths: Paths,
): Drivers {
  const drivers: Drivers = { clocks: [], inputs: [], declarations: [], connections: [] };
  const clockNames = new Set(circuit.otherClocks);
  const clocks = new Set(circuit.inputs.filter(({ name }) => clockNames.has(name)).map(({ lit }) => lit));
  /** Declares the variable that has an input's values, and gives what the design is to read. */
  const declare = (name: string, bits: Lit[]): string => {
    if (bits.every((lit) => lit === circuit.clock)) return concatenation(bits.map(() => 'clock'));
    const bitAt = (i: number): string => (bits.length > 1 ? `${name}[${i}]` : name);
    drivers.declarations.push(`reg ${widthOf(bits)}${name};`);
    bits.forEach((lit, i) => clocks.has(lit) && drivers.clocks.push({ name: bitAt(i), bits: [lit] }));
    if (!bits.every((lit) => clocks.has(lit))) drivers.inputs.push({ name, bits });
    const hasClock = bits.some((lit) => lit === circuit.clock);
    return hasClock ? concatenation(bits.map((lit, i) => (lit === circuit.clock ? 'clock' : bitAt(i)))) : name;
  };

  const forced = new Map<string, Target>();
  const inputs = circuit.signals.filter(({ kind }) => kind === 'input');
  const cut = new Names(circuit).select(cuts, { key: 'cut', suits: ({ name }) => !ports.has(name) });
  for (const selection of [...inputs.map(whole), ...cut]) {
    const { name, bits } = selection.signal;
    if (!ports.has(name) || !paths.isSimple(name))
      for (const target of targetsIn(selection, paths)) forced.set(target.name, { ...target, how: 'force' });
    else if (!cut.includes(selection))
      drivers.connections.push(`.${paths.word(name)}(${declare(identifier(`in_${name}`), bits)})`);
  }
  for (const target of forced.values())
    drivers[target.bits.every((lit) => clocks.has(lit)) ? 'clocks' : 'inputs'].push(target);
  return drivers;
}

/**
 * The registers that matter and that the source gives no start value. When inputs leave `x`, a simulator sees edges that
 * are none, so if anything waits for those, the other registers must be set as well.
 */
export function startsOf(circuit: Circuit, { system }: CircuitModel, paths: Paths): Target[] {
  const cone = coneOf(system, [...system.lowSeen.map(({ lit }) => lit), ...system.assumptions]);
  const relevant = new Set(cone.system.latches.map(({ name }) => name));
  const unset = circuit.latches.filter(({ pick }) => pick !== undefined || circuit.otherClocks);
  const wanted = new Set(unset.map(({ name }) => name).filter((name) => relevant.has(name)));
  return circuit.signals.flatMap((signal) => {
    const positions = range(signal.bits.length).filter((position) => wanted.has(nameOfBit(signal, position)));
    if (positions.length === 0 || signal.kind === 'input') return [];
    const isEnumeration = signal.type.kind === 'word' && signal.type.labels;
    return isEnumeration
      ? { name: paths.of(signal), bits: signal.bits, how: 'cast' }
      : targetsIn({ signal, positions }, paths);
  });
}
