import { InputError } from '../../base/errors.js';
import { type Lit, TRUE } from '../../model/circuit/aig.js';
import type { Circuit, InputKind } from '../../model/circuit/circuit.js';
import type { Policy } from '../../model/policy.js';
import { nameOfBit, type Signal } from '../../model/circuit/signal.js';
import type { Owner } from '../../model/circuit/step.js';
import { conditionsOf, selectConditionals } from './conditions.js';
import type { Names, Role, Selection } from './names.js';
import { tiedBits } from './ties.js';

/** Who decides an input: an owner, a tie to false or true, an expression, or nobody yet. */
export type Holder = Owner | boolean | 'driven' | 'unplaced';

export interface Placement {
  /** For every input of the circuit. */
  places: Map<Lit, Holder>;
  /** The inputs that the policy names, as opposed to those that a default places. */
  named: Set<Lit>;
  /** The free variables that the policy makes inputs. */
  promoted: Set<Signal>;
  /** The registers whose start values the policy names. */
  picked: Set<Signal>;
  /** The inputs of the reset. Each has the place of a tie to its active value. */
  resets: Set<Lit>;
  /** For an input that H sets only while one of some conditions holds: those. */
  conditions: Map<Lit, string[]>;
  shares: Sharing[];
  drives: Drive[];
  /** For an input under `hold`: the conditions, one of which must hold. With none, it is always held. */
  holds: Map<Lit, string[]>;
  warnings: string[];
}

/** A secret in shares. Each list has an input for each of its bits. */
export interface Sharing {
  /** Such as `a0 ^ a1`. */
  name: string;
  /** The share that makes up the secret. It has H's place, and the others are random. */
  own: Lit[];
  others: Lit[][];
}

/** Some bits of a signal, their inputs, and the expression whose value they have. */
export interface Drive {
  selection: Selection;
  inputs: Lit[];
  text: string;
}

export const isInput = ({ kind }: Signal): boolean => kind === 'input' || kind === 'free';

export const sourcesOf = (signal: Signal): Lit[] => signal.sources ?? signal.bits;

export const sourcesAt = ({ signal, positions }: Selection): Lit[] => positions.map((i) => sourcesOf(signal)[i]);

/** Whether its bits are a code, and mean nothing apart. */
export const isCoded = ({ type }: Signal): boolean => type.kind === 'range' || type.kind === 'enum';

/** The literals whose start values stand for a register's. */
export const storedOf = (signal: Signal): Lit[] => signal.stored ?? signal.bits;

const describe = (place: Holder): string =>
  typeof place === 'boolean'
    ? `a tie to ${Number(place)}`
    : { high: 'H', low: 'L', random: 'random', driven: 'an expression', unplaced: '' }[place];

/** Gives each input of the circuit the place that the policy says. */
export function placeInputs(circuit: Circuit, policy: Policy, names: Names): Placement {
  const placement: Placement = {
    places: new Map(),
    named: new Set(),
    promoted: new Set(),
    picked: new Set(),
    resets: new Set(),
    conditions: new Map(),
    shares: [],
    drives: [],
    holds: new Map(),
    warnings: [],
  };
  const { places, promoted, warnings } = placement;
  const ports = new Set(circuit.inputs.filter(({ kind }) => kind === 'port').map(({ lit }) => lit));
  const latches = new Map(circuit.latches.map((latch) => [latch.lit, latch]));
  const isState = (signal: Signal): boolean => storedOf(signal).some((lit) => latches.has(lit & ~1));
  const readsPorts = ({ signal, positions }: Selection): boolean =>
    isInput(signal) || positions.every((position) => ports.has(signal.bits[position]));

  const put = (lit: Lit, place: Holder, name: string): void => {
    // L has such an input whenever H does not.
    if (place === 'low' && placement.conditions.has(lit)) return;
    const before = places.get(lit) ?? place;
    if (before !== place) {
      throw new InputError('policy', `"${name}" is given two owners: ${describe(before)} and ${describe(place)}.`);
    }
    places.set(lit, place);
    placement.named.add(lit);
  };

  const putInput = ({ signal, positions }: Selection, role: string, placeOf: (i: number) => Holder): void => {
    if (!readsPorts({ signal, positions })) {
      const hint =
        isState(signal) && !signal.withoutNext ? ' To let an agent pick its start value, list it under "initial".' : '';
      const why = signal.withoutNext?.whyNotFree ?? 'the model decides its value';
      throw new InputError('policy', `${role}: "${signal.name}" is not an input, as ${why}.${hint}`);
    }
    if (signal.kind === 'free') promoted.add(signal);
    const nameOf = (position: number): string =>
      signal.type.kind === 'word' ? nameOfBit(signal, position) : signal.name;
    positions.forEach((position, i) => put(sourcesOf(signal)[position], placeOf(i), nameOf(position)));
  };

  const putStart = ({ signal, positions }: Selection, role: string, owner: Owner): void => {
    let fixed = 0;
    for (const position of positions) {
      const bit = storedOf(signal)[position];
      const latch = latches.get(bit & ~1);
      if (latch?.pick !== undefined) put(latch.pick, owner, signal.name);
      else if ((latch?.start ?? bit) <= TRUE) fixed++;
      else {
        const why = latch
          ? 'the model derives its start value from others; name those instead'
          : 'it is not a register';
        throw new InputError('policy', `${role}: nobody can pick how "${signal.name}" starts, as ${why}.`);
      }
    }
    placement.picked.add(signal);
    const which = fixed < positions.length ? `${fixed} bits of ` : '';
    if (fixed > 0)
      warnings.push(`${role}: the model fixes the start value of ${which}"${signal.name}", so there is no choice.`);
  };

  const canBePicked = (signal: Signal): boolean =>
    storedOf(signal).some((lit) => latches.get(lit & ~1)?.pick !== undefined);
  const asInput = (key: string): Role => ({ key, suits: isInput, excuse: (signal) => signal.withoutNext?.whyNotFree });
  const asStart = (key: string): Role => ({
    key,
    forStarts: true,
    suits: canBePicked,
    excuse: (signal) => (signal.kind !== 'wire' && isState(signal) ? 'the model sets the start value' : undefined),
  });
  for (const owner of ['high', 'low'] as const) {
    const [inputs, initial] = [`${owner}.inputs`, `${owner}.initial`];
    const listed = selectConditionals(policy[owner]?.inputs, (name) => names.select([name], asInput(inputs)));
    for (const found of listed) putInput(found, inputs, () => owner);
    for (const [lit, texts] of conditionsOf(listed, sourcesAt)) placement.conditions.set(lit, texts);
    for (const found of names.select(policy[owner]?.initial, asStart(initial))) putStart(found, initial, owner);
  }
  const asRandom: Role = { key: 'random', forStarts: true, suits: (signal) => isInput(signal) || canBePicked(signal) };
  for (const found of names.select(policy.random, asRandom)) {
    if (readsPorts(found)) putInput(found, 'random', () => 'random');
    else putStart(found, 'random', 'random');
  }
  /** Shares and resets are negated bit by bit, which could leave a range or an enumeration. */
  const selectBits = (name: string, key: string): Selection[] => {
    const found = names.select([name], asInput(key));
    const coded = found.find(({ signal }) => isCoded(signal) && signal.bits.length > 1);
    if (coded) throw new InputError('policy', `${key}: "${coded.signal.name}" must be a boolean or a word.`);
    return found;
  };
  const sharedOut = new Set<Lit>();
  for (const list of policy.high?.shares ?? []) {
    const selections = list.map((name) => selectBits(name, 'high.shares'));
    const shares = selections.map((found) => found.flatMap(sourcesAt));
    const name = list.join(' ^ ');
    if (shares.some(({ length }) => length !== shares[0].length))
      throw new InputError('policy', `high.shares: the shares of ${name} differ in width.`);
    if (shares.flat().some((lit) => sharedOut.has(lit) || placement.conditions.has(lit) || !sharedOut.add(lit)))
      throw new InputError('policy', `high.shares: a share of ${name} is also another share, or has a condition.`);
    // Which share makes up the secret does not matter, so the policy may have said.
    const own =
      shares.find(([lit]) => places.get(lit) === 'high') ?? shares.findLast(([lit]) => !places.has(lit)) ?? shares[0];
    selections.forEach((found, i) =>
      found.forEach((each) => putInput(each, 'high.shares', () => (shares[i] === own ? 'high' : 'random'))),
    );
    placement.shares.push({ name, own, others: shares.filter((share) => share !== own) });
  }
  for (const [name, value] of Object.entries(policy.tie ?? {})) {
    for (const found of names.select([name], asInput('tie'))) {
      const bits = tiedBits(found, value, 'tie');
      putInput(found, 'tie', (i) => bits[i]);
    }
  }
  for (const [name, value] of Object.entries(policy.reset ?? {})) {
    for (const found of selectBits(name, 'reset')) {
      if (sourcesAt(found).some((lit) => places.has(lit) && !placement.resets.has(lit)))
        throw new InputError(
          'policy',
          `"${found.signal.name}" is given two owners: it is a reset, and is also placed.`,
        );
      const bits = tiedBits(found, value, 'reset');
      putInput(found, 'reset', (i) => bits[i]);
      for (const lit of sourcesAt(found)) placement.resets.add(lit);
    }
  }
  for (const [name, text] of Object.entries(policy.drive ?? {})) {
    for (const selection of names.select([name], asInput('drive'))) {
      const inputs = sourcesAt(selection);
      if (inputs.some((lit) => lit === circuit.clock))
        throw new InputError('policy', `drive: the clock "${selection.signal.name}" ticks once in every cycle.`);
      if (inputs.some((lit) => places.get(lit) === 'driven'))
        throw new InputError('policy', `drive: "${selection.signal.name}" is given two expressions.`);
      putInput(selection, 'drive', () => 'driven');
      placement.drives.push({ selection, inputs, text });
    }
  }
  const held = selectConditionals(policy.hold, (name) => names.select([name], asInput('hold')));
  const conditionsOfHeld = conditionsOf(held, sourcesAt);
  for (const found of held) {
    const refuse = (why: string): never => {
      throw new InputError('policy', `hold: "${found.signal.name}" cannot be held, as ${why}.`);
    };
    if (!readsPorts(found)) refuse('it is not an input');
    if (found.signal.kind === 'free' && !promoted.has(found.signal)) refuse('the policy does not name it as an input');
    for (const lit of sourcesAt(found)) {
      if (placement.resets.has(lit) || places.get(lit) === 'driven') refuse('the policy gives its value in each cycle');
      // A tie and the clock never change anyway.
      if (typeof places.get(lit) !== 'boolean' && lit !== circuit.clock)
        placement.holds.set(lit, conditionsOfHeld.get(lit) ?? []);
    }
  }
  if (policy.resetCycles !== undefined && placement.resets.size === 0)
    throw new InputError('policy', 'resetCycles: the policy has no reset. Name its input with --reset NAME=VALUE.');

  for (const signal of promoted) {
    if (!placement.picked.has(signal)) continue;
    throw new InputError('policy', `"${signal.name}" is named both as an input and as a start value.`);
  }
  placeTheRest(circuit, policy, placement);
  return placement;
}

function placeTheRest(circuit: Circuit, policy: Policy, { places, promoted }: Placement): void {
  const placeFor = (choice?: Owner | 'zero'): Holder => (choice === 'zero' ? false : (choice ?? 'unplaced'));
  const defaults: Record<InputKind, Holder> = {
    port: placeFor(policy.otherInputs),
    uninitialised: placeFor(policy.otherInitial),
    undefined: placeFor(policy.undefined),
    choice: 'random',
    start: 'random',
    // A treatment takes these over. Until then they are L's, which makes them no secret and no coin.
    read: 'low',
    link: 'low',
  };
  const asPorts = new Set([...promoted].flatMap(sourcesOf));
  for (const { lit, kind, blackBox } of circuit.inputs)
    if (!places.has(lit)) places.set(lit, blackBox ? 'unplaced' : defaults[asPorts.has(lit) ? 'port' : kind]);
}
