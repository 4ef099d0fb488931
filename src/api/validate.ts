import * as v from 'valibot';
import { objectOf, optionalKeys, plainObject, text, Validator } from '../frontend/formats/json/schema.js';

export const signal = v.instance(AbortSignal);
export const POLICY_OPTION = v.union([plainObject, text], 'an object or a path');

export function validate(options: unknown, entries: v.ObjectEntries): void {
  new Validator('usage', 'The options').parse(objectOf(optionalKeys(entries)), options);
}
