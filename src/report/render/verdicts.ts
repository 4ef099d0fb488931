import type { LimitReason, Result } from '../report.js';
import type { Model, Property } from '../../model/model.js';
import { unitOf, when } from './phrases.js';
import { openProbesNote, probingHolds } from './probes.js';

export const FULL_NAMES: Record<Property, string> = {
  ndi: 'Nondeducibility on inputs',
  nds: 'Nondeducibility on strategies',
  res: 'Restrictiveness',
  pni: 'Probabilistic noninterference',
};

const HOLDS: Record<Property, string> = {
  ndi: "L can rule out no sequence of H's actions",
  nds: "L can rule out no strategy of H's",
  res: "H's actions never change what L can go on to see",
  pni: "no strategy of H's changes the odds of what L sees",
};

const STOPPED: Record<LimitReason, string> = {
  timeout: 'the time ran out',
  memory: 'the memory ran out',
  aborted: 'the check was interrupted',
};

/** What a verdict means, in a few plain words. */
export function meaningOf(
  model: Model,
  { property, verdict, witness, vacuous, reason, cause, noLeakUpTo, probing }: Result,
): string {
  if (verdict === 'holds') return vacuous ? 'but only vacuously' : probing ? probingHolds(probing) : HOLDS[property];
  if (verdict === 'unknown') {
    const reached = noLeakUpTo === undefined || noLeakUpTo < 0 ? '' : `; no leak up to ${unitOf(model)} ${noLeakUpTo}`;
    return (cause ?? STOPPED[reason ?? 'aborted']) + reached;
  }
  if (!witness) return 'H can influence L';
  const time = when(model, witness.time);
  if (witness.kind === 'split') return `H's action ${time} changes what L can go on to see`;
  if (witness.kind === 'bias' && witness.probes?.length)
    return `${time}, H changes the odds of what ${witness.probes.length === 1 ? 'one probe shows' : `${witness.probes.length} probes show`}`;
  if (witness.kind === 'bias') return `${time}, H changes the odds of what L sees`;
  return witness.highActions ? `${time}, L learns something of H's actions` : `${time}, H can signal to L`;
}

/** How a verdict was reached, without repeating what another line says. */
export function methodOf({ method, inferredFrom }: Result, results: readonly Result[]): string | undefined {
  return inferredFrom && results.some(({ property }) => property === inferredFrom)
    ? `follows from ${inferredFrom.toUpperCase()}`
    : method;
}

/** The warnings of vacuity and the advice that go with some results, each once. */
export function notesOf(results: readonly Result[]): { vacuous: string[]; advice: string[] } {
  const distinct = (key: 'vacuous' | 'advice'): string[] => [
    ...new Set(results.flatMap((result) => result[key] ?? [])),
  ];
  const paragraphs = new Set(distinct('advice').flatMap((text) => text.split('\n')));
  return { vacuous: distinct('vacuous'), advice: [...results.flatMap(openProbesNote), ...paragraphs] };
}
