// Universality of a finite automaton, as a question about NDI.
import { range } from '../../base/lists.js';
import type { Random } from '../../base/random.js';
import type { MachineDescription } from '../../model/table/table.js';
import { sample } from './sample.js';

/** A nondeterministic finite automaton whose states and letters are numbered from 0. */
export interface Nfa {
  letters: number;
  initial: number[];
  /** By state. */
  accepting: boolean[];
  /** By state, then by letter. */
  successors: number[][][];
}

/** Tabakov and Vardi's model: the numbers of transitions and of accepting states are fixed, and their places random. */
export function randomAutomaton(
  random: Random,
  { states, letters, density, accepting }: Record<'states' | 'letters' | 'density' | 'accepting', number>,
): Nfa {
  const successors = range(states).map(() => range(letters).map((): number[] => []));
  const transitions = Math.min(Math.round(density * states), states * states);
  for (const letter of range(letters)) {
    // The two ends are drawn apart, because there may be more pairs than a random word can number.
    const pairs = new Set<number>();
    while (pairs.size < transitions) pairs.add(random.below(states) * states + random.below(states));
    for (const pair of pairs) successors[Math.floor(pair / states)][letter].push(pair % states);
  }
  // The initial state accepts, or the empty word would settle the question.
  const others = new Set(sample(random, Math.max(Math.round(accepting * states) - 1, 0), states - 1));
  return {
    letters,
    initial: [0],
    accepting: range(states).map((state) => state === 0 || others.has(state - 1)),
    successors,
  };
}

/**
 * A machine that satisfies NDI exactly if the automaton accepts every word. L spells a word, and may see 1 once it is
 * accepted. H's first action decides whether the automaton is the judge of that, or a state that accepts anything.
 * A shortest rejected word of length k is a shortest leak at time k + 1.
 */
export function automatonToMachine({ letters, initial, accepting, successors }: Nfa): MachineDescription {
  const nameOf = (state: number): string => `q${state}`;
  const alphabet = range(letters).map((letter) => `a${letter}`);
  const enter = (states: number[]): string[] => {
    if (states.length === 0) return ['stuck'];
    return [...states.map(nameOf), ...(states.some((state) => accepting[state]) ? ['accepted'] : [])];
  };
  const names = ['start', 'anything', 'accepted', 'stuck', ...range(successors.length).map(nameOf)];
  return {
    actions: { H: ['automaton', 'anything'], L: alphabet },
    initial: 'start',
    states: Object.fromEntries(names.map((name) => [name, { H: '0', L: name === 'accepted' ? '1' : '0' }])),
    transitions: [
      { from: 'start', H: 'automaton', to: enter(initial) },
      { from: 'start', H: 'anything', to: ['anything', 'accepted'] },
      { from: 'anything', to: ['anything', 'accepted'] },
      { from: 'accepted', to: 'accepted' },
      { from: 'stuck', to: 'stuck' },
      ...successors.flatMap((byLetter, state) =>
        byLetter.map((states, letter) => ({ from: nameOf(state), L: alphabet[letter], to: enter(states) })),
      ),
    ],
  };
}
