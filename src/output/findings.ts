import { counted, listed } from '../base/words.js';
import type { LeakWitness, Report, SplitWitness, TraceSignal, Witness } from '../evidence/report.js';
import type { Model, Property } from '../model/model.js';
import { indexOfBit, type Value } from '../model/signal.js';
import { isLarge, spell, spellValuation, unitOf, when } from './phrases.js';

/** A witness, with the properties that it violates. */
export interface Finding {
  witness: Witness;
  properties: Property[];
}

/** A finding in plain sentences. They hold the model's names, unescaped. */
export interface Story {
  title: string;
  /** Comes before the runs. */
  opening: string;
  /** The way from H to L, if it is known. */
  chain: string[];
  conclusion: string;
}

/** The longest view or sequence of actions that a sentence spells out. */
const MOST_SPELT = 8;

/** A leak violates each later property too, so a later leak that is no shorter adds nothing. */
export function findingsOf({ results }: Report): Finding[] {
  const findings: Finding[] = [];
  for (const { property, witness } of results) {
    if (!witness) continue;
    const covering = findings.find(({ witness: { kind, time } }) => kind === witness.kind && time === witness.time);
    if (covering) covering.properties.push(property);
    else findings.push({ witness, properties: [property] });
  }
  return findings;
}

export function storyOf(model: Model, report: Report, { witness, properties }: Finding): Story {
  const names = listed(properties.map((property) => property.toUpperCase()));
  if (witness.kind === 'split') {
    return { title: `Why ${names} fails`, chain: [], ...splitStory(model, report, witness) };
  }
  const title = `${witness.shortest ? 'The shortest leak' : 'A leak, perhaps not the shortest'} (${names})`;
  const chain = (witness.chain ?? []).map(({ signal, time }) => `${signal} (cycle ${time})`);
  if (!witness.highActions) return { title, chain, ...strategyStory(model, witness) };
  return { title, chain, ...(isDeterministic(model, witness) ? pairStory : sequenceStory)(model, witness) };
}

type Sentences = Pick<Story, 'opening' | 'conclusion'>;

/** Whether H's and L's actions alone decide a run. */
export function isDeterministic(model: Model, witness: Witness): boolean {
  if (model.kind === 'circuit') return witness.kind === 'leak' && witness.chain !== undefined;
  return model.table.first.every((edge, cell) => edge === cell);
}

/** A signal's values in the two runs, at a time when they differ. */
interface Difference {
  signal: TraceSignal;
  time: number;
  values: [Value, Value];
}

export function differencesOf(signal: TraceSignal): Difference[] {
  const { role, values, otherValues = values } = signal;
  return (role === 'high-initial' ? values.slice(0, 1) : values).flatMap((value, time) => {
    const other = otherValues[time];
    return value === null || other === null || value === other ? [] : [{ signal, time, values: [value, other] }];
  });
}

const withRole = ({ trace }: Witness, ...roles: TraceSignal['role'][]): TraceSignal[] =>
  trace.signals.filter((signal) => roles.includes(signal.role));

/** What L sees differ first. */
function giveaways(witness: Witness): Difference[] {
  const firsts = withRole(witness, 'low-observes').flatMap((signal) => differencesOf(signal).slice(0, 1));
  const earliest = firsts.reduce((time, first) => Math.min(time, first.time), Infinity);
  return firsts.filter(({ time }) => time === earliest);
}

const spellIn = ({ signal, values }: Difference, run: number): string =>
  spell(values[run], signal.width !== undefined && values.some(isLarge));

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
  const ending = last.length > 0 ? `, ending with ${seenIn(model, last, 0)} ${when(model, witness.time)}` : '';
  return `L ${withRole(witness, 'low-input').length > 0 ? 'acts and sees' : 'sees the same'} as in run A${ending}`;
}

/** Such as "play 1, 0". */
function sequencePhrase(model: Model, witness: LeakWitness): string {
  const actions = witness.highActions ?? [];
  if (model.kind === 'table') {
    return actions.length <= MOST_SPELT ? `play ${actions.map(spellValuation).join(', ')}` : 'act as in run B';
  }
  const signals = withRole(witness, 'high-initial', 'high-input');
  const held = signals.flatMap(({ name, role, values, otherValues = values }) => {
    const [value] = otherValues;
    if (value === null) return [];
    if (role === 'high-initial') return [`start with ${name} = ${spell(value)}`];
    return otherValues.every((other) => other === value) ? [`hold ${name} at ${spell(value)}`] : [];
  });
  return held.length === signals.length && held.length <= 3 && held.length > 0 ? listed(held) : 'act as in run B';
}

function sequenceStory(model: Model, witness: LeakWitness): Sentences {
  return {
    opening:
      "Run A is possible. But if H acts as in run B, no choice of the machine's shows L what run A does; " +
      'B is one example.',
    conclusion: `If ${viewPhrase(model, witness)}, it learns that H did not ${sequencePhrase(model, witness)}.`,
  };
}

function strategyStory(model: Model, witness: LeakWitness): Sentences {
  return {
    opening:
      "Run A is possible. But if H follows the strategy below, no choice of the machine's shows L what run A does; " +
      'B is one example.',
    conclusion:
      `If ${viewPhrase(model, witness)}, it learns that H is not following this strategy. ` +
      'So H, or a Trojan acting for it, can send L a signal.',
  };
}

function splitStory(model: Model, { results }: Report, witness: SplitWitness): Sentences {
  const { time, state, highActions, successors } = witness;
  const [first, second] = contrast(highActions).map(spellValuation);
  const choice =
    model.kind === 'table' ? `plays ${first} in run A and ${second}` : `picks ${first} in run A and ${second}`;
  const arrival =
    time <= 0
      ? capitalised(when(model, time))
      : `Runs A and B are the same for ${counted(time, unitOf(model))}. ${capitalised(when(model, time))}`;
  const place = typeof state === 'string' ? `, in state ${spell(state)},` : '';
  const [one, other] = (successors ?? []).map((names) =>
    listed(
      names.map((name) => spell(name)),
      'or',
    ),
  );
  const outcomes = successors ? ` The first leads to ${one}, and the second to ${other}.` : '';
  const holding = results.filter(({ verdict }) => verdict === 'holds').map(({ property }) => property);
  const comfort = holding.includes('nds')
    ? ' As NDS holds, L learns nothing by watching, unless it can also tell which futures the machine has left open.'
    : '';
  return {
    opening: `${arrival}${place} H ${choice} in run B.${outcomes}`,
    conclusion: `One of the two has an outcome that the other cannot match, in what L sees at once or can see later.${comfort}`,
  };
}

/** Two actions without the signals that they agree on. */
function contrast(actions: SplitWitness['highActions']): SplitWitness['highActions'] {
  const [first, second] = actions;
  if (typeof first === 'string' || typeof second === 'string') return actions;
  const names = Object.keys(first).filter((name) => first[name] !== second[name]);
  const part = (action: typeof first): typeof first => Object.fromEntries(names.map((name) => [name, action[name]]));
  return [part(first), part(second)];
}

const capitalised = (text: string): string => text[0].toUpperCase() + text.slice(1);
