// The first release numbered all the dimensions of a Verilog type in one row: in `logic [1:0][7:0] key`, `key[1]` was a
// bit, and is now a byte. A policy that does not say `"version": 2` may have been written for either meaning.
import { InputError } from '../../base/errors.js';
import { lookUp } from '../../base/lists.js';
import { counted } from '../../base/words.js';
import type { Circuit } from '../../model/circuit/circuit.js';
import type { Signal } from '../../model/circuit/signal.js';
import type { Policy } from '../../model/policy.js';
import { Names, type Role, type Selection } from './names.js';

/** The keys that a policy had then. */
const OLD_KEYS = /^((high|low)\.(inputs|initial|observes)|random|tie)$/;

/** A word of an unpacked array with several dimensions. */
const GRID_WORD = /^(.*?)(?:\[-?\d+\]){2,}$/;

/** The signals as they were named then, each with today's. An array's words come by rising indices, as they did. */
function inOneRow(signals: readonly Signal[]): Map<Signal, Signal> {
  const rows = new Map<string, Signal[]>();
  const nameOf = (signal: Signal): string => {
    const array = GRID_WORD.exec(signal.name)?.[1];
    return array === undefined ? signal.name : `${array}[${lookUp(rows, array, () => []).push(signal) - 1}]`;
  };
  const rising = new Intl.Collator('en', { numeric: true }).compare;
  const [grids, others] = [true, false].map((wanted) => signals.filter(({ name }) => GRID_WORD.test(name) === wanted));
  const ordered = [...others, ...grids.sort((a, b) => rising(a.name, b.name))];
  return new Map(ordered.map((signal) => [{ ...signal, name: nameOf(signal), parts: undefined }, signal]));
}

const bitsOf = (found: readonly Selection[]): number[] =>
  found.flatMap(({ signal, positions }) => positions.map((position) => signal.bits[position])).sort((a, b) => a - b);

function unlessRefused(select: () => Selection[]): Selection[] | undefined {
  try {
    return select();
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** Gives an index today's meaning, or else the old one. */
class NamesOfEitherMeaning extends Names {
  private old?: { names: Names; today: Map<Signal, Signal> };

  constructor(private readonly circuit: Circuit) {
    super(circuit);
  }

  override select(names: readonly string[] | undefined, role: Role): Selection[] {
    return (names ?? []).flatMap((name) => {
      const old = name.includes('[') && OLD_KEYS.test(role.key) ? this.selectAsBefore(name, role) : undefined;
      if (!old) return super.select([name], role);
      const found = unlessRefused(() => super.select([name], role)) ?? old;
      const [now, before] = [found, old].map(bitsOf);
      if (now.join() !== before.join())
        this.doubts.add(
          `${role.key}: "${name}" counts along the first dimension of its type, and selects ${counted(now.length, 'bit')}. ` +
            `The first release of nondeduce counted along one row, and selected ${before.length === now.length ? 'others' : before.length}. ` +
            'If the policy has today\'s meaning, put "version": 2 in it, or give --policy-version 2.',
        );
      return found;
    });
  }

  private selectAsBefore(name: string, role: Role): Selection[] | undefined {
    if (!this.old) {
      const today = inOneRow(this.circuit.signals);
      this.old = { today, names: new Names({ signals: [...today.keys()] }) };
    }
    const { names, today } = this.old;
    return unlessRefused(() => names.select([name], role))?.map(({ signal, positions }) => ({
      signal: today.get(signal) as Signal,
      positions,
    }));
  }
}

/** The names of a circuit, as a policy of its version means them. Only slang's reading has several dimensions. */
export const namesFor = (circuit: Circuit, { version }: Policy): Names =>
  version !== 2 && circuit.provenance?.frontend === 'slang' ? new NamesOfEitherMeaning(circuit) : new Names(circuit);
