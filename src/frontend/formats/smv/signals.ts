import type { Fault } from '../../../model/circuit/signal.js';
import type { Signal, SignalType } from '../../../model/circuit/signal.js';
import { encode } from './codes.js';
import type { Failure } from './failures.js';
import { bitLength, type Domain, enumeration } from './flat.js';
import { greatest } from './integers.js';
import { ALLOCATION } from './limits.js';
import type { Type } from './types.js';
import type { Scalar, Value, Values } from './values.js';

/** A DEFINE that may be a symbolic constant or any of more integers than this has no signal. */
const MOST_LISTED = 4096n;

/** Past this many parts, the faults of a DEFINE are given as one: listing them along a chain would be quadratic. */
const MOST_PARTS = 16;

/** Maps each name to itself without quotes, unless that is another of the names. */
export function unquoted<Name extends string | number>(names: readonly Name[]): (Name | string)[] {
  if (!names.some((name) => typeof name === 'string' && name.includes('"'))) return [...names];
  const taken = new Set<Name | string>(names);
  return names.map((name) => {
    const bare = typeof name === 'string' ? name.replaceAll('"', '') : name;
    if (taken.has(bare)) return name;
    taken.add(bare);
    return bare;
  });
}

const signalTypes = new WeakMap<Domain, SignalType>();

export function signalType(domain: Domain): SignalType {
  if (domain.kind === 'word') return { kind: 'word', signed: domain.signed };
  if (domain.kind !== 'enum') return domain;
  const type = signalTypes.get(domain) ?? { kind: 'enum', values: unquoted(domain.values) };
  signalTypes.set(domain, type);
  return type;
}

/** The signal of a DEFINE, or one for each element if it is an array. `omit` is told of each that has none. */
export function defineSignals(
  values: Values,
  name: string,
  type: Type,
  value: Value,
  at: number,
  omit: (name: string, reason: string) => Signal[],
): Signal[] {
  values.logic.source.count('names after flattening', type.kind === 'array' ? type.length : 0, at);
  values.logic.source.spend(ALLOCATION + name.length, at);
  if (value.kind === 'list') {
    const element = type.kind === 'array' ? type.element : type;
    return value.items.flatMap((item, i) =>
      defineSignals(values, `${name}[${value.min + i}]`, element, values.after([value], item), at, omit),
    );
  }
  const shown = value.kind === 'scalar' ? showScalar(values, value) : { type: vectorType(type), bits: [...value.bits] };
  if (!shown) return omit(name, `it mixes symbolic constants with more than ${MOST_LISTED} integers`);
  values.logic.source.spend(2 * shown.bits.length, at);
  const signal: Signal = { name, kind: 'wire', type: shown.type, bits: shown.bits };
  if (value.failure) signal.faults = faultsOf(values, name, value.failure, at);
  return [signal];
}

const vectorType = (type: Type): SignalType => (type.kind === 'word' ? signalType(type) : { kind: 'boolean' });

function showScalar(values: Values, scalar: Scalar): Pick<Signal, 'type' | 'bits'> | undefined {
  const inDomain = (domain: Domain): Pick<Signal, 'type' | 'bits'> => ({
    type: signalType(domain),
    bits: [...encode(values, domain, scalar).bits],
  });
  if (scalar.code) return inDomain(scalar.code.domain);
  if (!scalar.number) return inDomain(enumeration([...scalar.symbols.keys()]));
  const { min, max } = scalar.number.value;
  const isSafe = [min, max, max - min].every((bound) => Number.isSafeInteger(Number(bound)));
  if (scalar.symbols.size > 0) {
    if (!isSafe || max - min >= MOST_LISTED) return undefined;
    const numbers = Array.from({ length: Number(max - min) + 1 }, (_, i) => Number(min) + i);
    return inDomain(enumeration([...scalar.symbols.keys(), ...numbers]));
  }
  if (isSafe) return inDomain({ kind: 'range', min: Number(min), max: Number(max) });
  const signed = min < 0n;
  const bits = values.integers.bitsFrom(scalar.number.value, 0n, bitLength(greatest(-min, max)) + Number(signed));
  return { type: { kind: 'word', signed }, bits: [...bits] };
}

function faultsOf({ failures }: Values, name: string, failure: Failure, at: number): Fault[] {
  const message = `"${name}" has no value: it rests on a division by zero, an uncovered case or a value out of range`;
  return failures.faults(failure, MOST_PARTS) ?? [failures.fault(failure.lit, message, at)];
}
