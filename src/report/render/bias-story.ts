import { lookUp } from '../../base/lists.js';
import { listed } from '../../base/words.js';
import type { Model } from '../../model/model.js';
import { fractionOf } from '../../proof/bias.js';
import type { BiasWitness, Sighting } from '../report.js';
import { differencesOf } from './findings.js';
import { isData, named, spell, when } from './phrases.js';

/** The most values of H's that a sentence spells out for a plan, and the most of L's for the event. */
const [MOST_CHOICES, MOST_SIGHTINGS] = [3, 6];

/** A violation of PNI in plain sentences. */
export function biasStory(model: Model, witness: BiasWitness): { opening: string; conclusion: string } {
  const [first, second] = plansOf(model, witness);
  const [likelier, rarer] = witness.probabilities.map(spellProbability);
  const runs = witness.runsTell ? ' that tell the plans apart' : '';
  const acting = witness.trace.signals.some(({ role }) => role === 'low-input' || role === 'low-initial');
  return {
    opening: `Runs A and B follow two plans of H, with one choice of the random values${runs}.`,
    conclusion:
      `${acting ? 'Acting as in both runs, ' : ''}L sees ${eventPhrase(model, witness.event)} with probability ${likelier} if H ${first}, ` +
      `but with probability ${rarer} if H ${second}.`,
  };
}

/** Such as "a = 0 and b = 1 in cycle 2". */
export function eventPhrase(model: Model, event: readonly Sighting[]): string {
  const byTime = new Map<number, string[]>();
  for (const { time, signal, value } of event.slice(-MOST_SIGHTINGS)) {
    lookUp(byTime, time, () => []).push(`${signal} = ${spell(value)}`);
  }
  const phrase = [...byTime].map(([time, values]) => `${listed(values)} ${when(model, time)}`).join(', then ');
  const omitted = event.length - MOST_SIGHTINGS;
  return omitted > 0 ? `${phrase} (and ${omitted} more, which are in the JSON)` : phrase;
}

/** What H does under each plan, as a clause. Two sequences are told by where they differ. */
export function plansOf(model: Model, { plans, trace }: BiasWitness): string[] {
  const choices = trace.signals
    .filter(({ role }) => role === 'high-initial' || role === 'high-input')
    .flatMap(differencesOf);
  const isShort = plans.every(({ actions }) => actions) && choices.length > 0 && choices.length <= MOST_CHOICES;
  return plans.map(({ strategy }, run) => {
    if (strategy) return `follows strategy ${'AB'[run]}`;
    if (!isShort) return `acts as in run ${'AB'[run]}`;
    const settings = choices.map(({ signal, time, values }) => {
      const setting = `${signal.name} = ${spell(named(signal, values[run]), isData(signal))}`;
      return run > 0 && choices.length === 1
        ? setting
        : `${setting} ${when(model, signal.role === 'high-initial' ? -1 : time)}`;
    });
    return `sets ${listed(settings)}`;
  });
}

export function partsOf(fraction: string): { count: bigint; coins: number } {
  const [count, all = 1n] = fraction.split('/').map(BigInt);
  return { count, coins: all.toString(2).length - 1 };
}

/** A fraction as a number, to about ten digits. */
export function roughly(fraction: string): number {
  const { count, coins } = partsOf(fraction);
  const dropped = Math.max(0, count.toString(2).length - 40);
  return Number(count >> BigInt(dropped)) * 2 ** (dropped - coins);
}

/** A fraction, still exact, but with a long one as in "1/2 + 1/2^128". */
export function spellProbability(fraction: string): string {
  const { count, coins } = partsOf(fraction);
  if (coins <= 16) return fraction;
  const sixteenths = Math.round(16 * roughly(fraction));
  const rest = count - (BigInt(sixteenths) << BigInt(coins - 4));
  const size = rest < 0n ? -rest : rest;
  if (size >= 1000n) return `${count}/2^${coins} (about ${Number(roughly(fraction).toPrecision(4))})`;
  if (sixteenths === 0) return `${count}/2^${coins}`;
  return `${fractionOf(BigInt(sixteenths), 4)} ${rest < 0n ? '-' : '+'} ${size}/2^${coins}`;
}
