import * as v from 'valibot';
import { InputError } from '../../base/errors.js';
import type { Policy } from '../../model/policy.js';
import { HEADER, isPlainObject, objectOf, optionalKeys, recordOf, scalar, Validator } from '../formats/json/schema.js';
import { JsonText } from '../formats/json/syntax.js';
import { LIMITS } from '../formats/limits.js';
import { cleanText } from '../formats/text.js';

const OWNERS = ['low', 'high', 'random'] as const;
const names = v.array(v.string());
const expression = v.pipe(
  v.string(),
  v.maxLength(
    LIMITS.expressionCharacters,
    `An expression may have at most ${LIMITS.expressionCharacters.toLocaleString('en-US')} characters. Split it with "define".`,
  ),
);
const conditional = objectOf({ signal: v.string(), when: expression });
const conditionals = v.array(v.lazy((item) => (isPlainObject(item) ? conditional : v.string())));
const AGENT = { inputs: names, initial: names, observes: conditionals };
const shares = v.array(v.pipe(names, v.minLength(2, 'A secret needs two shares or more.')));
const definitionName = v.pipe(
  v.string(),
  v.regex(/^[A-Za-z_]\w*$/, 'A definition needs a plain name, such as is_load.'),
);

const countUpTo = (most: number): v.GenericSchema<number> =>
  v.custom<number>(
    (count) => Number.isInteger(count) && Number(count) >= 1 && Number(count) <= most,
    `a whole number from 1 to ${most}`,
  );
const cycles = countUpTo(2 ** 20);
const probes = optionalKeys({
  order: countUpTo(64),
  ...v.entriesFromList(['glitches', 'transitions'], v.boolean()),
  in: v.pipe(names, v.nonEmpty('With no wire to probe, the design would pass. Leave "in" out to probe them all.')),
  cycles,
});

/** From a text, a long number still has all its digits; from an object it may have been rounded. */
const valuesFrom = (source?: JsonText): v.GenericSchema<unknown, Policy['tie']> =>
  recordOf(
    v.pipe(
      scalar,
      v.transform((value) => (source && /^-?\d{16,}$/.test(String(value)) ? String(value) : value)),
      v.check(
        (value) => typeof value !== 'number' || Number.isSafeInteger(value),
        'a whole number below 2^53, or a string',
      ),
    ),
  );

/** Reads a policy from its JSON text. */
export function readPolicy(text: string, file?: string): Policy {
  const source = new JsonText(cleanText(text), file);
  return policyFromObject(source.value, source);
}

/** Checks a policy that is already a plain object, and gives a copy. schemas/policy.schema.json describes the same. */
export function policyFromObject(value: unknown, source?: JsonText): Policy {
  const keys = optionalKeys({
    // The number 2.0 arrives as its spelling.
    version: v.pipe(
      v.picklist([1, '1.0', 2, '2.0'], '1 or 2'),
      v.transform((version) => (Number(version) === 2 ? 2 : undefined)),
    ),
    high: objectOf(optionalKeys({ ...AGENT, inputs: conditionals, shares })),
    low: objectOf(optionalKeys(AGENT)),
    random: names,
    tie: valuesFrom(source),
    otherInputs: v.picklist(OWNERS),
    otherInitial: v.picklist([...OWNERS, 'zero']),
    undefined: v.picklist([...OWNERS, 'zero']),
    reset: valuesFrom(source),
    resetCycles: cycles,
    define: recordOf(expression, definitionName),
    ...v.entriesFromList(['assume', 'release'], v.array(expression)),
    cut: names,
    drive: recordOf(expression),
    hold: conditionals,
    probes: objectOf(probes),
  });
  const policy = new Validator('policy', 'A policy', source).parse(objectOf({ ...HEADER, ...keys }), value);
  return mergePolicies({}, Object.fromEntries(Object.entries(policy).filter(([key]) => key in keys)));
}

/** An error in an expression, moved to where that stands in a policy's text. Any other is given back as it is. */
export function placedInFile(error: InputError, text: string, file: string): InputError {
  const { code, message, column = 1, excerpt } = error;
  const place =
    error.file === undefined && excerpt !== undefined && new JsonText(text, file).placeInString(excerpt, column - 1);
  return place ? new InputError(code, message, place) : error;
}

/** Adds `extra` to `base`: lists are joined, and where both tie an input or give a default, `extra` wins. */
export const mergePolicies = (base: Policy, extra: Policy): Policy => merge(base, extra) as Policy;

function merge(base: unknown, extra: unknown): unknown {
  if (Array.isArray(base) && Array.isArray(extra))
    return [...new Map([...base, ...extra].map((item) => [JSON.stringify(item), item])).values()];
  if (!isPlainObject(extra)) return extra;
  const merged = new Map(Object.entries(base ?? {}));
  for (const [key, value] of Object.entries(extra))
    if (value !== undefined) merged.set(key, merge(merged.get(key), value));
  return Object.fromEntries(merged);
}
