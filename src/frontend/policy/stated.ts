// What a policy says, with its patterns and defaults worked out, for the report on a pass.
import type { Lit } from '../../model/circuit/aig.js';
import type { Circuit } from '../../model/circuit/circuit.js';
import { decode, type Signal, withoutIndex } from '../../model/circuit/signal.js';
import type { BlackBox, Stated } from '../../model/circuit/system.js';
import type { Binding } from './binding.js';
import { type ConditionalSelection, groupByConditions } from './conditions.js';
import { type Selection, slicesOf } from './names.js';
import { isInput, type Placement, sourcesAt, sourcesOf } from './placement.js';
import { mergeSelections, portOf } from './ports.js';

const withCondition = (name: string, texts: readonly string[]): string =>
  texts.length > 0 ? `${name} when ${[...new Set(texts)].join(' or when ')}` : name;

export function statedIn({ circuit, policy, placement, seen }: Binding): Stated {
  const { places, named, resets, conditions, holds, drives } = placement;
  // A signal that is cut in part is no input, and yet has some.
  const isPartlyCut = ({ name }: Signal): boolean =>
    (circuit.cuts ?? []).some((cut) => cut.startsWith(`${name}[`) || cut.startsWith(`${name}.`));
  const placeable = circuit.signals.filter((signal) => isInput(signal) || isPartlyCut(signal));
  const inputs = (has: (lit: Lit) => boolean): Selection[] =>
    placeable.map((signal) => ({
      signal,
      positions: sourcesOf(signal).flatMap((lit, position) => (has(lit) ? [position] : [])),
    }));
  const values = (selections: Selection[]): string[] =>
    mergeSelections(selections).map((slice) => {
      const digits = sourcesAt(slice).map((lit) => Number(places.get(lit)));
      const { type } = portOf(slice, (lit) => lit);
      return `${slice.name} = ${decode(type, digits.length, BigInt(`0b${digits.reverse().join('')}`))}`;
    });
  const conditional = (textsOf: ReadonlyMap<Lit, string[]>): string[] =>
    groupByConditions(
      inputs((lit) => textsOf.has(lit)),
      (signal, position) => textsOf.get(sourcesOf(signal)[position]),
    ).flatMap(({ texts, selections }) => mergeSelections(selections).map(({ name }) => withCondition(name, texts)));
  const observed = (agent: string, list: readonly ConditionalSelection[]): string[] =>
    list.flatMap(({ when, ...found }) =>
      when === undefined ? [] : slicesOf(found).map(({ name }) => `${agent} sees ${withCondition(name, [when])}`),
    );
  const isZero = (lit?: Lit): boolean => lit !== undefined && places.get(lit) === false;
  const unknowns = circuit.inputs.filter(({ lit, kind }) => kind === 'undefined' && isZero(lit));
  const unset = policy.otherInitial === 'zero' ? circuit.latches.filter(({ pick }) => isZero(pick)) : [];
  return {
    resets: values(inputs((lit) => resets.has(lit))),
    ties: values(inputs((lit) => typeof places.get(lit) === 'boolean' && named.has(lit) && !resets.has(lit))),
    drives: drives.flatMap(({ selection, text }) => slicesOf(selection).map(({ name }) => `${name} = ${text}`)),
    holds: conditional(holds),
    conditions: [
      ...conditional(conditions).map((text) => `H sets ${text}`),
      ...observed('H', seen.high),
      ...observed('L', seen.low),
    ],
    cuts: circuit.cuts ?? [],
    zeroLatches: unset.map(({ name }) => name),
    zeroUnknowns: [...new Set(unknowns.map(({ name }) => withoutIndex(name)))],
  };
}

/** A black box has no signals but its ports, so those are all that have its instance's path. */
export function blackBoxesOf({ signals, inputs }: Circuit, { places }: Placement): BlackBox[] {
  const boxed = new Set(inputs.filter(({ blackBox }) => blackBox).map(({ lit }) => lit));
  const outputs = signals.filter(({ kind, bits }) => kind === 'input' && bits.some((lit) => boxed.has(lit)));
  const isPublic = (lit: Lit): boolean => !['high', 'driven', 'unplaced'].includes(String(places.get(lit)));
  return [...new Set(outputs.map(({ name }) => name.slice(0, name.lastIndexOf('.'))))].map((instance) => {
    const isOwn = ({ name }: { name: string }): boolean => name.startsWith(`${instance}.`);
    return {
      instance,
      inputs: signals.filter((signal) => signal.kind !== 'input' && isOwn(signal)).map(({ name }) => name),
      publicOutputs: outputs.filter((signal) => isOwn(signal) && signal.bits.some(isPublic)).map(({ name }) => name),
    };
  });
}
