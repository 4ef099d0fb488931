// What the netlist does not record of a declaration, read from its line in the source.
import { InputError, type Place } from '../../../base/errors.js';
import { quote } from '../text.js';
import type { Named } from './rtlil.js';
import type { Scope } from './scope.js';

/** How far from its name the shape of a signal is looked for. A generated file may be one long line. */
const REACH = 200;

export function isReg({ excerpt = '', column = 1 }: Place): boolean {
  const keywords = excerpt.slice(0, column - 1).match(/;|\b(reg|wire|logic|input|output|inout)\b/g);
  return keywords?.at(-1) === 'reg';
}

/**
 * Yosys puts several dimensions in one row, so that `key[1]` in a policy is one bit where the source means a byte.
 * This notes where that is so for the signal `name`, which is all of `declared` or one of its words.
 */
export function noteFlattening(scope: Scope, declared: Named, name: string): void {
  const { excerpt = '', column = 1 } = scope.placeOf(declared);
  const before = excerpt.slice(Math.max(0, column - 1 - REACH), column - 1);
  const type = before.split(/;|\b(?:reg|wire|logic|bit|input|output|inout)\b/).at(-1) ?? '';
  const keys = [...declared.attributes.keys()];
  const isTypedef = keys.includes('wiretype') && !keys.some((key) => key.startsWith('enum_'));
  if (isTypedef || /^[^,=]*\]\s*\[/.test(type)) scope.netlist.flattened.add(name);
  if (/^[\w$]+\s*\[[^\]]*\]\s*\[/.test(excerpt.slice(column - 1, column + REACH))) {
    scope.netlist.flattened.add(name.replace(/\[-?\d+\]$/, ''));
  }
}

/** When Yosys splits an array into registers, it leaves out the words with negative indices. */
export function refuseNegativeIndices(name: string, place: Place): void {
  const { excerpt = '', column = 1 } = place;
  const declarator = excerpt.slice(column - 1, column + REACH);
  if (!name.endsWith(']') || !/^[\w$]+\s*\[([^\]:]*:)?\s*-\s*\d+\s*[:\]]/.test(declarator)) return;
  const array = quote(name.slice(0, name.lastIndexOf('[')));
  throw new InputError(
    'unsupported',
    `Yosys loses the words of ${array} that have negative indices. Count from 0.`,
    place,
  );
}
