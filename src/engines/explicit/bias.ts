// From the steps at which the search for PNI fails, to a witness that a person can read.
import { lookUp, range } from '../../base/lists.js';
import type { Table } from '../../model/table/table.js';
import { type Bias, DISTRIBUTION_BITS, fixedBits, fractionOf, variantsOf, type ViewPattern } from '../../proof/bias.js';
import { fewestOf, shrinkEvent } from '../../proof/event.js';
import type { Automaton, Plan, Sequence } from '../../proof/leak.js';
import type { Image, OddsSteps } from '../../proof/table-steps/odds.js';
import { playerInTable } from '../../proof/table-steps/replay.js';
import { addAt, sumOf, type StateVector } from '../../proof/table-steps/subspace.js';

/**
 * The witness for some steps at whose end a difference does not sum to 0. Their view has another probability if H takes
 * their action in step `parting` than if it takes its first action, given that it has seen what they say.
 */
export function biasAlong(odds: OddsSteps, steps: readonly Image[], parting: number): Bias {
  const { table, coins } = odds.weighted;
  const lows = steps.map(({ low }) => low);
  const actions = steps.map(({ high }) => table.highActions[high]);
  const plain: Sequence = { kind: 'sequence', actions: actions.with(parting, table.highActions[0]) };
  const planWatching = (watched: readonly number[]): Plan =>
    watched.length === 0
      ? { kind: 'sequence', actions }
      : departure(
          table,
          plain,
          parting,
          actions[parting],
          new Map(watched.map((step) => [step, steps[step].highSeen])),
        );
  const differs = (plan: Plan, event: ViewPattern): boolean =>
    outcomesOf(odds, lows, plan, event) !== outcomesOf(odds, lows, plain, event);

  const view = steps.map(({ lowSeen }) => table.lowObservations[lowSeen]);
  const other = planWatching(fewestOf(range(parting), (watched) => differs(planWatching(watched), view)));
  const event = shrinkEvent(view, (smaller) => differs(other, smaller));
  const probability = (plan: Plan, of: ViewPattern): string =>
    fractionOf(outcomesOf(odds, lows, plan, of), coins * steps.length);
  const distribution = (plan: Plan): string[] => variantsOf(event).map((variant) => probability(plan, variant));
  return {
    lowActions: lows.map((low) => table.lowActions[low]),
    event,
    plans: [plain, other],
    probabilities: [probability(plain, event), probability(other, event)],
    ...(fixedBits(event).length <= DISTRIBUTION_BITS && { distributions: [distribution(plain), distribution(other)] }),
  };
}

/** The strategy that plays `plain`, but for one action in one step if it has made these observations, by step. */
function departure(
  table: Table,
  plain: Sequence,
  parting: number,
  action: string,
  seen: Map<number, number>,
): Automaton {
  // The first nodes, one for each step up to the parting, are for while the observations are as expected.
  const plainNode = (step: number): number => parting + 1 + step;
  const nodeAt = (step: number, nextOn: (highSeen: number) => number): Automaton['nodes'][number] => ({
    action: plain.actions[step],
    next: step + 1 < plain.actions.length ? table.highObservations.map((label, i) => [label, nextOn(i)]) : [],
  });
  const expecting = range(parting).map((step) =>
    nodeAt(step, (highSeen) => ((seen.get(step) ?? highSeen) === highSeen ? step + 1 : plainNode(step + 1))),
  );
  const others = plain.actions.map((_, step) => nodeAt(step, () => plainNode(step + 1)));
  return { kind: 'automaton', nodes: [...expecting, { ...others[parting], action }, ...others] };
}

/** How many outcomes of all the steps' coins give L a view of the event. */
function outcomesOf(odds: OddsSteps, lows: readonly number[], plan: Plan, event: ViewPattern): bigint {
  const { table } = odds.weighted;
  const player = playerInTable(table, plan);
  let byNode = new Map<number, StateVector>([[0, new Map([[0, 1n]])]]);
  lows.forEach((low, step) => {
    const fits = new RegExp(`^${event[step].replaceAll('-', '.')}`);
    const after = new Map<number, StateVector>();
    for (const [node, before] of byNode) {
      for (const { lowSeen, highSeen, vector } of odds.step(before, player.actionIn(node), low, 'sighted').values()) {
        if (!fits.test(table.lowObservations[lowSeen])) continue;
        const sum = lookUp(after, player.nodeAfter(node, highSeen), (): StateVector => new Map());
        for (const [state, weight] of vector) addAt(sum, state, weight);
      }
    }
    byNode = after;
  });
  return [...byNode.values()].reduce((sum, vector) => sum + sumOf(vector), 0n);
}
