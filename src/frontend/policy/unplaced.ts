import { InputError } from '../../base/errors.js';
import { lookUp } from '../../base/lists.js';
import { listSome } from '../../base/words.js';
import { machineOf } from '../../model/machine.js';
import type { CircuitModel, System } from '../../model/circuit/system.js';

const LISTED = 12;

const ADVICE = {
  port: ['inputs', '--high-input, --low-input, --random or --tie, or all at once with --other-inputs low|high|random'],
  uninitialised: [
    'start values',
    '--high-initial, --low-initial or --random, or all at once with --other-initial zero|low|high|random',
  ],
  blackBox: ['outputs of black boxes', '--high-input, --low-input, --random or --tie, by name'],
  undefined: ['undefined values (x)', '--undefined zero|low|high|random'],
};

/** What the policy leaves open, and can reach L's observations or, with `own` sight, H's. */
export function unplacedIn(model: CircuitModel, sight: 'own' | 'blind'): CircuitModel['unplaced'] {
  if (model.unplaced.length === 0) return [];
  const reaching = new Set((machineOf(model, { sight, cut: true }) as System).random.map(({ name }) => name));
  return model.unplaced.filter(({ name }) => reaching.has(name));
}

/** Refuses a policy that leaves open anything of that kind. */
export function requirePlaced(model: CircuitModel, sight: 'own' | 'blind'): void {
  const signals = new Map<keyof typeof ADVICE, Set<string>>();
  for (const { signal, kind } of unplacedIn(model, sight)) lookUp(signals, kind, () => new Set()).add(signal);
  const paragraphs = [...signals].map(([kind, names]) => {
    const [what, flags] = ADVICE[kind];
    const list = listSome([...names], LISTED);
    const whose = sight === 'own' ? 'H observes, which NDS depends on' : 'L observes';
    const promised = model.system.assumptions.length > 0 ? ', an assumption or a release' : '';
    return `The policy does not place these ${what}, and they can reach what ${whose}${promised}: ${list}.\nPlace them with ${flags}.`;
  });
  if (paragraphs.length > 0) throw new InputError('policy', paragraphs.join('\n'));
}
