import { FALSE, type Lit, not, TRUE } from '../../../model/circuit/aig.js';
import { constantWord, type Word } from '../../../model/circuit/words.js';
import { type Domain, widthOf } from './flat.js';
import { exactly, type Integer } from './integers.js';
import { ALLOCATION } from './limits.js';
import type { Logic } from './logic.js';
import { as, number, type Scalar, type Value, type Values } from './values.js';

/** A value in the bits of a domain. They mean nothing unless it `fits`. */
export interface Code {
  bits: Word;
  fits: Lit;
}

type Enumeration = Extract<Domain, { kind: 'enum' }>;

/** The value that a variable's bits stand for. */
export function decode({ logic, integers }: Values, domain: Domain, bits: Word): Value {
  if (domain.kind === 'boolean') return { kind: 'vector', bits };
  if (domain.kind === 'word') return { kind: 'vector', bits, signed: domain.signed };
  if (domain.kind === 'range') return number(integers.make(BigInt(domain.min), BigInt(domain.max), () => bits));
  logic.spend(ALLOCATION * domain.values.length);
  const symbols = new Map<string, Lit>();
  const numbers: { when: Lit; value: Integer }[] = [];
  domain.values.forEach((value, position) => {
    const when = logic.all(bits.map((bit, i) => ((position >> i) & 1 ? bit : not(bit))));
    if (typeof value === 'string') symbols.set(value, when);
    else numbers.push({ when, value: exactly(BigInt(value)) });
  });
  const code = { domain, bits };
  if (numbers.length === 0) return { kind: 'scalar', symbols, code };
  const when = symbols.size === 0 ? TRUE : logic.any(numbers.map((option) => option.when));
  return { kind: 'scalar', number: { when, value: integers.select(numbers) }, symbols, code };
}

export function encode(values: Values, domain: Domain, value: Value): Code {
  if (domain.kind === 'boolean' || domain.kind === 'word') return { bits: as('vector', value).bits, fits: TRUE };
  const scalar = as('scalar', value);
  if (domain.kind === 'enum') return encodePosition(values, domain, scalar);
  const { logic, integers } = values;
  const { when, value: integer } = scalar.number ?? { when: FALSE, value: exactly(0n) };
  return {
    bits: integers.bitsFrom(integer, BigInt(domain.min), widthOf(domain)),
    fits: logic.and(when, integers.between(integer, BigInt(domain.min), BigInt(domain.max))),
  };
}

function encodePosition({ logic, integers }: Values, domain: Enumeration, scalar: Scalar): Code {
  if (scalar.code?.domain === domain) return { bits: scalar.code.bits, fits: TRUE };
  const bits = [...constantWord(0n, widthOf(domain))];
  const place = (value: string | number, when: Lit): void => {
    const position = domain.positions.get(value) ?? 0;
    for (let i = 0; i < bits.length; i++) bits[i] = logic.or(bits[i], (position >> i) & 1 ? when : FALSE);
  };
  let misfit = FALSE;
  for (const [name, when] of scalar.symbols) {
    if (domain.positions.has(name)) place(name, when);
    else misfit = logic.or(misfit, when);
  }
  if (scalar.number) {
    const { when, value } = scalar.number;
    const members = membersBetween(logic, domain, value.min, value.max);
    const matches = members.map((member) => integers.equal(value, exactly(BigInt(member))));
    members.forEach((member, i) => place(member, logic.and(when, matches[i])));
    const isCovered = BigInt(members.length) > value.max - value.min;
    if (!isCovered) misfit = logic.or(misfit, logic.and(when, not(logic.any(matches))));
  }
  return { bits, fits: not(misfit) };
}

function membersBetween(logic: Logic, domain: Enumeration, min: bigint, max: bigint): number[] {
  if (min === max) return domain.positions.has(Number(min)) ? [Number(min)] : [];
  logic.spend(domain.values.length);
  return domain.values.filter((value): value is number => typeof value === 'number' && min <= value && value <= max);
}

/** Whether every integer from `min` to `max` is in the domain. */
export function covers({ logic }: Values, domain: Domain, min: bigint, max: bigint): boolean {
  if (domain.kind !== 'enum') return domain.kind === 'range' && domain.min <= min && max <= domain.max;
  return BigInt(membersBetween(logic, domain, min, max).length) > max - min;
}

/** A domain as a declaration would give it, shortened. */
export function describeDomain(domain: Domain): string {
  if (domain.kind === 'range') return `${domain.min}..${domain.max}`;
  if (domain.kind !== 'enum') return domain.kind;
  return `{${domain.values.slice(0, 8).join(', ')}${domain.values.length > 8 ? ', ...' : ''}}`;
}
