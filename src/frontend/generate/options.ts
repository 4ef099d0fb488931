import { InputError } from '../../base/errors.js';
import { Random } from '../../base/random.js';
import { suggest } from '../../base/suggest.js';

/** Refuses anything but an object with these keys, since a misspelt option would silently give another instance. */
export function checkKeys(options: unknown, known: readonly string[]): void {
  if (typeof options !== 'object' || options === null || Array.isArray(options)) {
    throw new InputError('usage', 'The options must be an object.');
  }
  for (const [key, value] of Object.entries(options)) {
    if (value !== undefined && !known.includes(key)) {
      throw new InputError('usage', `There is no option "${key}".${suggest(key, known)}`);
    }
  }
}

export function checkNumber(name: string, value: number, least: number, most: number): void {
  if (typeof value !== 'number' || !(value >= least && value <= most)) {
    throw new InputError('usage', `"${name}" must be a number from ${least} to ${most}.`);
  }
}

export function checkWhole(name: string, value: number, least: number, most: number): void {
  if (!Number.isInteger(value) || value < least || value > most) {
    throw new InputError('usage', `"${name}" must be a whole number from ${least} to ${most}.`);
  }
}

export function seeded(seed: number): Random {
  checkWhole('seed', seed, 0, 2 ** 32 - 1);
  return new Random(seed);
}
