import { InputError } from '../../base/errors.js';
import type { Method } from './method.js';

/** Names that `--method` takes where there is no method of that name, and the methods that do their job. */
const ALIASES: Record<string, string[]> = {
  'plain-ic3': ['ic3'],
  'subset-fixpoint': ['bdd-antichains'],
  'bdd-antichains': ['symbolic-histories'],
  'rival-runs': ['symbolic-histories'],
  'histories-by-time': ['symbolic-histories'],
  'histories-in-parts': ['symbolic-histories'],
  'histories-with-hs-observations': ['uniform-knowledge', 'winning-sets'],
  'symbolic-strategies': ['guessed-strategies', 'guessed-plans'],
  'strategies-by-time': ['guessed-strategies', 'guessed-plans'],
  'strategies-in-parts': ['guessed-strategies', 'guessed-plans'],
  'signature-refinement': ['relation-on-pairs'],
  'relation-in-parts': ['relation-on-pairs'],
  'localised-relation': ['relation-on-pairs'],
  'relation-on-pairs': ['reachable-pairs'],
};

const spell = (name: string): string => name.toLowerCase().replaceAll("'", '').replace(/\W+/g, '-');

/** The methods of that name, in any case and with any separator. */
export function named(methods: readonly Method[], name: string): Method[] {
  const called = (names: readonly string[]): Method[] => methods.filter((each) => names.includes(spell(each.name)));
  const own = called([spell(name)]);
  const found = own.length > 0 || !Object.hasOwn(ALIASES, spell(name)) ? own : called(ALIASES[spell(name)]);
  if (found.length > 0) return found;
  const known = [...new Set(methods.map((method) => spell(method.name)))].join(', ');
  throw new InputError(
    'usage',
    `There is no method "${name}" for this model, engine and property. There are: ${known}.`,
  );
}
