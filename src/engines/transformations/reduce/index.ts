import type { Budget } from '../../../base/budget.js';
import { latchesByDistance } from '../../../model/circuit/influence.js';
import type { System } from '../../../model/circuit/system.js';
import type { Rewrite } from '../../../proof/evidence/reductions.js';
import { applyReduction } from '../../../proof/reductions/apply.js';
import { Net } from '../../../proof/reductions/net.js';
import type { Transformation } from '../../search.js';
import { absorbIntoCoins } from './absorb.js';
import { changeCoins } from './coins.js';
import { lift, type Reduced } from './lift.js';
import { retime } from './retime.js';

/** The limit on the work of all rounds together: so many gates, and so many passes over the original besides. */
const [WORK, PASSES] = [100_000, 2];
/** How many retimings in a row may leave more latches than the best system has. */
const PATIENCE = 3;
/** With as many latches, a system is better only if it has at most this share of the gates. */
const GAIN = 0.95;

/**
 * Shrinks a system by changing its random variables and retiming it, in turn. Retiming would go round a loop for ever,
 * and may make things worse before they get better, so the best system on the way is kept.
 */
export function reduce(original: System, budget: Budget): Reduced {
  let best: Reduced = { system: original, path: [] };
  // A random input that leaves the cone is taken to be 0, which a constraint might forbid.
  if (original.constraints.length > 0) return best;
  let work = WORK + PASSES * original.gates.left.length;
  const step = ({ system, path }: Reduced, change: (system: System) => Rewrite | undefined): Reduced | undefined => {
    if (system.high.length === 0 || system.random.length === 0 || work < 0) return undefined;
    work -= 500 + system.gates.left.length;
    budget.poll();
    const rewrite = change(system);
    return rewrite && { system: applyReduction(system, rewrite), path: [...path, { from: system, rewrite }] };
  };
  const excess = ({ system }: Reduced): number => system.latches.length - best.system.latches.length;
  const keep = (each: Reduced): void => {
    const { high, gates } = each.system;
    const isLeaner = excess(each) <= 0 && gates.left.length < GAIN * best.system.gates.left.length;
    if (high.length < best.system.high.length || excess(each) < 0 || isLeaner) best = each;
  };

  const fromOutside = (system: System): Rewrite | undefined => changeCoins(netOf(system), budget);
  const withNewCoins = (start: Reduced): Reduced => {
    let inner = start;
    for (let next; (next = step(inner, absorbIntoCoins));) inner = next;
    return step(inner, fromOutside) ?? inner;
  };

  let current = withNewCoins(best);
  keep(current);
  for (let left = latchesByDistance(original).length + 1, patience = PATIENCE; left > 0 && patience > 0; left--) {
    const retimed = step(current, (system) => retime(netOf(system)));
    if (!retimed) break;
    keep((current = withNewCoins(retimed)));
    if (excess(current) > 0) patience--;
  }
  // Sums that share random inputs take several rounds, as in Gaussian elimination.
  for (let next: Reduced | undefined = current; (next = step(next, fromOutside));) keep(next);
  return best;
}

/** The same, for a system that another transformation has made. A leak must come with its whole run. */
export const reduced: Transformation<System> = (system, budget) => {
  const result = reduce(system, budget);
  return [{ machine: result.system, back: (answer) => lift(result, answer) }];
};

const nets = new WeakMap<System, Net>();

const netOf = (system: System): Net => nets.get(system) ?? (nets.set(system, new Net(system)).get(system) as Net);
