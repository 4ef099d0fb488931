// What each agent observes, as ports of the system.
import { lookUp, range } from '../../base/lists.js';
import { type Aig, type Lit, TRUE } from '../../model/circuit/aig.js';
import type { Circuit } from '../../model/circuit/circuit.js';
import { nameOfBit, type Signal } from '../../model/circuit/signal.js';
import type { Bit, Port } from '../../model/circuit/system.js';
import type { Policy } from '../../model/policy.js';
import { type ConditionalSelection, conditionsOf, groupByConditions, selectConditionals } from './conditions.js';
import type { Environment } from './environment.js';
import type { Names, Role, Selection } from './names.js';
import { type Placement, sourcesOf } from './placement.js';
import { mergeSelections, portOf, wordPort } from './ports.js';

/** A pattern matches no input, or `*` would show L the secrets themselves. */
function observer({ unobservable, clock }: Circuit, { places }: Placement, agent: 'high' | 'low'): Role {
  const isKnown = (lit: Lit): boolean =>
    lit === clock || places.get(lit) === agent || typeof places.get(lit) === 'boolean';
  return {
    key: `${agent}.observes`,
    suits: ({ kind }) => kind !== 'input',
    excuse: (signal) => (sourcesOf(signal).every(isKnown) ? undefined : 'an input is observed only by its own name'),
    absent: unobservable,
  };
}

/** What an agent observes. A definition stands there as a signal with no bits. */
export function selectObserved(
  circuit: Circuit,
  policy: Policy,
  placement: Placement,
  names: Names,
  agent: 'high' | 'low',
): ConditionalSelection[] {
  const role = observer(circuit, placement, agent);
  const definitions = new Map(
    Object.keys(policy.define ?? {}).map((name): [string, Signal] => [name, { ...wordPort(name, []), kind: 'wire' }]),
  );
  return selectConditionals(policy[agent]?.observes, (name) => {
    const signal = definitions.get(name);
    return signal ? [{ signal, positions: [] }] : names.select([name], role);
  });
}

/** A signal with a condition is 0 while that is false, and the condition is a port too. */
export function observedPorts(selected: readonly ConditionalSelection[], environment: Environment): Port[] {
  const { composer, expressions } = environment;
  const inSystem = new Map<Signal, Signal>();
  const list = selected.map(({ signal: original, positions, when }) => {
    const text = expressions.definitions.get(original.name);
    const signal = lookUp(inSystem, original, () => ({
      ...original,
      bits: text === undefined ? original.bits.map(composer.copy) : [...expressions.word(original.name, 'define')],
    }));
    return { signal, when, positions: text === undefined ? positions : range(signal.bits.length) };
  });
  const keyOf = ({ name }: Signal, position: number): string => `${position} ${name}`;
  const conditions = conditionsOf(list, ({ signal, positions }: Selection) =>
    positions.map((position) => keyOf(signal, position)),
  );
  const groups = groupByConditions(list, (signal, position) => conditions.get(keyOf(signal, position)));

  // A bit of the bus `a` and a signal that is called `a[0]` would have one name.
  const taken = new Set<string>();
  const unique = (name: string): string => (taken.has(name) ? unique(`${name}'`) : (taken.add(name), name));
  const portsOf = (selections: Selection[]): Port[] =>
    mergeSelections(selections).map((slice) => ({
      ...portOf(slice, (lit) => lit),
      seenAs: slice.positions.map((position) => unique(nameOfBit(slice.signal, position))),
    }));
  const ports = portsOf(groups.find(({ texts }) => texts.length === 0)?.selections ?? []);

  const plainly = new Map(observedBits(ports).map(({ lit, name }) => [lit, name]));
  const show = (text: string): string => {
    const lit = environment.anyOf([text]);
    return lookUp(plainly, lit, () => {
      const name = list.some(({ signal }) => signal.name === text) ? `(${text})` : text;
      ports.push({ ...wordPort(name, [lit]), seenAs: [unique(name)] });
      return observedBits(ports.slice(-1))[0].name;
    });
  };
  for (const { texts, selections } of groups.filter(({ texts }) => texts.length > 0)) {
    const seenWith = texts.map(show);
    ports.push(
      ...portsOf(selections).map((port) => ({ ...onlyWhile(composer.aig, environment.anyOf(texts), port), seenWith })),
    );
  }
  return ports;
}

export function onlyWhile(aig: Aig, condition: Lit, port: Port): Port {
  if (condition === TRUE) return port;
  return {
    ...port,
    shows: port.shows ?? port.bits,
    bits: port.bits.map((bit) => aig.and(condition, bit)),
    when: aig.and(condition, port.when ?? TRUE),
  };
}

export const observedBits = (ports: readonly Port[]): Bit[] =>
  ports.flatMap(({ bits, seenAs = [] }) => bits.map((lit, i) => ({ lit, name: seenAs[i] })));

/** The bits of a word are seen one by one. Those of a range or an enumeration mean nothing apart. */
export function seenTogether(port: Port): Bit[][] {
  const bits = observedBits([port]);
  return port.type.kind === 'word' ? bits.map((bit) => [bit]) : [bits];
}

/** Marks a port of H as early or not, and splits it into bits if it is some of each. */
export function byTiming(port: Port, earlyBits: ReadonlySet<string>): Port[] {
  const names = port.seenAs ?? [];
  const early = names.map((name) => earlyBits.has(name));
  if (early.every((each) => each === early[0])) return [{ ...port, early: early[0] }];
  return names.map((name, i) => ({
    ...port,
    ...wordPort(name, [port.bits[i]]),
    shows: port.shows?.slice(i, i + 1),
    seenAs: [name],
    early: early[i],
  }));
}
