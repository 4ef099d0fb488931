import { InputError } from '../base/errors.js';
import { lookUp, range } from '../base/lists.js';
import { suggest } from '../base/suggest.js';
import { indexOfBit, nameOfBit, type Signal } from '../model/signal.js';

/** Some of a signal's bits, by their positions in it. */
export interface Selection {
  signal: Signal;
  positions: number[];
}

const whole = (signal: Signal): Selection => ({ signal, positions: range(signal.bits.length) });

/** Whether `text` matches a pattern in which `*` stands for anything. Unlike a regular expression, it cannot stall. */
function matches(pattern: string, text: string): boolean {
  const parts = pattern.split('*');
  const last = parts[parts.length - 1];
  let at = parts[0].length;
  for (const part of parts.slice(1, -1)) {
    const found = text.indexOf(part, at);
    if (found < 0) return false;
    at = found + part.length;
  }
  return text.startsWith(parts[0]) && text.endsWith(last) && text.length - last.length >= at;
}

/** Finds the bits that a policy's names stand for. */
export class Names {
  private readonly byName = new Map<string, Signal>();
  private readonly bits = new Map<string, Selection>();
  /** An array's elements, such as `a[0]` and `a[1][2]`, under the array's name. */
  private readonly elements = new Map<string, Signal[]>();

  constructor(private readonly signals: readonly Signal[]) {
    for (const signal of signals) for (const alias of signal.aliases ?? []) this.byName.set(alias, signal);
    for (const signal of signals) {
      this.byName.set(signal.name, signal);
      for (const { name, position } of signal.bitAliases ?? []) this.bits.set(name, { signal, positions: [position] });
      for (let name = signal.name; name.endsWith(']') && name.includes('[');) {
        name = name.slice(0, name.lastIndexOf('['));
        lookUp(this.elements, name, () => []).push(signal);
      }
    }
  }

  /**
   * @param role is where the name stands in the policy, for an error.
   * @param suits says which signals a pattern may match, and which to suggest.
   */
  select(name: string, role: string, suits: (signal: Signal) => boolean): Selection[] {
    const found = this.exactly(name) ?? (name.includes('*') ? this.byPattern(name, suits) : this.bySlice(name, role));
    if (found.length > 0) return found;
    const known = this.signals.filter(suits).map((signal) => signal.name);
    throw new InputError('policy', `${role}: "${name}" matches no signal that can stand there.${suggest(name, known)}`);
  }

  private exactly(name: string): Selection[] | undefined {
    const found = [this.byName.get(name) ?? [], this.elements.get(name) ?? []].flat();
    const bit = this.bits.get(name);
    return found.length > 0 ? found.map(whole) : bit && [bit];
  }

  private byPattern(pattern: string, suits: (signal: Signal) => boolean): Selection[] {
    return this.signals.filter(suits).flatMap((signal) => {
      const stem = signal.name.replace(/(\[-?\d+\])+$/, '');
      if (matches(pattern, signal.name) || matches(pattern, stem)) return [whole(signal)];
      if (signal.type.kind !== 'word' || !pattern.endsWith(']')) return [];
      const positions = whole(signal).positions.filter((position) => matches(pattern, nameOfBit(signal, position)));
      return positions.length > 0 ? [{ signal, positions }] : [];
    });
  }

  private bySlice(name: string, role: string): Selection[] {
    const slice = /\[\s*(-?\d+)\s*(?::\s*(-?\d+)\s*)?\]$/.exec(name);
    if (!slice) return [];
    const base = name.slice(0, slice.index);
    const [from, to] = [Number(slice[1]), Number(slice[2] ?? slice[1])].sort((a, b) => a - b);
    const signal = this.byName.get(base);
    const lacking = (index: number): InputError =>
      new InputError('policy', `${role}: "${base}" has no index ${index}.`);
    if (signal?.type.kind === 'word') {
      const positions = new Map(whole(signal).positions.map((position) => [indexOfBit(signal, position), position]));
      const chosen: number[] = [];
      for (let index = from; index <= to; index++) {
        const position = positions.get(index);
        if (position === undefined) throw lacking(index);
        chosen.push(position);
      }
      return [{ signal, positions: chosen.sort((a, b) => a - b) }];
    }
    if (!this.elements.has(base)) return [];
    const chosen: Selection[][] = [];
    for (let index = from; index <= to; index++) {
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
