// Validation of machines, policies, manifests and options. A schema's message says what is wanted, such as "a list",
// unless it is a whole sentence.
import * as v from 'valibot';
import { InputError, type ErrorCode } from '../../../base/errors.js';
import { suggest } from '../../../base/suggest.js';
import type { JsonText, Path } from './syntax.js';
import { quote } from '../text.js';

/** A Map or a promise has no keys of its own, and would pass for an empty object. */
export const isPlainObject = (value: unknown): value is Record<string, unknown> =>
  Object.prototype.toString.call(value) === '[object Object]';

export const plainObject = v.custom<Record<string, unknown>>(isPlainObject, 'an object');
export const text = v.pipe(v.string(), v.nonEmpty('a string that is not empty'));
export const isScalar = (value: unknown): boolean =>
  typeof value === 'string' || typeof value === 'boolean' || Number.isFinite(value);
export const scalar = v.custom<string | number | boolean>(isScalar, 'a string, number or boolean');

/** An object with no other keys: a misspelt one must not silently change what is proved. */
export function objectOf<T extends v.ObjectEntries>(
  entries: T,
): v.GenericSchema<unknown, v.InferOutput<v.ObjectSchema<T, undefined>>> {
  const [object, known] = [v.object(entries), Object.keys(entries)];
  const keysAlone = v.strictObject(
    v.entriesFromList(known, v.optional(v.unknown())),
    ({ input }) => `Unknown key ${quote(String(input))}.${suggest(String(input), known)}`,
  );
  return v.lazy((value) => {
    if (!isPlainObject(value)) return plainObject;
    for (const key in value) if (!known.includes(key)) return keysAlone;
    return object;
  }) as never;
}

export const optionalKeys = <T extends v.ObjectEntries>(
  entries: T,
): { [K in keyof T]: v.OptionalSchema<T[K], undefined> } => v.partial(v.object(entries)).entries as never;

/** An object with any keys, as a Map. Valibot's own `record` skips keys such as `constructor`. */
export const mapOf = <T>(
  value: v.GenericSchema<unknown, T>,
  key: v.GenericSchema<string> = v.string(),
): v.GenericSchema<unknown, Map<string, T>> =>
  v.pipe(
    plainObject,
    v.transform((object) => new Map(Object.entries(object))),
    v.map(key, value),
  );

export const recordOf = <T>(
  value: v.GenericSchema<unknown, T>,
  key?: v.GenericSchema<string>,
): v.GenericSchema<unknown, Record<string, T>> =>
  v.pipe(
    mapOf(value, key),
    v.transform((map) => Object.fromEntries(map)),
  );

/** The keys that every kind of file may have. The number 1.0 arrives as its spelling. */
export const HEADER = optionalKeys({
  ...v.entriesFromList(['$schema', 'name', 'description'], v.string()),
  version: v.picklist([1, '1.0'], '1'),
});

const spell = (path: Path): string =>
  quote(path.map((step, i) => (typeof step === 'number' ? `[${step}]` : i > 0 ? `.${step}` : step)).join(''));

function describe(value: unknown): string {
  if (typeof value === 'string') return quote(value);
  if (typeof value === 'function') return 'a function';
  if (typeof value !== 'object' || value === null) return String(value);
  return Array.isArray(value) ? 'a list' : isPlainObject(value) ? 'an object' : 'an instance of a class';
}

function wanted({ type, expected }: v.BaseIssue<unknown>): string {
  const choices = String(expected).replace(/[()]/g, '').split(' | ');
  if (type === 'picklist') return `one of ${choices.join(', ')}`;
  return type === 'array' ? 'a list' : `${type === 'instance' ? 'an' : 'a'} ${choices.join(' or ')}`;
}

/** Refuses the bad parts of one value. Errors point into `source`, if the value came from a text. */
export class Validator {
  constructor(
    private readonly code: ErrorCode,
    /** What the whole value is, such as "A policy". */
    private readonly whole: string,
    readonly source?: JsonText,
  ) {}

  parse<T>(schema: v.GenericSchema<unknown, T>, value: unknown): T {
    const { success, output, issues } = v.safeParse(schema, value, { abortEarly: true, message: wanted });
    if (success) return output;
    const [{ type, message, input, path: steps = [] }] = issues;
    const path = steps.map(({ key }) => key as string | number);
    if (type === 'max_length') this.fail(message, path, 'limit');
    if (message.endsWith('.') || message.endsWith('?')) this.fail(message, path, this.code, steps.at(-1)?.origin);
    if (input === undefined && path.length > 0) this.fail(`${spell(path)} is missing.`, path.slice(0, -1));
    return this.fail(`${path.length > 0 ? spell(path) : this.whole} must be ${message}, not ${describe(input)}.`, path);
  }

  fail(message: string, path: Path, code = this.code, part: 'key' | 'value' = 'value'): never {
    if (this.source) throw new InputError(code, message, this.source.placeOf(path, part));
    const unplaced = path.length > 0 && !message.includes(spell(path));
    throw new InputError(code, unplaced ? `At ${spell(path)}: ${message}` : message);
  }
}
