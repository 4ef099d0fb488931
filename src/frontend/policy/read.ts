import type { AgentPolicy, Policy } from '../../model/policy.js';
import { HEADER_KEYS, Shape } from '../formats/json/shape.js';
import { JsonText, type Path } from '../formats/json/syntax.js';
import { cleanText } from '../formats/text.js';

const AGENTS = ['high', 'low'] as const;
const ROLES = ['inputs', 'initial', 'observes'] as const;
const OWNERS = ['low', 'high', 'random'] as const;
const OWNERS_OR_ZERO = [...OWNERS, 'zero'] as const;
const KEYS = [...AGENTS, 'random', 'tie', 'otherInputs', 'otherInitial', 'undefined', ...HEADER_KEYS];

/** Reads a policy from its JSON text. */
export function readPolicy(text: string, file?: string): Policy {
  const source = new JsonText(cleanText(text), file);
  return checkPolicy(source.value, source);
}

/** Checks a policy that is already a plain object, and gives a copy. */
export function policyFromObject(value: unknown): Policy {
  return checkPolicy(value);
}

/** Adds `extra` to `base`: lists are joined, and where both tie an input or give a default, `extra` wins. */
export function mergePolicies(base: Policy, extra: Policy): Policy {
  const join = (a?: readonly string[], b?: readonly string[]): readonly string[] | undefined =>
    a && b ? [...new Set([...a, ...b])] : (a ?? b);
  const [high, low] = AGENTS.map(
    (agent) => (base[agent] || extra[agent]) && byRole((role) => join(base[agent]?.[role], extra[agent]?.[role])),
  );
  return withoutGaps({
    high,
    low,
    random: join(base.random, extra.random),
    tie: (base.tie || extra.tie) && { ...base.tie, ...extra.tie },
    otherInputs: extra.otherInputs ?? base.otherInputs,
    otherInitial: extra.otherInitial ?? base.otherInitial,
    undefined: extra.undefined ?? base.undefined,
  });
}

function withoutGaps<T extends object>(fields: T): T {
  return Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined)) as T;
}

function byRole(namesOf: (role: keyof AgentPolicy) => readonly string[] | undefined): AgentPolicy {
  return withoutGaps(Object.fromEntries(ROLES.map((role) => [role, namesOf(role)])));
}

function checkPolicy(value: unknown, source?: JsonText): Policy {
  const shape = new Shape('policy', 'A policy', source);
  const top = shape.object(value, [], KEYS);
  shape.header(top);

  const names = (list: unknown, path: Path): string[] | undefined =>
    list === undefined ? undefined : shape.list(list, path).map((name, i) => shape.string(name, [...path, i]));
  const owner = <T extends string>(key: string, allowed: readonly T[]): T | undefined =>
    top[key] === undefined || allowed.includes(top[key] as T)
      ? (top[key] as T | undefined)
      : shape.expected(`one of "${allowed.join('", "')}"`, top[key], [key]);
  const [high, low] = AGENTS.map((agent) => {
    if (top[agent] === undefined) return undefined;
    const roles = shape.object(top[agent], [agent], ROLES);
    return byRole((role) => names(roles[role], [agent, role]));
  });
  return withoutGaps({
    high,
    low,
    random: names(top.random, ['random']),
    tie: top.tie === undefined ? undefined : checkTies(top.tie, shape),
    otherInputs: owner('otherInputs', OWNERS),
    otherInitial: owner('otherInitial', OWNERS_OR_ZERO),
    undefined: owner('undefined', OWNERS_OR_ZERO),
  });
}

function checkTies(ties: unknown, shape: Shape): Policy['tie'] {
  const entries = Object.entries(shape.object(ties, ['tie'])).map(([name, given]) => {
    const value = shape.scalar(given, ['tie', name]);
    if (typeof value !== 'number' || Number.isSafeInteger(value)) return [name, value];
    // From a text, a long number still has all its digits; from an object it may have been rounded.
    if (shape.source && /^-?\d+$/.test(String(value))) return [name, String(value)];
    return shape.expected('a whole number below 2^53, or a string', value, ['tie', name]);
  });
  return Object.fromEntries(entries) as Policy['tie'];
}
