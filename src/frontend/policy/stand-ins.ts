// The names of a large memory's words. Most have no signal, and a stand-in such as `ram[0:1023]` takes their place. It
// serves to place their start values. For any other use, the circuit has to be built again with those words.
import { lookUp, range } from '../../base/lists.js';
import { FALSE, type Lit, TRUE } from '../../model/circuit/aig.js';
import type { Memory, Span } from '../../model/circuit/memory.js';
import type { Signal } from '../../model/circuit/signal.js';

/** A slice of up to this many words gets registers. A longer one gets a stand-in, where that will do. */
const FEW_WORDS = 32;

/** Only a pattern with digits between brackets or stars can tell one word from another. */
const SPELLS_INDEX = /[[*][\d-]+[\]*]/;

/** Thrown when a policy cannot be applied until the memory has these registers, and stand-ins that begin here. */
export class WordsNeeded extends Error {
  constructor(
    readonly memory: string,
    readonly registers: readonly Span[],
    readonly borders: readonly number[] = [],
  ) {
    super(`words of ${memory} are needed`);
  }
}

type StandsFor = NonNullable<Signal['standsFor']>;

const familyOf = (signal: Signal): Signal[] => [signal, ...(signal.parts ?? []).flatMap(familyOf)];

/**
 * Asks for the words that the design reads at a constant address. A wire such as `key = ram[5]` is then another name for
 * a register, as it is in a small memory, so a pattern among the start values does not pass over it.
 */
export function requireFixedWords(memories: readonly Memory[] = []): void {
  for (const { name, reads } of memories) {
    const words = reads
      .filter(({ index, enable }) => enable !== FALSE && index.every((lit) => lit <= TRUE))
      .map(({ index }) => index.reduceRight((sum, lit) => 2 * sum + lit, 0))
      .map((first) => ({ first, last: first }));
    if (words.length > 0) throw new WordsNeeded(name, words);
  }
}

export class StandIns {
  /** For each stand-in, and each of its parts: that stand-in. */
  private readonly owners = new Map<Signal, Signal>();
  private readonly byMemory = new Map<string, Signal[]>();

  /** @param named finds the signal of a word that is a register. */
  constructor(
    signals: readonly Signal[],
    private readonly named: (name: string) => Signal | undefined,
  ) {
    for (const signal of signals) {
      if (!signal.standsFor) continue;
      lookUp(this.byMemory, signal.standsFor.memory, () => []).push(signal);
      for (const each of familyOf(signal)) this.owners.set(each, signal);
    }
  }

  /** Asks for the words that a name such as `ram[3][7:0]` needs. Gives the signals of a slice that has stand-ins. */
  slice(name: string, forStarts = false): Signal[] | undefined {
    for (const [memory, standIns] of this.byMemory) {
      const found =
        name.startsWith(memory) && /^\[\s*(-?\d+)\s*(?::\s*(-?\d+)\s*)?\](.*)$/.exec(name.slice(memory.length));
      if (!found) continue;
      const spans = standIns.map((signal) => signal.standsFor as StandsFor);
      const [{ offset, size }] = spans;
      const [first, last] = [found[1], found[2] ?? found[1]].map((text) => Number(text) - offset).sort((a, b) => a - b);
      if (first < 0 || last >= size) continue;
      const words = range(last - first + 1).map((i) => this.named(`${memory}[${offset + first + i}]`));
      if (words.every(Boolean)) continue;
      if (words.length <= FEW_WORDS || !forStarts || found[3]) throw new WordsNeeded(memory, [{ first, last }]);
      const overlaps = (span: Span): boolean => span.first <= last && span.last >= first;
      if (spans.some((span) => overlaps(span) && (span.first < first || span.last > last)))
        throw new WordsNeeded(memory, [], [first, last + 1]);
      return [...standIns.filter((_, i) => overlaps(spans[i])), ...words.flatMap((word) => word ?? [])];
    }
    return undefined;
  }

  /** Asks for the words behind any stand-in among the signals, unless only their start values are meant. */
  allow(signals: readonly Signal[], forStarts = false): void {
    for (const signal of forStarts ? [] : signals) {
      const span = this.owners.get(signal)?.standsFor;
      if (span) throw new WordsNeeded(span.memory, [span]);
    }
  }

  /** What a pattern is matched against. A stand-in has an index that only `*` matches, as it stands for many. */
  spelling(signal: Signal, name: string, index: number | '?' = '?'): string {
    const owner = this.owners.get(signal);
    return owner ? `${owner.standsFor?.memory}[${index}]${name.slice(owner.name.length)}` : name;
  }

  /**
   * Asks for the words of which a pattern such as `ram[1*]` selects other bits than it does of their stand-in.
   *
   * @param isOpen is false for a stand-in whose words the pattern takes or leaves whole, whatever their index.
   * @param select gives the bits that the pattern selects of a stand-in, if it had this index.
   */
  match(
    pattern: string,
    isOpen: (standIn: Signal) => boolean,
    select: (standIn: Signal, index: number | '?') => Lit[],
  ): void {
    for (const [memory, standIns] of SPELLS_INDEX.test(pattern) ? this.byMemory : []) {
      const needed = standIns.filter(isOpen).flatMap((standIn) => {
        const { offset, first, last } = standIn.standsFor as StandsFor;
        const ofAll = select(standIn, '?').join();
        return range(last - first + 1)
          .map((i) => ({ first: first + i, last: first + i }))
          .filter(
            (word) =>
              select(standIn, offset + word.first).join() !== ofAll && !this.named(`${memory}[${offset + word.first}]`),
          );
      });
      if (needed.length > 0) throw new WordsNeeded(memory, needed);
    }
  }
}
