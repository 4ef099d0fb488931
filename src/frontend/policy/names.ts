import { InputError } from '../../base/errors.js';
import { lookUp, range } from '../../base/lists.js';
import { suggest } from '../../base/suggest.js';
import { listQuoted } from '../../base/words.js';
import type { Lit } from '../../model/circuit/aig.js';
import type { Circuit } from '../../model/circuit/circuit.js';
import { indexOfBit, nameOfBit, type Signal } from '../../model/circuit/signal.js';
import { StandIns } from './stand-ins.js';

/** Some of a signal's bits, by their positions in it. */
export interface Selection {
  signal: Signal;
  positions: number[];
}

const whole = (signal: Signal): Selection => ({ signal, positions: range(signal.bits.length) });

/** The members and elements of a signal, at any depth. */
const partsWithin = ({ parts = [] }: Signal): Signal[] => parts.flatMap((part) => [part, ...partsWithin(part)]);

/** The indices that follow an array's name in the name of an element. */
const indicesIn = (element: string, array: string): number[] =>
  element
    .slice(array.length + 1, -1)
    .split('][')
    .map(Number);

/** Whether `text` matches a pattern in which `*` stands for anything. Unlike a regular expression, it cannot stall. */
function matches(pattern: string, text: string): boolean {
  if (!text.startsWith(pattern.slice(0, pattern.indexOf('*')))) return false;
  const parts = pattern.split('*');
  const last = parts[parts.length - 1];
  let at = parts[0].length;
  for (const part of parts.slice(1, -1)) {
    const found = text.indexOf(part, at);
    if (found < 0) return false;
    at = found + part.length;
  }
  return text.endsWith(last) && text.length - last.length >= at;
}

/** Whether it is a whole bus that lacks some indices, as when an AIGER file has other symbols for those bits. */
function hasGaps({ signal, positions }: Selection): boolean {
  const last = signal.bits.length - 1;
  return positions.length > last && last > 0 && Math.abs(indexOfBit(signal, last) - indexOfBit(signal, 0)) > last;
}

/** The name of an array's element, then those of the arrays around it: `a[1][2]`, `a[1]`, `a`. */
function lineageOf(name: string): string[] {
  const names = [name];
  while (name.endsWith(']') && name.includes('[')) names.push((name = name.slice(0, name.lastIndexOf('['))));
  return names;
}

/** A place in the policy where names stand. */
export interface Role {
  /** Such as `high.inputs`. */
  key: string;
  /** Which signals a pattern may match, and which to suggest. */
  suits: (signal: Signal) => boolean;
  /** For one that does not suit: why not, as a clause, if the user may have meant it all the same. */
  excuse?: (signal: Signal) => string | undefined;
  /** Set if a register stands for its start value. */
  forStarts?: boolean;
  /** Names with no signal that the user may mean. */
  absent?: Circuit['unobservable'];
}

function refuseAbsent(name: string, { key, absent = [] }: Role): void {
  const found = absent.find((item) => lineageOf(item.name).includes(name));
  if (found) throw new InputError('policy', `${key}: "${found.name}" cannot be observed, as ${found.reason}.`);
}

/** Finds the bits that a policy's names stand for. */
export class Names {
  /** Each says that a name selects less than it may seem to. */
  readonly warnings = new Set<string>();
  /** Each says that a name may be meant otherwise, which matters only if there is no leak. */
  readonly doubts = new Set<string>();
  private readonly signals: readonly Signal[];
  private readonly flattened: readonly string[];
  private readonly byName = new Map<string, Signal>();
  private readonly bits = new Map<string, Selection>();
  /** An array's elements, such as `a[0]` and `a[1][2]`, under the array's name. */
  private readonly elements = new Map<string, Signal[]>();
  private readonly standIns: StandIns;

  constructor({ signals, flattened = [] }: Pick<Circuit, 'signals' | 'flattened'>) {
    this.signals = signals;
    this.flattened = flattened;
    this.standIns = new StandIns(signals, (name) => this.byName.get(name));
    for (const signal of signals) for (const alias of signal.aliases ?? []) this.byName.set(alias, signal);
    for (const part of signals.flatMap(partsWithin)) this.byName.set(part.name, part);
    for (const signal of signals) {
      this.byName.set(signal.name, signal);
      for (const { name, position } of signal.bitAliases ?? []) this.bits.set(name, { signal, positions: [position] });
      for (const array of lineageOf(signal.name).slice(1)) lookUp(this.elements, array, () => []).push(signal);
    }
  }

  select(names: readonly string[] | undefined, role: Role): Selection[] {
    return (names ?? []).flatMap((name) => {
      refuseAbsent(name, role);
      const found =
        this.standIns.slice(name, role.forStarts)?.map(whole) ??
        this.exactly(name) ??
        (name.includes('*') ? this.byPattern(name, role) : this.bySlice(name, role));
      this.standIns.allow(
        found.map(({ signal }) => signal),
        role.forStarts,
      );
      if (found.length === 0) {
        const known = this.signals.filter(role.suits).map((signal) => signal.name);
        const message = `${role.key}: "${name}" matches no signal that can stand there.${suggest(name, known)}`;
        throw new InputError('policy', [message, ...this.warnings].join('\n'));
      }
      this.warnOfFlattening(name, role);
      for (const { signal } of found.filter(hasGaps))
        this.warnings.add(`${role.key}: "${signal.name}" has gaps: the file gives that name to only some of its bits.`);
      return found;
    });
  }

  /** What a name that is no pattern stands for, if anything, with an array's lowest index first. */
  find(name: string, role: Role): Selection[] {
    refuseAbsent(name, role);
    this.warnOfFlattening(name, role);
    const byIndex = (a: Selection, b: Selection): number => {
      const [first, second] = [a, b].map(({ signal }) => indicesIn(signal.name, name));
      return first.map((index, i) => index - second[i]).find(Boolean) ?? 0;
    };
    this.standIns.slice(name);
    const found = this.exactly(name)?.sort(byIndex) ?? this.bySlice(name, role);
    this.standIns.allow(found.map(({ signal }) => signal));
    return found;
  }

  /** The indices of an array's elements, least significant first; none if it is no array. */
  indicesOf(array: string): number[] {
    this.standIns.slice(array);
    this.standIns.allow(this.elements.get(array) ?? []);
    const indicesOf = (elements: Signal[] = []): number[] => [
      ...new Set(elements.map(({ name }) => indicesIn(name, array)[0]).filter(Number.isInteger)),
    ];
    const packed = this.byName.get(array)?.parts?.filter(({ name }) => name.startsWith(`${array}[`));
    return packed?.length ? indicesOf(packed) : indicesOf(this.elements.get(array)).sort((a, b) => a - b);
  }

  private exactly(name: string): Selection[] | undefined {
    const found = [this.byName.get(name) ?? [], this.elements.get(name) ?? []].flat();
    const bit = this.bits.get(name);
    return found.length > 0 ? found.map(whole) : bit && [bit];
  }

  private byPattern(pattern: string, { key, suits, excuse, absent = [] }: Role): Selection[] {
    const covers = (name: string): boolean => lineageOf(name).some((each) => matches(pattern, each));
    const skipped = new Map<string, string[]>();
    const skip = (name: string, reason?: string): unknown => reason && lookUp(skipped, reason, () => []).push(name);
    const positionsIn = (signal: Signal, index?: number | '?'): number[] => {
      const spelt = (name: string): string => this.standIns.spelling(signal, name, index);
      if (covers(spelt(signal.name))) return whole(signal).positions;
      if (signal.type.kind !== 'word' || !pattern.endsWith(']')) return [];
      return whole(signal).positions.filter((position) => matches(pattern, spelt(nameOfBit(signal, position))));
    };
    const bitsIn = (signal: Signal, index: number | '?'): Lit[] => {
      const own = positionsIn(signal, index).map((position) => signal.bits[position]);
      return own.length > 0 ? own : (signal.parts ?? []).flatMap((part) => bitsIn(part, index));
    };
    const isOpen = (standIn: Signal): boolean =>
      suits(standIn) && !covers(this.standIns.spelling(standIn, standIn.name));
    this.standIns.match(pattern, isOpen, bitsIn);
    const matching = (signal: Signal): Selection[] => {
      const { name, aliases = [], bitAliases = [], parts = [] } = signal;
      const positions = positionsIn(signal);
      if (positions.length > 0 && suits(signal)) return [{ signal, positions }];
      if (positions.length > 0) skip(name, excuse?.(signal));
      else if (pattern[0] !== '*' && suits(signal) && [...aliases, ...bitAliases.map((bit) => bit.name)].some(covers))
        skip(name, 'a pattern does not match the position of a signal that has a symbol');
      return positions.length > 0 ? [] : parts.flatMap(matching);
    };
    const found = this.signals.flatMap(matching);
    for (const { name, reason } of absent) if (covers(name)) skip(name, reason);
    for (const [reason, names] of skipped)
      this.warnings.add(`${key}: "${pattern}" leaves out ${listQuoted(names)}, as ${reason}.`);
    return found;
  }

  private warnOfFlattening(name: string, { key }: Role): void {
    const indexed = name.endsWith('[*]') ? [] : lineageOf(name).slice(1);
    const isIndexed = (row: string): boolean =>
      indexed.some((base) => base === row || (base.includes('*') && matches(base, row)));
    const rows = this.flattened.filter(isIndexed);
    if (rows.length === 0) return;
    this.warnings.add(
      `${key}: in "${name}", an index counts along all of ${listQuoted(rows)} as one row, ` +
        'not along a dimension of its type. Check that it selects what you mean.',
    );
  }

  private bySlice(name: string, role: Role): Selection[] {
    const slice = /\[\s*(-?\d+)\s*(?::\s*(-?\d+)\s*)?\]$/.exec(name);
    if (!slice) return [];
    const base = name.slice(0, slice.index);
    const [from, to] = [Number(slice[1]), Number(slice[2] ?? slice[1])].sort((a, b) => a - b);
    const signal = this.byName.get(base);
    const lacking = (index: number): InputError =>
      new InputError('policy', `${role.key}: "${base}" has no index ${index}.`);
    const isPacked = [from, to].every((index) => signal?.parts && this.byName.has(`${base}[${index}]`));
    if (signal?.type.kind === 'word' && !isPacked) {
      const positions = new Map(whole(signal).positions.map((position) => [indexOfBit(signal, position), position]));
      const chosen: number[] = [];
      for (let index = from; index <= to; index++) {
        const position = positions.get(index);
        if (position === undefined) throw lacking(index);
        chosen.push(position);
      }
      return [{ signal, positions: chosen.sort((a, b) => a - b) }];
    }
    if (!isPacked && !this.elements.has(base)) return [];
    const chosen: Selection[][] = [];
    for (let index = from; index <= to; index++) {
      refuseAbsent(`${base}[${index}]`, role);
      const element = this.exactly(`${base}[${index}]`);
      if (!element) throw lacking(index);
      chosen.push(element);
    }
    return chosen.flat();
  }
}

/** Splits a selection into runs of neighbouring bits, each named as a policy would name it. */
export function slicesOf({ signal, positions }: Selection): (Selection & { name: string })[] {
  if (positions.length === signal.bits.length) return [{ signal, positions, name: signal.name }];
  const runs: number[][] = [];
  positions.forEach((position, i) => {
    const follows = i > 0 && Math.abs(indexOfBit(signal, position) - indexOfBit(signal, positions[i - 1])) === 1;
    if (follows) runs[runs.length - 1].push(position);
    else runs.push([position]);
  });
  return runs.map((run) => {
    const ends = [run[run.length - 1], run[0]].map((position) => indexOfBit(signal, position));
    return { signal, positions: run, name: `${signal.name}[${[...new Set(ends)].join(':')}]` };
  });
}
