// Runs one method on one machine, and confirms what it finds.
import { Budget, type Bounds, type Limit, limitOf, type Status } from '../../base/budget.js';
import type { Context, Correspondences } from '../../engines/search.js';
import { lift, type Reduced } from '../../engines/transformations/reduce/lift.js';
import { findCorrespondences } from '../../engines/two-copies/correspondence.js';
import { minimiseLeak } from '../../engines/two-copies/minimise.js';
import { isDeterministic } from '../../model/circuit/step.js';
import type { System } from '../../model/circuit/system.js';
import { isTable, type TransitionSystem } from '../../model/machine.js';
import type { Answer } from '../../proof/answer.js';
import type { Leak } from '../../proof/leak.js';
import { replay } from '../../proof/replay.js';
import { bddProver } from '../../solvers/bdd/prover.js';
import { countingProver } from '../../solvers/counting.js';
import { satProver } from '../../solvers/sat/prover.js';
import type { Engine, Method } from './method.js';

/** What a method starts from. */
export interface Start {
  engine: Engine;
  machine: TransitionSystem;
  /** The rewrites by which the machine was reduced from the model's own. */
  path?: Reduced['path'];
  /** Absent until some method has looked for them, and null if that showed that two copies can prove nothing. */
  correspondences?: Correspondences | null;
}

/** What a method sends as it goes. A leak in an answer has been replayed. */
export type News = { status: Status } | { answer: Answer } | { correspondences: Correspondences | null };

/** How a method ended: at a limit, or having run its course. */
export interface Ending {
  limit?: Limit;
}

/** A method's own answer, which is not yet confirmed. `share` is given any correspondences that it had to find. */
export function runSearch(
  method: Method,
  { engine, machine, correspondences }: Start,
  budget: Budget,
  share?: (news: News) => void,
): Answer | undefined {
  const makeProver = engine === 'symbolic' ? bddProver : satProver;
  if (method.correspondences && correspondences === undefined) {
    correspondences = findCorrespondences(machine as System, budget, makeProver) ?? null;
    share?.({ correspondences });
  }
  if (method.correspondences && !correspondences) return undefined;
  return method.search(machine, budget, { makeProver, counted: Boolean(method.counted), correspondences } as Context);
}

/** Runs a method in this thread. Once it has an answer to confirm, its deadline moves to `finalDeadline`. */
export function attempt(
  method: Method,
  start: Start,
  bounds: Bounds & { finalDeadline?: number },
  send: (news: News) => void,
): Ending {
  const limits = {
    bytes: bounds.bytes,
    get deadline(): number {
      return (budget.status.concluding && bounds.finalDeadline) || bounds.deadline;
    },
  };
  const handIn = (answer: Answer): void => {
    budget.conclude();
    const replaying = new Budget(limits, { onStatus: () => send({ status: budget.status }) });
    const confirmed = confirm(answer, method, start, replaying);
    if (confirmed) send({ answer: confirmed });
    budget.conclude(false);
  };
  const budget: Budget = new Budget(limits, { onStatus: (status) => send({ status }), onOffer: handIn });
  try {
    const answer = runSearch(method, start, budget, send);
    if (answer) handIn(answer);
    return {};
  } catch (error) {
    const limit = limitOf(error);
    if (!limit) throw error;
    return { limit };
  } finally {
    send({ status: budget.status });
  }
}

/** The answer about the model's own machine, with any leak replayed on it. Undefined if it turns out to be no leak. */
function confirm(answer: Answer, method: Method, { machine, path = [] }: Start, budget: Budget): Answer | undefined {
  if (!(answer.verdict === 'holds' ? method.proves : method.refutes)) return undefined;
  const lifted = (each: Answer): Answer => (isTable(machine) ? each : lift({ system: machine, path }, each));
  if (!('leak' in answer)) return lifted(answer);

  const isPair = !isTable(machine) && isDeterministic(machine) && answer.leak.plan.kind === 'sequence';
  const makeProver = method.engines.includes('explicit') && path.length === 0 ? satProver : countingProver;
  // Lifting needs the whole run that shows the view. A replay fills that in, unless the search has given it.
  const isWhole = path.length > 0 && !isPair && answer.leak.run.random !== undefined;
  let leak = isWhole ? answer.leak : replay(machine, answer.leak, budget, makeProver);
  if (isPair && typeof leak !== 'string') leak = replay(machine, minimiseLeak(machine, leak), budget, makeProver);
  if (path.length > 0 && typeof leak !== 'string') {
    const original = lifted({ verdict: 'violated', leak }) as { leak: Leak };
    leak = replay(path[0].from, original.leak, budget, makeProver);
  }
  // Two copies that differ under the same coins are only a candidate, as other coins may hide the difference.
  if (typeof leak === 'string' && method.shortcut && !isPair) return undefined;
  if (typeof leak === 'string') throw new Error(`the witness that ${method.name} found does not replay: ${leak}`);
  return { verdict: 'violated', leak };
}
