import { lookUp } from '../../../base/lists.js';
import { listSome } from '../../../base/words.js';
import { not, type Lit } from '../../../model/circuit/aig.js';
import { indexOfBit, nameOfBit, type Signal } from '../../../model/circuit/signal.js';
import { quote } from '../text.js';

/** An input, latch, output or bad-state property. */
export interface Entry {
  /** Such as `l3`. */
  position: string;
  lit: Lit;
  symbol?: string;
}

/** One name that the symbol table gives to a bit. */
interface Claim {
  entry: Entry;
  lit: Lit;
  name: string;
  /** The name without its last index. */
  bus: string;
  index?: number;
}

export interface Naming {
  signals: Signal[];
  /** A name for each entry, unique among those of its section. */
  names: Map<Entry, string>;
  warnings: string[];
}

const SECTION_NAMES: Record<string, string> = { i: 'input', l: 'latch', o: 'output', b: 'bad' };
const sectionOf = ({ entry }: Claim): string => entry.position[0];

function claimsOf(entry: Entry): Claim[] {
  const symbol = entry.symbol ?? entry.position;
  // Yosys lists every wire that a latch drives, with "!" before those that hold its negation.
  const isLatch = entry.position[0] === 'l';
  return (isLatch ? symbol.split(/\s+/) : [symbol]).map((word) => {
    const inverted = isLatch && /^!./.test(word);
    const name = inverted ? word.slice(1) : word;
    const lit = inverted ? not(entry.lit) : entry.lit;
    const indexed = /(?<=.)\[(0|-?[1-9]\d{0,8})\]$/.exec(name);
    return { entry, lit, name, bus: name.slice(0, indexed?.index), index: indexed ? Number(indexed[1]) : undefined };
  });
}

function groupBy<T>(items: T[], keyOf: (item: T) => string): Map<string, T[]> {
  const groups = new Map<string, T[]>();
  for (const item of items) lookUp(groups, keyOf(item), () => []).push(item);
  return groups;
}

/** Whether the claims describe one signal: no index means two bits, and either all its bits are inputs or none. */
function agree(claims: Claim[]): boolean {
  const bits = new Map(claims.map(({ index, lit }) => [index, lit]));
  const inputs = new Set(claims.filter((claim) => sectionOf(claim) === 'i').map(({ index }) => index));
  return (
    claims.every(({ index, lit }) => bits.get(index) === lit) &&
    (bits.size === 1 || !bits.has(undefined)) &&
    (inputs.size === 0 || inputs.size === bits.size)
  );
}

function signalOf(name: string, claims: Claim[]): Signal {
  const bits = new Map(claims.map(({ index, lit }) => [index ?? 0, lit]));
  const indices = [...bits.keys()].sort((a, b) => a - b);
  const sections = new Set(claims.map(sectionOf));
  return {
    name,
    kind: sections.has('i') ? 'input' : sections.has('o') || sections.has('b') ? 'output' : 'register',
    type: { kind: 'word', signed: false, ...(indices.some((index, position) => index !== position) && { indices }) },
    bits: indices.map((index) => bits.get(index) as Lit),
  };
}

/**
 * The claims that make up each signal, by its name. Where different signals share a name, none keeps it: a policy that
 * used it would place or observe only one of them.
 */
function groupClaims(claims: Claim[], warnings: string[]): Map<string, Claim[]> {
  const buses = groupBy(claims, ({ bus }) => bus);
  const bitNames = new Set(claims.filter(({ index }) => index !== undefined).map(({ name }) => name));
  const groups = new Map<string, Claim[]>();
  const renamed: string[] = [];
  const rename = (wanted: string, group: Claim[]): void => {
    let name = wanted;
    for (let copy = 2; buses.has(name) || groups.has(name); copy++) name = `${wanted}@${copy}`;
    groups.set(name, group);
    renamed.push(quote(name));
  };
  for (const [bus, group] of buses) {
    if (agree(group) && !bitNames.has(bus)) {
      groups.set(bus, group);
      continue;
    }
    for (const [section, part] of groupBy(group, sectionOf)) {
      if (agree(part)) rename(`${bus}@${SECTION_NAMES[section]}`, part);
      else {
        const singles = groupBy(
          part,
          ({ name, entry, lit }) => `${name}@${lit === entry.lit ? '' : '!'}${entry.position}`,
        );
        for (const [name, [claim]] of singles) rename(name, [{ ...claim, index: undefined }]);
      }
    }
  }
  if (renamed.length > 0) warnings.push(`Different signals share a name, and are told apart as ${listSome(renamed)}.`);
  return groups;
}

/** Groups the symbols into buses, and lets every entry answer to its position as well. */
export function nameEntries(entries: Entry[]): Naming {
  const naming: Naming = { signals: [], names: new Map(), warnings: [] };
  const groups = groupClaims(entries.flatMap(claimsOf), naming.warnings);
  const unnamed = new Set(entries);
  for (const [name, claims] of groups) {
    const signal = signalOf(name, claims);
    naming.signals.push(signal);
    const positions = new Map(signal.bits.map((_, position) => [indexOfBit(signal, position), position]));
    for (const { entry, lit, index } of claims) {
      if (!unnamed.delete(entry)) continue;
      const position = positions.get(index ?? 0) as number;
      const bit = nameOfBit(signal, position);
      naming.names.set(entry, lit === entry.lit ? bit : `!${bit}`);
      // A symbol that reads like a position keeps its meaning.
      if (groups.has(entry.position)) continue;
      if (signal.bits.length === 1) (signal.aliases ??= []).push(entry.position);
      else (signal.bitAliases ??= []).push({ name: entry.position, position });
    }
  }
  return naming;
}
