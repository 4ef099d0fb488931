// The user's choice of top module, parameters and macros, checked and spelt as Verilog.
import { InputError } from '../../../base/errors.js';
import { suggest } from '../../../base/suggest.js';
import { listSome } from '../../../base/words.js';
import { quote } from '../text.js';

const IDENTIFIER = /^[A-Za-z_][\w$]*$/;
const NUMBER = /^-?(\d[\d_]*(\.\d+)?([eE][-+]?\d+)?|(\d+)?'[sS]?([bB][01_]+|[oO][0-7_]+|[dD][\d_]+|[hH][\da-fA-F_]+))$/;

/** The top module, if there is only one candidate. */
export function onlyRoot(roots: string[], file?: string): string {
  if (roots.length === 1) return roots[0];
  if (roots.length === 0)
    throw new InputError('model', 'There is no top module. If a macro declares it, give --top.', { file });
  throw new InputError(
    'usage',
    `Several modules could be the top one: ${listSome(roots.map(quote), 10)}. Choose with --top.`,
  );
}

export function escaped(name: string, what: string): string {
  if (!/^[^\s`"]+$/.test(name)) throw new InputError('usage', `${quote(name)} is not the name of a ${what}.`);
  return `\\${name} `;
}

/** A number in Verilog's or C's spelling, or else a string. */
export function literalOf(name: string, given: string | number): string {
  const value = String(given);
  if (/^0x[\da-f]+$/i.test(value)) return `${Math.max(32, 4 * (value.length - 2))}'h${value.slice(2)}`;
  if (NUMBER.test(value)) return value;
  const text = /^"(.*)"$/.exec(value)?.[1];
  // A mistyped number must not quietly become the codes of its characters.
  if ((text === undefined && !/^([A-Za-z_./]|$)/.test(value)) || /[\p{Cc}]/u.test(value) || typeof given !== 'string') {
    throw new InputError(
      'usage',
      `The value of parameter ${quote(name)} is neither a number nor a string: ${quote(value)}.`,
    );
  }
  return `"${(text ?? value).replace(/["\\]/g, '\\$&')}"`;
}

export function definesText(defines: Record<string, string>): string {
  const lines = Object.entries(defines).map(([name, value]) => {
    if (!IDENTIFIER.test(name)) throw new InputError('usage', `${quote(name)} is not the name of a macro.`);
    if (/[\r\n]|\\$/.test(value)) throw new InputError('usage', `The value of macro ${quote(name)} must be one line.`);
    return `\`define ${name} ${value}`;
  });
  return lines.join('\n');
}

export const noSuchModule = (name: string, modules: string[]): InputError =>
  new InputError('usage', `There is no module ${quote(name)}.${suggest(name, modules)}`);

export const noSuchParameter = (name: string): InputError =>
  new InputError('usage', `The top module has no parameter ${quote(name)}.`);
