import * as v from 'valibot';
import { suggest } from '../../../base/suggest.js';
import type { TableModel } from '../../../model/table/table.js';
import { HEADER, isPlainObject, isScalar, mapOf, objectOf, scalar, Validator } from './schema.js';
import { JsonText, type Path } from './syntax.js';
import { tabulate, type Transition } from './table.js';
import { cleanText, quote } from '../text.js';

type Label = v.InferOutput<typeof scalar>;

// Large files are mostly such lists, so they are not copied, and their members get no schema of their own.
const labels = v.custom<Label | Label[]>(
  (value) => (Array.isArray(value) ? value.findIndex((item) => !isScalar(item)) < 0 : isScalar(value)),
  'a string, number or boolean, or a list of them',
);
const actionsOf = (agent: string): v.GenericSchema<Label[]> =>
  v.pipe(v.array(scalar), v.nonEmpty(`${agent} needs at least one action.`));

/** A part with very many members is tried one member at a time, which copies nothing. `whole` then only says what is wrong. */
function inBulk<T>(whole: v.GenericSchema, fits: (value: unknown) => boolean): v.GenericSchema<unknown, T> {
  return v.lazy((value) => (fits(value) ? v.unknown() : whole)) as never;
}

const STATE = objectOf({ H: scalar, L: scalar });
const TRANSITION = objectOf({ from: scalar, H: v.optional(labels), L: v.optional(labels), to: labels });

/** schemas/machine.schema.json describes the same. */
const MACHINE = objectOf({
  ...HEADER,
  actions: objectOf({ H: actionsOf('H'), L: actionsOf('L') }),
  states: inBulk<Record<string, v.InferOutput<typeof STATE>>>(
    v.pipe(mapOf(STATE), v.minSize(1, 'A machine needs at least one state.')),
    (value) => {
      if (!isPlainObject(value)) return false;
      const names = Object.keys(value);
      return names.length > 0 && names.every((name) => v.is(STATE, value[name]));
    },
  ),
  initial: scalar,
  transitions: inBulk<v.InferOutput<typeof TRANSITION>[]>(
    v.array(TRANSITION),
    (value) => Array.isArray(value) && value.findIndex((each) => !v.is(TRANSITION, each)) < 0,
  ),
});

/** Reads a JSON machine from its text. */
export function readMachine(text: string, file?: string): TableModel {
  const source = new JsonText(cleanText(text), file);
  return machineFromObject(source.value, source, file);
}

/** Reads a JSON machine that is already a plain object. */
export function machineFromObject(value: unknown, source?: JsonText, file?: string): TableModel {
  const validator = new Validator('model', 'A machine', source);
  if (isPlainObject(value) && !('states' in value) && ('high' in value || 'low' in value))
    validator.fail('This is a policy, not a machine.', []);
  const machine = validator.parse(MACHINE, value);
  const [high, low] = (['H', 'L'] as const).map(
    (agent) => new Names(machine.actions[agent].map(String), `${agent} action`, ['actions', agent], validator),
  );
  const keys = Object.keys(machine.states);
  const known = new Names(source && /^\d+$/.test(keys[0]) ? source.keysOf('states') : keys, 'state', [], validator);
  const states = known.names.map((name) => {
    const seen = machine.states[name];
    return { name, high: String(seen.H), low: String(seen.L) };
  });
  const initial = known.one(machine.initial, ['initial']);
  const outgoing = states.map((): Transition[] => []);
  machine.transitions.forEach(({ from, H, L, to }, index) => {
    const state = known.some(from, index, 'from')[0];
    const transition = {
      high: H === undefined ? high.all : high.some(H, index, 'H'),
      low: L === undefined ? low.all : low.some(L, index, 'L'),
      to: known.some(to, index, 'to'),
    };
    if (transition.high.length && transition.low.length && transition.to.length) outgoing[state].push(transition);
  });
  const model = tabulate(
    { highActions: high.names, lowActions: low.names, states, initial, outgoing },
    validator,
    file,
  );
  return machine.name === undefined ? model : { ...model, name: machine.name };
}

/** The names of one kind, each with its position. */
class Names {
  /** Each position is kept as a list of one, which all the transitions that give just that name share. */
  private readonly positions = new Map<Label, [number]>();
  readonly all: number[];

  constructor(
    readonly names: string[],
    private readonly what: string,
    path: Path,
    private readonly validator: Validator,
  ) {
    this.all = names.map((name, position) => {
      if (this.positions.has(name)) validator.fail(`The ${what} ${quote(name)} is listed twice.`, [...path, position]);
      this.positions.set(name, [position]);
      return position;
    });
  }

  one(label: Label, path: Path): number {
    const name = String(label);
    const known = this.positions.get(name);
    return known?.[0] ?? this.validator.fail(`Unknown ${this.what} ${quote(name)}.${suggest(name, this.names)}`, path);
  }

  /** A name or a list of names under a key of transition `index`. */
  some(value: Label | Label[], index: number, key: string): number[] {
    if (!Array.isArray(value)) return this.positions.get(value) ?? [this.one(value, ['transitions', index, key])];
    return value.map((label, i) => this.positions.get(label)?.[0] ?? this.one(label, ['transitions', index, key, i]));
  }
}
