import { Budget } from '../../base/budget.js';
import { listed } from '../../base/words.js';
import type { Report, SplitWitness } from '../report.js';
import { machineOf } from '../../model/machine.js';
import type { Model } from '../../model/model.js';
import type { Table, TableModel } from '../../model/table/table.js';
import { bisimilarClasses } from '../../proof/table-steps/partition.js';
import { capitalised, isData, spell, spellValuation, when } from './phrases.js';

/** Finding the outcome that has no match takes a round over the table for each state at worst. */
const MOST_WORK = 5_000_000;

const UNMATCHED = 'One of the two has an outcome that the other cannot match, in what L sees at once or can see later.';

/** A violation of RES in plain sentences. */
export function splitStory(
  model: Model,
  { results }: Report,
  witness: SplitWitness,
): { opening: string; conclusion: string } {
  const { time, state, successors } = witness;
  const [first, second] = contrast(witness);
  const place = typeof state === 'string' ? `, in state ${spell(state)},` : '';
  const choice = `H can ${model.kind === 'table' ? 'play' : 'pick'} either ${first} or ${second}.`;
  const [one, other] = (successors ?? []).map((names) =>
    listed(
      names.map((name) => spell(name)),
      'or',
    ),
  );
  const outcomes = successors ? ` The first leads to ${one}, and the second to ${other}.` : '';
  const difference = model.kind === 'table' && successors ? unmatched(model, successors) : undefined;
  const hidden = results.some(({ property, verdict }) => property === 'nds' && verdict === 'holds');
  return {
    opening: `${capitalised(when(model, time))}${place} ${choice}${outcomes}`,
    conclusion:
      (difference ?? UNMATCHED) + (hidden ? ' As NDS holds, no view of L gives H away; RES asks for more.' : ''),
  };
}

/** Names an outcome of one action that the other has no match for. */
function unmatched(model: TableModel, successors: string[][]): string | undefined {
  const { table, states } = model;
  const numbers = new Map(states.map(({ name }, state) => [name, state]));
  const sides = successors.map((names) => names.flatMap((name) => numbers.get(name) ?? []));
  const lonely = (keyOf: (state: number) => unknown): { state: number; side: string } | undefined => {
    for (const run of [0, 1]) {
      const others = new Set(sides[1 - run].map(keyOf));
      const state = sides[run].find((state) => !others.has(keyOf(state)));
      if (state !== undefined) return { state, side: run ? 'second' : 'first' };
    }
    return undefined;
  };
  const visible = lonely((state) => states[state].low);
  if (visible) return `Only after the ${visible.side} can L see ${spell(states[visible.state].low)}.`;
  if (table.stateCount * table.target.length > MOST_WORK) return undefined;
  const classes = bisimilarClasses(machineOf(model, { sight: 'blind', cut: false }) as Table, new Budget());
  const latent = lonely((state) => `${classes[state]} ${states[state].low}`);
  return (
    latent &&
    `Only the ${latent.side} leads to a state like ${spell(states[latent.state].name)}: ` +
      'each outcome of the other differs from it in what L sees, or in what it leaves open for L to see later.'
  );
}

/** H's two actions, without the signals that they agree on. */
function contrast({ highActions, trace }: SplitWitness): string[] {
  const [first, second] = highActions;
  if (typeof first === 'string' || typeof second === 'string') return highActions.map(spellValuation);
  const data = new Set(trace.signals.filter(isData).map(({ name }) => name));
  const names = Object.keys(first).filter((name) => first[name] !== second[name]);
  return [first, second].map((action) =>
    listed(names.map((name) => `${name} = ${spell(action[name], data.has(name))}`)),
  );
}
