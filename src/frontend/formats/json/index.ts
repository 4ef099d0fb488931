import { suggest } from '../../../base/suggest.js';
import type { TableModel } from '../../../model/table/table.js';
import { HEADER_KEYS, Shape, type Fields } from './shape.js';
import { JsonText, type Path } from './syntax.js';
import { tabulate, type Listing, type Transition } from './table.js';
import { cleanText, quote } from '../text.js';

const MACHINE_KEYS = ['actions', 'initial', 'states', 'transitions', ...HEADER_KEYS];
const AGENTS = ['H', 'L'];
const TRANSITION_KEYS = ['from', 'H', 'L', 'to'];

/** Reads a JSON machine from its text. */
export function readMachine(text: string, file?: string): TableModel {
  const source = new JsonText(cleanText(text), file);
  return build(source.value, source, file);
}

/** Reads a JSON machine that is already a plain object. */
export function machineFromObject(value: unknown): TableModel {
  return build(value);
}

function build(value: unknown, source?: JsonText, file?: string): TableModel {
  const shape = new Shape('model', 'A machine', source);
  const top = shape.object(value, []);
  if (!('states' in top) && ('high' in top || 'low' in top)) shape.fail('This is a policy, not a machine.', []);
  shape.header(shape.object(top, [], MACHINE_KEYS));
  const model = tabulate(readListing(top, shape), shape, file);
  return typeof top.name === 'string' ? { ...model, name: top.name } : model;
}

/** The names of one kind, each with its position. */
class Names {
  /** Each position is kept as a list of one, which all the transitions that give just that name share. */
  private readonly positions = new Map<unknown, [number]>();
  readonly all: number[];

  constructor(
    readonly names: string[],
    private readonly what: string,
    private readonly shape: Shape,
  ) {
    this.all = names.map((name, position) => (this.positions.set(name, [position]), position));
  }

  one(value: unknown, path: Path): number {
    const name = String(this.shape.scalar(value, path));
    const known = this.positions.get(name);
    return known?.[0] ?? this.shape.fail(`Unknown ${this.what} ${quote(name)}.${suggest(name, this.names)}`, path);
  }

  /** A name or a list of names under a key of transition `index`. */
  some(value: unknown, index: number, key: string): number[] {
    if (!Array.isArray(value)) return this.positions.get(value) ?? [this.one(value, ['transitions', index, key])];
    // Large files are mostly such lists, so this loop allocates nothing but its result.
    const found = new Array<number>(value.length);
    for (let i = 0; i < value.length; i++) {
      found[i] = this.positions.get(value[i])?.[0] ?? this.one(value[i], ['transitions', index, key, i]);
    }
    return found;
  }
}

function readActions(actions: Fields, agent: string, shape: Shape): Names {
  const path = ['actions', agent];
  const labels = new Set<string>();
  shape.list(actions[agent], path).forEach((value, i) => {
    const label = String(shape.scalar(value, [...path, i]));
    if (labels.has(label)) shape.fail(`The ${agent} action ${quote(label)} is listed twice.`, [...path, i]);
    labels.add(label);
  });
  if (labels.size === 0) shape.fail(`${agent} needs at least one action.`, path);
  return new Names([...labels], `${agent} action`, shape);
}

function readStates(value: unknown, shape: Shape): Listing['states'] {
  const states = shape.object(value, ['states']);
  const keys = Object.keys(states);
  if (keys.length === 0) shape.fail('A machine needs at least one state.', ['states']);
  const names = shape.source && /^\d+$/.test(keys[0]) ? shape.source.keysOf('states') : keys;
  return names.map((name) => {
    const seen = shape.object(states[name], ['states', name], AGENTS);
    const high = String(shape.scalar(seen.H, ['states', name, 'H']));
    return { name, high, low: String(shape.scalar(seen.L, ['states', name, 'L'])) };
  });
}

function readListing(top: Fields, shape: Shape): Listing {
  const actions = shape.object(top.actions, ['actions'], AGENTS);
  const [high, low] = AGENTS.map((agent) => readActions(actions, agent, shape));
  const states = readStates(top.states, shape);
  const stateNames = states.map(({ name }) => name);
  const known = new Names(stateNames, 'state', shape);
  const initial = known.one(top.initial, ['initial']);
  const outgoing = states.map((): Transition[] => []);
  shape.list(top.transitions, ['transitions']).forEach((value, index) => {
    const { from, H, L, to } = shape.object(value, ['transitions', index], TRANSITION_KEYS);
    const source = known.one(from, ['transitions', index, 'from']);
    const transition = {
      high: H === undefined ? high.all : high.some(H, index, 'H'),
      low: L === undefined ? low.all : low.some(L, index, 'L'),
      to: known.some(to, index, 'to'),
    };
    if (transition.high.length && transition.low.length && transition.to.length) outgoing[source].push(transition);
  });
  return { highActions: high.names, lowActions: low.names, states, initial, outgoing };
}
