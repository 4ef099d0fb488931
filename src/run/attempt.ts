import { Budget, type Bounds, type Limit, limitOf, type Status } from '../base/budget.js';
import { lift } from '../engines/reductions/lift.js';
import type { Reduced } from '../engines/reductions/reduce.js';
import { minimiseLeak } from '../engines/two-copies/minimise.js';
import type { Answer } from '../proof/answer.js';
import { countingProver } from '../solvers/counting.js';
import { replay } from '../proof/replay.js';
import type { Leak } from '../proof/leak.js';
import { isTable, type TransitionSystem } from '../model/machine.js';
import { isDeterministic } from '../model/circuit/step.js';
import { satProver } from '../solvers/sat/prover.js';
import type { Method } from './method.js';

/** What a method runs on. `prepared` is the result of the stage that it needs, if that has been run already. */
export interface Start {
  machine: TransitionSystem;
  /** How the machine was reduced from the model's own. */
  path?: Reduced['path'];
  prepared?: { result: unknown };
}

/** What a method sends as it goes. A leak in an answer has been replayed. */
export type News = { status: Status } | { answer: Answer } | { prepared: { result: unknown } };

/** How a method ended: at a limit, or having run its course. */
export interface Ending {
  limit?: Limit;
}

/** Runs a method in this thread. One that is concluding may go on after the end of its turn, until `finalDeadline`. */
export function attempt(
  method: Method,
  start: Start,
  bounds: Bounds & { finalDeadline?: number },
  send: (news: News) => void,
): Ending {
  const { machine } = start;
  const { bytes, finalDeadline } = bounds;
  const limits = {
    bytes,
    get deadline(): number {
      return (budget.status.concluding && finalDeadline) || bounds.deadline;
    },
  };
  const hand = (answer: Answer): void => {
    budget.conclude();
    const replaying = new Budget(limits, { onStatus: () => send({ status: budget.status }) });
    const confirmed = confirm(answer, method, start, replaying);
    if (confirmed) send({ answer: confirmed });
    budget.conclude(false);
  };
  const budget: Budget = new Budget(limits, { onStatus: (status) => send({ status }), onOffer: hand });
  try {
    const prepared = start.prepared ?? (method.needs && { result: method.needs.run(machine, budget) });
    if (prepared !== start.prepared && prepared) send({ prepared });
    const answer = prepared && !prepared.result ? undefined : method.run(machine, budget, prepared?.result as never);
    if (answer) hand(answer);
    return {};
  } catch (error) {
    const limit = limitOf(error);
    if (!limit) throw error;
    return { limit };
  } finally {
    send({ status: budget.status });
  }
}

/** The answer about the model's own machine, with a leak replayed on it; or undefined if a candidate failed. */
function confirm(answer: Answer, method: Method, { machine, path = [] }: Start, budget: Budget): Answer | undefined {
  if (!(answer.verdict === 'holds' ? method.proves : method.refutes)) return undefined;
  const lifted = (each: Answer): Answer => (isTable(machine) ? each : lift({ system: machine, path }, each));
  if (!('leak' in answer)) return lifted(answer);

  const isPair = !isTable(machine) && isDeterministic(machine) && answer.leak.plan.kind === 'sequence';
  const makeProver = method.engines.includes('explicit') && path.length === 0 ? satProver : countingProver;
  // A leak that comes with its whole run needs no replay before it is lifted.
  const isWhole = path.length > 0 && !isPair && answer.leak.run.random !== undefined;
  let leak = isWhole ? answer.leak : replay(machine, answer.leak, budget, makeProver);
  if (isPair && typeof leak !== 'string') leak = replay(machine, minimiseLeak(machine, leak), budget, makeProver);
  if (path.length > 0 && typeof leak !== 'string') {
    const original = lifted({ verdict: 'violated', leak }) as { leak: Leak };
    leak = replay(path[0].from, original.leak, budget, makeProver);
  }
  // Two runs with the same random inputs are only a candidate, as other random inputs may hide the difference.
  if (typeof leak === 'string' && method.shortcut && !isPair) return undefined;
  if (typeof leak === 'string') throw new Error(`the witness that ${method.name} found does not replay: ${leak}`);
  return { verdict: 'violated', leak };
}
