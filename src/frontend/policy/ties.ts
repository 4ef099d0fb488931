import { InputError } from '../../base/errors.js';
import type { Selection } from './names.js';

const RADIX_PREFIXES: Record<string, string> = { b: '0b', o: '0o', d: '', h: '0x' };

/** Reads `12`, `-3`, `0xff`, `0b101`, `true`, Verilog's `8'hff` or SMV's `0ud8_12`. */
function integerOf(text: string): bigint | undefined {
  const spelt = text.trim().toLowerCase();
  if (spelt === 'true' || spelt === 'false') return BigInt(spelt === 'true');
  const based = /^\d*'s?([bodh])([\da-f_]+)$/.exec(spelt) ?? /^0[us]([bodh])\d*_([\da-f_]+)$/.exec(spelt);
  const digits = (based ? RADIX_PREFIXES[based[1]] + based[2] : spelt).replaceAll('_', '');
  return /^(-?\d+|0x[\da-f]+|0b[01]+|0o[0-7]+)$/.test(digits) ? BigInt(digits) : undefined;
}

/** The bits, least significant first, that give the selection the value. */
export function tiedBits({ signal, positions }: Selection, value: string | number | boolean, key: string): boolean[] {
  const { type } = signal;
  const refuse = (wanted: string): never => {
    throw new InputError(
      'policy',
      `${key}: ${JSON.stringify(value)} is not a value of "${signal.name}", which takes ${wanted}.`,
    );
  };
  let code: bigint;
  if (type.kind === 'enum') {
    code = BigInt(type.values.findIndex((label) => String(label) === String(value)));
    if (code < 0n) refuse(`one of ${type.values.join(', ')}`);
  } else {
    const span = 1n << BigInt(positions.length);
    const lowest = type.kind === 'word' && type.signed ? -span / 2n : 0n;
    const [min, max] = type.kind === 'range' ? [BigInt(type.min), BigInt(type.max)] : [lowest, span - 1n];
    const labels = Object.entries((type.kind === 'word' && type.labels) || {});
    const spelt = labels.find(([, label]) => label === value)?.[0] ?? String(value);
    // A JSON number past 2^53 has already lost its low bits.
    const number = typeof value === 'number' && !Number.isSafeInteger(value) ? undefined : integerOf(spelt);
    code =
      number !== undefined && number >= min && number <= max ? number : refuse(`a whole number from ${min} to ${max}`);
    if (type.kind === 'range') code -= min;
  }
  return positions.map((_, i) => ((code >> BigInt(i)) & 1n) === 1n);
}
