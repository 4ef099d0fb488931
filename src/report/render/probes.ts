// Sentences on probes. They hold the model's names, unescaped.
import { lookUp } from '../../base/lists.js';
import { counted, listed } from '../../base/words.js';
import type { BiasWitness, Result, WireInCycle } from '../report.js';

/** The most names in one sentence, and the most instances whose other leaks are listed. */
const [MOST_NAMES, MOST_INSTANCES] = [12, 20];

/** Such as "2 probes with glitches". */
export function probesPhrase({ order, glitches, transitions }: Omit<NonNullable<Result['probing']>, 'wires'>): string {
  const effects = [...(glitches ? ['glitches'] : []), ...(transitions ? ['transitions'] : [])];
  return `${order === 1 ? 'single probe' : `${order} probes`}${effects.length > 0 ? ` with ${listed(effects)}` : ''}`;
}

export function probingHolds(probing: NonNullable<Result['probing']>): string {
  const { order, cycles } = probing;
  const span = cycles === undefined ? 'in any cycle' : cycles === 1 ? 'in cycle 0' : `in cycles 0 to ${cycles - 1}`;
  return `no ${probesPhrase(probing)} ${order === 1 ? 'shows' : 'show'} a secret ${span}`;
}

export const openProbesNote = ({ openProbes = [] }: Result): string[] =>
  openProbes.length > 0
    ? [`Probes are left open on ${counted(openProbes.length, 'wire')}: ${listed(openProbes, 'and', MOST_NAMES)}.`]
    : [];

const placeOf = ({ file, line }: WireInCycle): string =>
  file === undefined ? '' : ` (${file}${line === undefined ? '' : `:${line}`})`;

/** One sentence for each probe of a leak. */
export function probeSentences({ probes = [] }: BiasWitness, probing: Result['probing']): string[] {
  return probes.map((probe) => {
    const { wire, cycle, sees } = probe;
    const isItself = sees.length === 1 && sees[0] === wire;
    const glitches = isItself ? '' : ` Through glitches it sees ${listed(sees, 'and', MOST_NAMES)}.`;
    const transitions = probing?.transitions ? ' It also sees the values of the cycle before.' : '';
    return `L probes ${wire}${placeOf(probe)} in cycle ${cycle}.${glitches}${transitions}`;
  });
}

/** The other leaking wires, as an instance and its text. */
export function otherLeakRows({ otherLeaks = [] }: BiasWitness): [instance: string, text: string][] {
  const byInstance = new Map<string, string[]>();
  for (const leak of otherLeaks)
    lookUp(byInstance, leak.instance || '(top)', () => []).push(`${leak.wire} in cycle ${leak.cycle}`);
  const rows = [...byInstance].map(([instance, wires]): [string, string] => [instance, listed(wires, 'and', 4)]);
  const rest = rows.length - MOST_INSTANCES;
  return rest > 0
    ? [...rows.slice(0, MOST_INSTANCES), ['', `and ${counted(rest, 'more instance')}, in the JSON`]]
    : rows;
}
