import { bitsetOf } from '../../base/bitset.js';
import type { Budget } from '../../base/budget.js';
import { range } from '../../base/lists.js';
import type { Bdd } from '../../solvers/bdd/bdd.js';
import { withManager } from '../../solvers/bdd/manager.js';
import { members } from '../../solvers/bdd/sets.js';
import { below, encodeTable, type Transitions, stepsInto } from '../../proof/bdd-steps/transitions.js';
import type { TableAnswer } from '../../proof/answer.js';
import type { Leak } from '../../proof/leak.js';
import type { Table } from '../../model/table/table.js';
import { sequenceLeak, type Trail } from '../../proof/table-steps/trail.js';

/** After some view: states that the machine may really be in, and those that H's sequence allows. */
interface SetPair {
  real: Bdd;
  known: Bdd;
  depth: number;
  trail?: Trail;
}

/**
 * The states from which H's action never matters. While one is in a knowledge set, H cannot rule out any view that is
 * possible from it, so it need not be followed as a real state.
 */
function uninfluenced(steps: Transitions, table: Table): Bdd {
  const { manager, high, relation } = steps;
  return manager.scope(() => {
    const all = relation.product(manager.constant(true), []);
    const rest = manager.cube([high, steps.low, steps.highSeen, steps.lowSeen, steps.next].flat());
    const influenced = all
      .xor(all.given(manager.number(high, 0)))
      .andExists(below(manager, high, table.highActions.length), rest);
    for (const frontier = influenced.copy(); !frontier.isFalse;) {
      frontier.update(() => stepsInto(steps, frontier).exists(rest).andNot(influenced));
      influenced.update(() => influenced.or(frontier));
    }
    return below(manager, steps.state, table.stateCount).andNot(influenced);
  });
}

/** Decides NDI on a blind table, forwards, keeping for each real state only the smallest knowledge sets, as BDDs. */
export function decideByAntichain(table: Table, budget: Budget): TableAnswer {
  return withManager(budget, (manager) => {
    const steps = encodeTable(manager, table);
    const { state, next, high, low, lowSeen, relation } = steps;
    const safe = uninfluenced(steps, table);
    const letter = [...low, ...lowSeen];
    const allButLetter = manager.cube(state);
    const image = (states: Bdd, hidden: number[]): Bdd =>
      relation.product(states, [...state, ...hidden]).rename(next, state);
    // excused(s, h, l) = ¬∃o, s'. relation(s, h, l, o, s')
    const excused = steps.hasExcuses
      ? relation.product(manager.constant(true), [...lowSeen, ...next]).not()
      : manager.constant(false);
    const highs = range(table.highActions.length).map((action) => manager.number(high, action));

    const nodes: SetPair[] = [];
    const antichains = range(table.stateCount).map((): Bdd[] => []);
    const add = (real: Bdd, known: Bdd, depth: number, trail?: Trail): void => {
      const open = members(real.andNot(known.and(safe)), state).filter((each) => {
        budget.spend(50 * antichains[each].length);
        return !antichains[each].findLast((other) => other.implies(known));
      });
      if (open.length === 0) return;
      const node = {
        real: manager.keep(manager.any(open.map((each) => manager.number(state, each)))),
        known: manager.keep(known),
        depth,
        trail,
      };
      for (const each of open)
        antichains[each] = [...antichains[each].filter((other) => !known.implies(other)), node.known];
      nodes.push(node);
    };

    const expand = ({ real, known, depth, trail: before }: SetPair): Leak | undefined => {
      const [possible, allowed] = [image(real, high), image(known, [])];
      const hopeless = excused.andExists(known, allButLetter);
      const heedsHigh = [...allowed.support(), ...hopeless.support()].some((variable) => high.includes(variable));
      const choices = heedsHigh ? highs : highs.slice(0, 1);
      for (const [action, cube] of choices.entries()) {
        const sets = allowed.given(cube);
        const letters = possible.andExists(sets.and(safe).not(), allButLetter).andNot(hopeless.given(cube));
        for (const code of members(letters, letter)) {
          const trail = { before, high: action, low: code % 2 ** low.length, lowSeen: code >> low.length };
          const set = sets.given(manager.number(letter, code));
          if (set.isFalse) return sequenceLeak(table, trail);
          add(possible.given(manager.number(letter, code)), set, depth + 1, trail);
        }
      }
      return undefined;
    };

    add(manager.number(state, 0), manager.number(state, 0), 0);
    for (const node of nodes) {
      budget.clear(node.depth);
      const leak = manager.scope(() => expand(node));
      if (leak) return { verdict: 'violated', leak };
    }
    const listed = (states: Bdd): readonly number[] => bitsetOf(members(states, state));
    const safeStates = new Set(members(safe, state));
    const following = range(table.stateCount).map((each) => bitsetOf(safeStates.has(each) ? [each] : []));
    const saved = nodes.map(({ real, known }) => ({ states: listed(real), sets: [listed(known)] }));
    return { verdict: 'holds', evidence: { kind: 'antichain', following, nodes: saved } };
  });
}
