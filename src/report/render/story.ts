import { listed, listQuoted } from '../../base/words.js';
import type { LeakWitness, Report, TraceSignal, Witness } from '../report.js';
import type { Model } from '../../model/model.js';
import { indexOfBit } from '../../model/circuit/signal.js';
import { biasStory } from './bias-story.js';
import { type Difference, differencesOf, type Violation, isDeterministic } from './findings.js';
import { capitalised, isData, named, spell, spellValuation, when } from './phrases.js';
import { probeSentences } from './probes.js';
import { splitStory } from './split-story.js';

/** A finding in plain sentences. They hold the model's names, unescaped. */
export interface Story {
  title: string;
  /** Where L probes, and what it sees there. */
  probes?: string[];
  /** Comes before the runs. */
  opening: string;
  /** The way from H to L, if it is known. */
  chain: string[];
  conclusion: string;
  /** Why the leak may be the policy's fault. */
  caveat?: string;
}

/** The longest view or sequence of actions that a sentence spells out. */
const MOST_SPELT = 8;

export function storyOf(model: Model, report: Report, { witness, properties }: Violation): Story {
  const names = listed(properties.map((property) => property.toUpperCase()));
  if (witness.kind === 'split') {
    return { title: `Why ${names} fails`, chain: [], ...splitStory(model, report, witness) };
  }
  const title = `${witness.shortest ? 'The shortest leak' : 'A leak, perhaps not the shortest'} (${names})`;
  if (witness.kind === 'bias')
    return {
      title,
      chain: [],
      probes: probeSentences(witness, report.results[0].probing),
      ...biasStory(model, witness),
    };
  const chain = (witness.chain ?? []).map(({ signal, time }) => `${signal} (cycle ${time})`);
  if (!witness.highActions) return { title, chain, ...strategyStory(model, witness) };
  return {
    title,
    chain,
    caveat: resetCaveat(witness),
    ...(isDeterministic(model, witness) ? pairStory : sequenceStory)(model, witness),
  };
}

function resetCaveat({ brokenDuringReset: broken }: LeakWitness): string | undefined {
  return (
    broken &&
    `This leak needs an input during the reset that ${listQuoted(broken)} would forbid, but assumptions do not apply ` +
      'then. If that input cannot occur, fix it with --drive or --tie, or make the design ignore it during the reset.'
  );
}

type Sentences = Pick<Story, 'opening' | 'conclusion'>;

const withRole = ({ trace }: Witness, ...roles: TraceSignal['role'][]): TraceSignal[] =>
  trace.signals.filter((signal) => roles.includes(signal.role));

/** What L sees differ first. */
function giveaways(witness: Witness): Difference[] {
  const firsts = withRole(witness, 'low-observes').flatMap((signal) => differencesOf(signal).slice(0, 1));
  const earliest = firsts.reduce((time, first) => Math.min(time, first.time), Infinity);
  return firsts.filter(({ time }) => time === earliest);
}

const spellIn = ({ signal, values }: Difference, run: number): string =>
  spell(named(signal, values[run]), isData(signal));

function seenIn(model: Model, differences: Difference[], run: number): string {
  const name = ({ signal }: Difference): string => (model.kind === 'table' ? '' : `${signal.name} = `);
  return listed(
    differences.map((difference) => name(difference) + spellIn(difference, run)),
    'and',
    3,
  );
}

/** The name of the only bit in which a word differs; else the signal's. */
function differingPart(model: Model, { signal, values }: Difference): string {
  if (model.kind === 'table' || (signal.width ?? 1) === 1) return signal.name;
  const port = [...model.ports.highInputs, ...model.ports.highInitial].find(({ name }) => name === signal.name);
  const changed = BigInt.asUintN(signal.width ?? 0, BigInt(values[0]) ^ BigInt(values[1]));
  if (!port || changed & (changed - 1n)) return signal.name;
  return `bit ${indexOfBit(port, changed.toString(2).length - 1)} of ${signal.name}`;
}

function pairStory(model: Model, witness: LeakWitness): Sentences {
  const choices = withRole(witness, 'high-initial', 'high-input').flatMap(differencesOf);
  const seen = giveaways(witness);
  const sight =
    `${capitalised(when(model, seen[0]?.time ?? witness.time))} L sees ${seenIn(model, seen, 0)} in run A ` +
    `but ${seenIn(model, seen, 1)} in run B`;
  if (choices.length !== 1) {
    const names = [...new Set(choices.map(({ signal }) => signal.name))];
    const subject = model.kind === 'table' ? "H's actions" : `the values that H gives ${listed(names)}`;
    return {
      opening: `L acts alike in runs A and B. They differ only in ${subject}.`,
      conclusion: `${sight}, so L learns which of the two H chose.`,
    };
  }
  const [choice] = choices;
  const time = when(model, choice.signal.role === 'high-initial' ? -1 : choice.time);
  const subject = model.kind === 'table' ? "H's action" : choice.signal.name;
  const part = model.kind === 'table' ? subject : `H's choice of ${differingPart(model, choice)}`;
  return {
    opening: `L acts alike in runs A and B. They differ only in ${part} ${time}.`,
    conclusion: `${sight}, so L learns whether ${subject} was ${spellIn(choice, 0)} or ${spellIn(choice, 1)} ${time}.`,
  };
}

/** Such as "L sees 0, 0, 1". */
function viewPhrase(model: Model, witness: LeakWitness): string {
  const { actions, observations } = witness.lowView;
  if (model.kind === 'table' && observations.length <= MOST_SPELT) {
    const acting = model.table.lowActions.length > 1 ? `plays ${actions.map(spellValuation).join(', ')} and ` : '';
    return `L ${acting}sees ${observations.map(spellValuation).join(', ')}`;
  }
  const last = giveaways(witness).filter(({ time }) => time === witness.time);
  const ending =
    last.length > 0
      ? `, which ends with ${model.kind === 'table' ? 'the observation ' : ''}${seenIn(model, last, 0)} ${when(model, witness.time)}`
      : '';
  return `L ${withRole(witness, 'low-input').length > 0 ? 'acts and sees' : 'sees the same'} as in run A${ending}`;
}

/** Such as "play 1, 0". */
function sequencePhrase(model: Model, witness: LeakWitness): string {
  const actions = witness.highActions ?? [];
  if (model.kind === 'table') {
    return actions.length <= MOST_SPELT ? `play ${actions.map(spellValuation).join(', ')}` : 'act as in run B';
  }
  const signals = withRole(witness, 'high-initial', 'high-input');
  const held = signals.flatMap((signal) => {
    const { name, role, values, otherValues = values } = signal;
    const [value] = otherValues;
    if (value === null) return [];
    const text = spell(named(signal, value), isData(signal));
    if (role === 'high-initial') return [`start with ${name} = ${text}`];
    return otherValues.every((other) => other === value) ? [`hold ${name} at ${text}`] : [];
  });
  return held.length === signals.length && held.length <= 3 && held.length > 0 ? listed(held) : 'act as in run B';
}

const ruledOut = (behaviour: string): string =>
  `Run A can happen. But if H ${behaviour}, L never sees what it sees in A, however the machine's own choices fall. ` +
  'Run B shows one way that they can.';

function sequenceStory(model: Model, witness: LeakWitness): Sentences {
  return {
    opening: ruledOut('acts as in run B'),
    conclusion: `If ${viewPhrase(model, witness)}, it learns that H did not ${sequencePhrase(model, witness)}.`,
  };
}

function strategyStory(model: Model, witness: LeakWitness): Sentences {
  return {
    opening: ruledOut('follows the strategy below'),
    conclusion:
      `If ${viewPhrase(model, witness)}, it learns that H is not following this strategy. ` +
      'So H, or a Trojan acting for it, can send L a signal.',
  };
}
