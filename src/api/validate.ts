import * as v from 'valibot';
import { InputError } from '../base/errors.js';
import { suggest } from '../base/suggest.js';

export function isPlainObject(value: unknown): value is Record<string, unknown> {
  return Object.prototype.toString.call(value) === '[object Object]';
}

export const text = v.pipe(v.string(), v.nonEmpty('a string that is not empty'));
export const plainObject = v.custom<Record<string, unknown>>(isPlainObject, 'an object');
export const signal = v.instance(AbortSignal);
export const POLICY_OPTION = v.union([plainObject, text], 'an object or a path');

export const recordOf = (value: v.GenericSchema): v.GenericSchema => v.pipe(plainObject, v.record(v.string(), value));

function wanted({ type, expected }: v.BaseIssue<unknown>): string {
  const spelt = String(expected).replace(/[()"]/g, '');
  if (type === 'picklist') return `one of ${spelt.replaceAll(' | ', ', ')}`;
  return type === 'array' ? 'a list' : `of type ${spelt}`;
}

/** The first key that is unknown or has a wrong value. A misspelt option must not silently change what is proved. */
export function findMistake(options: object, entries: v.ObjectEntries): { key: string; message: string } | undefined {
  const [issue] =
    v.safeParse(v.partial(v.strictObject(entries)), options, { abortEarly: true, message: wanted }).issues ?? [];
  if (!issue) return undefined;
  const key = String(issue.path?.[0].key);
  if (Object.hasOwn(entries, key)) return { key, message: `"${v.getDotPath(issue)}" must be ${issue.message}.` };
  return { key, message: `There is no option "${key}".${suggest(key, Object.keys(entries))}` };
}

export function validate(options: unknown, entries: v.ObjectEntries): void {
  if (!isPlainObject(options)) throw new InputError('usage', 'The options must be an object.');
  const mistake = findMistake(options, entries);
  if (mistake) throw new InputError('usage', mistake.message);
}
