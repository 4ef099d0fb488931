import { InputError, type ErrorCode } from '../../../base/errors.js';
import { suggest } from '../../../base/suggest.js';
import type { JsonText, Path } from './syntax.js';
import { quote } from '../text.js';

export type Fields = Record<string, unknown>;

function spell(path: Path): string {
  const steps = path.map((step) => (typeof step === 'number' ? `[${step}]` : `.${step}`));
  return quote(steps.join('').slice(1));
}

function describe(value: unknown): string {
  if (typeof value === 'string') return quote(value);
  if (typeof value === 'function') return 'a function';
  if (typeof value !== 'object' || value === null) return String(value);
  return Array.isArray(value) ? 'a list' : isPlain(value) ? 'an object' : 'an instance of a class';
}

/** A Map or a promise has no keys of its own, and would pass for an empty object. */
const isPlain = (value: unknown): value is Fields => Object.prototype.toString.call(value) === '[object Object]';

/** Checks the shape of a JSON value. Errors point into `source`, if the value came from a text. */
export class Shape {
  constructor(
    private readonly code: ErrorCode,
    /** What the whole value is, such as "A policy". */
    private readonly whole: string,
    readonly source?: JsonText,
  ) {}

  fail(message: string, path: Path, code = this.code, part: 'key' | 'value' = 'value'): never {
    if (this.source) throw new InputError(code, message, this.source.placeOf(path, part));
    const unplaced = path.length > 0 && !message.includes(spell(path));
    throw new InputError(code, unplaced ? `At ${spell(path)}: ${message}` : message);
  }

  expected(what: string, value: unknown, path: Path): never {
    if (value === undefined && path.length > 0) this.fail(`${spell(path)} is missing.`, path.slice(0, -1));
    return this.fail(`${path.length > 0 ? spell(path) : this.whole} must be ${what}, not ${describe(value)}.`, path);
  }

  /** An object, with no keys but `allowed` if those are given. */
  object(value: unknown, path: Path, allowed?: readonly string[]): Fields {
    if (!isPlain(value)) return this.expected('an object', value, path);
    if (!allowed) return value;
    for (const key in value) {
      if (allowed.includes(key)) continue;
      this.fail(`Unknown key ${quote(key)}.${suggest(key, allowed)}`, [...path, key], this.code, 'key');
    }
    return value;
  }

  list(value: unknown, path: Path): unknown[] {
    // The copy turns the holes of a sparse array into values that `map` visits.
    return Array.isArray(value) ? Array.from(value) : this.expected('a list', value, path);
  }

  string(value: unknown, path: Path): string {
    return typeof value === 'string' ? value : this.expected('a string', value, path);
  }

  scalar(value: unknown, path: Path): string | number | boolean {
    if (typeof value === 'string' || typeof value === 'boolean') return value;
    if (typeof value === 'number' && Number.isFinite(value)) return value;
    return this.expected('a string, number or boolean', value, path);
  }

  /** Checks the keys that machines and policies share. */
  header(fields: Fields): void {
    const { version } = fields;
    if (version !== undefined && version !== 1 && version !== '1.0') this.expected('1', version, ['version']);
    for (const key of ['$schema', 'name', 'description']) {
      if (fields[key] !== undefined) this.string(fields[key], [key]);
    }
  }
}

export const HEADER_KEYS = ['$schema', 'version', 'name', 'description'];
