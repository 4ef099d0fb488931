import { InputError } from '../../../base/errors.js';
import { listSome } from '../../../base/words.js';
import { quote } from '../text.js';

/**
 * The module that instantiates the top one. It sets the parameters just as Verilog would, signs and widths included.
 * It also holds a `z`, which shows whether this Yosys writes one faithfully.
 */
export const WRAPPER = 'nondeduce_wrapper';

const IDENTIFIER = /^[A-Za-z_][\w$]*$/;
const NUMBER = /^-?(\d[\d_]*(\.\d+)?([eE][-+]?\d+)?|(\d+)?'[sS]?([bB][01_]+|[oO][0-7_]+|[dD][\d_]+|[hH][\da-fA-F_]+))$/;
const TOKENS = /\/\/.*|\/\*[^]*?(?:\*\/|$)|"[^"\\\n]*(?:\\.[^"\\\n]*)*"?|\\\S+|`?[\w$]+|\S/g;

/** The modules that the texts declare, and those of them that no other instantiates. */
export function findModules(texts: string[]): { all: string[]; roots: string[] } {
  const all = new Set<string>();
  const used = new Set<string>();
  for (const text of texts) {
    const tokens = (text.match(TOKENS) ?? []).filter((token) => !/^\/[/*]/.test(token));
    let current: string | undefined;
    tokens.forEach((token, i) => {
      const name = token.replace(/^\\/, '');
      const before = tokens[/^(automatic|static)$/.test(tokens[i - 1]) ? i - 2 : i - 1];
      if (/^(automatic|static)$/.test(token)) return;
      if (before === 'module' || before === 'macromodule') all.add((current = name));
      else if (token === 'endmodule') current = undefined;
      else if (name !== current && isInstance(tokens[i + 1], tokens[i + 2])) used.add(name);
    });
  }
  return { all: [...all], roots: [...all].filter((name) => !used.has(name)) };
}

/** Whether these two tokens can follow a module's name in an instantiation. */
const isInstance = (next = '', afterNext = ''): boolean =>
  next === '#' || (/^[\w\\`]/.test(next) && /^[([]/.test(afterNext));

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

function escaped(name: string, what: string): string {
  if (!/^[^\s`"]+$/.test(name)) throw new InputError('usage', `${quote(name)} is not the name of a ${what}.`);
  return `\\${name} `;
}

/** A number in Verilog's or C's spelling, or else a string. */
function literalOf(name: string, given: string | number): string {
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

export function wrapperText(top: string, parameters: Record<string, string | number>): string {
  const settings = Object.entries(parameters).map(
    ([name, value]) => `.${escaped(name, 'parameter')}(${literalOf(name, value)})`,
  );
  return `module ${WRAPPER}; ${escaped(top, 'module')} ${settings.length > 0 ? `#(${settings.join(', ')})` : ''} top(); wire z = 1'bz; endmodule`;
}

export function definesText(defines: Record<string, string>): string {
  const lines = Object.entries(defines).map(([name, value]) => {
    if (!IDENTIFIER.test(name)) throw new InputError('usage', `${quote(name)} is not the name of a macro.`);
    if (/[\r\n]|\\$/.test(value)) throw new InputError('usage', `The value of macro ${quote(name)} must be one line.`);
    return `\`define ${name} ${value}`;
  });
  return lines.join('\n');
}

/**
 * Yosys only elaborates. Every pass after these may choose a value for an `x` or a missing start value, or drop a
 * clock, and so hide a leak. `proc_rmdead` is left out because it takes an `x` in a `case` label for a wildcard.
 */
export function scriptText(files: { name: string; systemVerilog: boolean }[]): string {
  return [
    ...files.map(({ name, systemVerilog }) => `read_verilog -defer ${systemVerilog ? '-sv ' : ''}${name}`),
    `hierarchy -check -top ${WRAPPER}`,
    'proc_clean',
    'proc_prune',
    'proc_init',
    'proc_arst',
    'tribuf',
    'write_rtlil',
  ].join('\n');
}
