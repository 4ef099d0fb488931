import { range } from '../../base/lists.js';
import type { MachineDescription } from '../../model/table/table.js';

/** Forks are this far apart, which keeps the largest ring within the limits of a JSON file. */
const FORK_EVERY = 8;

/**
 * One long cycle, in which L sees a tick at the start of each lap. At a fork, H picks one of two ways of equal length;
 * in a leaky ring, the last fork's second way may be a step shorter. Only the distance to the next tick tells two states
 * apart, so refinement needs as many rounds as a lap has steps.
 */
export function ringMachine(size: number, leaky: boolean): MachineDescription {
  const nameOf = (state: number): string => `s${state % size}`;
  const isFork = (state: number): boolean => state % FORK_EVERY === 0 && state + 3 < size;
  const transitions = range(size).flatMap((state): MachineDescription['transitions'] => {
    const from = nameOf(state);
    if (!isFork(state)) return [{ from, to: nameOf(state + (isFork(state - 1) ? 2 : 1)) }];
    const isShortcut = leaky && !isFork(state + FORK_EVERY);
    return [
      { from, H: 'left', to: nameOf(state + 1) },
      { from, H: 'right', to: isShortcut ? [nameOf(state + 2), nameOf(state + 3)] : nameOf(state + 2) },
    ];
  });
  return {
    actions: { H: ['left', 'right'], L: ['wait'] },
    initial: nameOf(0),
    states: Object.fromEntries(range(size).map((state) => [nameOf(state), { H: '0', L: state === 0 ? '1' : '0' }])),
    transitions,
  };
}
