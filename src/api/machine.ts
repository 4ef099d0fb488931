import { InputError } from '../base/errors.js';
import { range } from '../base/lists.js';
import type { Model } from '../model/model.js';
import { indexOfBit, type Signal } from '../model/circuit/signal.js';
import type { Design } from '../frontend/design.js';
import type { Format } from './options.js';

declare const brand: unique symbol;

/** A model with its policy. It never changes, holds nothing that needs freeing, and may be checked any number of times. */
export interface Machine {
  /** Only `load`, `parse` and `CircuitBuilder` make a machine. */
  readonly [brand]: true;
  readonly name: string;
  readonly format: Format | 'code';
  /** The names that a policy may use. A JSON machine has none. */
  readonly signals: readonly SignalInfo[];
  readonly warnings: readonly string[];
}

export interface SignalInfo {
  name: string;
  /** `free` is an SMV variable that nothing constrains. */
  kind: 'input' | 'output' | 'register' | 'wire' | 'free';
  /** In bits. */
  width: number;
  /** Such as `boolean`, `word[7:0]`, `0..9` or `{idle, busy}`. */
  type: string;
}

const designs = new WeakMap<Machine, Design>();

function spellType(signal: Signal): string {
  const { type, bits } = signal;
  switch (type.kind) {
    case 'boolean':
      return 'boolean';
    case 'word':
      return `${type.signed ? 'signed ' : ''}word[${indexOfBit(signal, bits.length - 1)}:${indexOfBit(signal, 0)}]`;
    case 'range':
      return `${type.min}..${type.max}`;
    case 'enum':
      return `{${type.values.join(', ')}}`;
  }
}

/** @internal */
export function listSignals(model: Model): SignalInfo[] {
  if (model.kind === 'table') return [];
  const names = new Set(model.memories && model.signals.map(({ name }) => name));
  return model.signals.flatMap((signal) => {
    const info = { name: signal.name, kind: signal.kind, width: signal.bits.length, type: spellType(signal) };
    if (!signal.standsFor) return info;
    const { memory, offset, first, last } = signal.standsFor;
    const words = range(last - first + 1).map((i) => ({ ...info, name: `${memory}[${offset + first + i}]` }));
    return words.filter(({ name }) => !names.has(name));
  });
}

/** @internal */
export function toMachine(design: Design): Machine {
  const { name, format, model } = design;
  let signals: SignalInfo[] | undefined;
  const shown: Omit<Machine, typeof brand> = {
    name,
    format,
    // A large memory has a name for each word.
    get signals() {
      return (signals ??= listSignals(model));
    },
    warnings: [...model.warnings],
  };
  const machine = Object.freeze(shown) as Machine;
  designs.set(machine, design);
  return machine;
}

/** @internal */
export function designOf(machine: Machine): Design {
  const design = designs.get(machine);
  if (!design) {
    const hint = machine instanceof Promise ? ' This is a promise: await it first.' : '';
    throw new InputError('usage', `Expected a machine from load, parse or CircuitBuilder.${hint}`);
  }
  return design;
}

/** @internal */
export function modelOf(machine: Machine): Model {
  const design = designOf(machine);
  if (design.lacksPolicy) {
    throw new InputError('policy', `${design.name} has no policy. Give load or parse one in the "policy" option.`);
  }
  return design.model;
}
