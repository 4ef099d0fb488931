import { Budget, LimitReached, type Bounds, now, type Status } from '../base/budget.js';
import { eitherProver } from '../solvers/either.js';
import { minimiseLeak } from '../engines/two-copies/minimise.js';
import type { Answer } from '../proof/answer.js';
import { replay } from '../proof/replay.js';
import type { Leak } from '../proof/leak.js';
import { isTable, type TransitionSystem } from '../model/machine.js';
import { isDeterministic } from '../model/circuit/step.js';
import { satProver } from '../solvers/sat/prover.js';
import type { Method } from './method.js';

/** A leak that is found at the end of a turn still gets this long to be replayed. */
const REPLAY_MS = 500;

/** How one turn of a method ended: with an answer, at a limit, or with neither. */
export interface Ending {
  answer?: Answer;
  limit?: LimitReached['reason'];
  status: Status;
}

/** The limit that an exception stands for, if any. JavaScript reports its own as range errors. */
export function limitOf(error: unknown): LimitReached['reason'] | undefined {
  if (error instanceof LimitReached) return error.reason;
  const exhausted = /allocat|maximum size|invalid (typed )?(array|string) length|call stack/i;
  return error instanceof RangeError && exhausted.test(error.message) ? 'memory' : undefined;
}

/** Runs a method in this thread. A leak in its answer has been replayed. */
export function attempt(
  method: Method,
  machine: TransitionSystem,
  limits: Bounds,
  onStatus: (status: Status) => void,
): Ending {
  const budget = new Budget(limits, onStatus);
  try {
    const answer = method.run(machine, budget, undefined as never);
    if (!answer || !('leak' in answer)) return { answer, status: budget.status };
    const deadline = Math.max(limits.deadline, now() + REPLAY_MS);
    const leak = method.refutes && confirm(answer.leak, method, machine, new Budget({ ...limits, deadline }));
    return { answer: leak && { verdict: 'violated', leak }, status: budget.status };
  } catch (error) {
    const limit = limitOf(error);
    if (!limit) throw error;
    return { limit, status: budget.status };
  }
}

/** The leak, replayed and made as plain as is cheap; or undefined if it was only a candidate, and failed. */
function confirm(found: Leak, method: Method, machine: TransitionSystem, budget: Budget): Leak | undefined {
  const isPair = !isTable(machine) && isDeterministic(machine) && found.plan.kind === 'sequence';
  const makeProver = method.engines.includes('explicit') ? satProver : eitherProver;
  let leak = replay(machine, found, budget, makeProver);
  if (isPair && typeof leak !== 'string') leak = replay(machine, minimiseLeak(machine, leak), budget, makeProver);
  if (typeof leak !== 'string') return leak;
  // Two runs with the same random inputs are only a candidate, as other random inputs may hide the difference.
  if (method.shortcut && !isPair) return undefined;
  throw new Error(`the witness that ${method.name} found does not replay: ${leak}`);
}
