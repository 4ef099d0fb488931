import { InputError } from '../base/errors.js';
import { suggest } from '../base/suggest.js';
import { FORMATS } from '../frontend/formats/options.js';
import { PROPERTIES } from '../model/model.js';
import type { CheckOptions, Limits, LoadOptions } from './options.js';

export const ENGINES = ['auto', 'symbolic', 'explicit'] as const;

/** What an option's value must be. */
export interface Rule {
  wants: string;
  accepts(value: unknown): boolean;
}

export type Rules<Options> = Record<keyof Options, Rule>;

export function isPlainObject(value: unknown): value is Record<string, unknown> {
  return Object.prototype.toString.call(value) === '[object Object]';
}

export const TEXT: Rule = { wants: 'a string', accepts: (value) => typeof value === 'string' && value !== '' };
export const OBJECT: Rule = { wants: 'an object', accepts: isPlainObject };
const FLAG: Rule = { wants: 'true or false', accepts: (value) => typeof value === 'boolean' };
const SIGNAL: Rule = { wants: 'an AbortSignal', accepts: (value) => value instanceof AbortSignal };

export function oneOf(choices: readonly unknown[]): Rule {
  return { wants: `one of ${choices.join(', ')}`, accepts: (value) => choices.includes(value) };
}

export function either(a: Rule, b: Rule): Rule {
  return { wants: `${a.wants}, or ${b.wants}`, accepts: (value) => a.accepts(value) || b.accepts(value) };
}

export function listOf(item: Rule, least = 1): Rule {
  return {
    wants: `a ${least > 0 ? 'non-empty ' : ''}list with each item ${item.wants}`,
    accepts: (value) => Array.isArray(value) && value.length >= least && Array.from(value).every(item.accepts),
  };
}

function positive(unit: string): Rule {
  return { wants: `a positive number of ${unit}`, accepts: (value) => typeof value === 'number' && value > 0 };
}

function recordOf(...types: string[]): Rule {
  return {
    wants: `an object with each value a ${types.join(' or ')}`,
    accepts: (value) => isPlainObject(value) && Object.values(value).every((item) => types.includes(typeof item)),
  };
}

export const READ_RULES: Rules<Omit<LoadOptions, 'signal'>> = {
  format: oneOf(FORMATS),
  policy: either(OBJECT, { ...TEXT, wants: 'a path' }),
  top: TEXT,
  parameters: recordOf('string', 'number'),
  includeDirs: listOf(TEXT, 0),
  defines: recordOf('string'),
  ignoreConstraints: FLAG,
};

export const LOAD_RULES: Rules<LoadOptions> = { ...READ_RULES, signal: SIGNAL };

export const LIMIT_RULES: Rules<Limits> = { timeout: positive('seconds'), memory: positive('MiB'), signal: SIGNAL };

export const SEARCH_RULES = {
  timeout: LIMIT_RULES.timeout,
  memory: LIMIT_RULES.memory,
  properties: listOf(oneOf(PROPERTIES)),
  engine: oneOf(ENGINES),
  shortcuts: FLAG,
};

export const CHECK_RULES: Rules<CheckOptions> = {
  ...SEARCH_RULES,
  signal: SIGNAL,
  certificate: FLAG,
  onProgress: { wants: 'a function', accepts: (value) => typeof value === 'function' },
};

/** The first key that is unknown or has a wrong value. A misspelt option must not silently change what is proved. */
export function findMistake(
  options: object,
  rules: Record<string, Rule>,
): { key: string; message: string } | undefined {
  for (const [key, value] of Object.entries(options)) {
    if (!Object.hasOwn(rules, key)) {
      return { key, message: `There is no option "${key}".${suggest(key, Object.keys(rules))}` };
    }
    if (value !== undefined && !rules[key].accepts(value)) {
      return { key, message: `"${key}" must be ${rules[key].wants}.` };
    }
  }
  return undefined;
}

export function validate(options: unknown, rules: Record<string, Rule>): void {
  if (!isPlainObject(options)) throw new InputError('usage', 'The options must be an object.');
  const mistake = findMistake(options, rules);
  if (mistake) throw new InputError('usage', mistake.message);
}

/** A timer set further ahead than this many seconds, about 24 days, would fire at once. */
const LONGEST_TIMER = 2_000_000;

/** The limits, without those too large to be reached. */
export function reachable({ timeout, memory, signal }: Limits): Limits {
  return {
    timeout: timeout !== undefined && timeout < LONGEST_TIMER ? timeout : undefined,
    memory: Number.isFinite(memory) ? memory : undefined,
    signal,
  };
}
