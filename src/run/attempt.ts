import { Budget, type Bounds, type Limit, limitOf, now, type Status } from '../base/budget.js';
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

/** What a method runs on. `prepared` is the result of the stage that it needs, if that has been run already. */
export interface Start {
  machine: TransitionSystem;
  prepared?: { result: unknown };
}

/** What a method sends as it goes. A leak in an answer has been replayed. */
export type News = { status: Status } | { answer: Answer } | { prepared: { result: unknown } };

/** How a method ended: at a limit, or having run its course. */
export interface Ending {
  limit?: Limit;
}

/** Runs a method in this thread. */
export function attempt(method: Method, start: Start, bounds: Bounds, send: (news: News) => void): Ending {
  const { machine } = start;
  const hand = (answer: Answer): void => {
    send({ status: budget.status });
    if (!('leak' in answer)) return send({ answer });
    const deadline = Math.max(bounds.deadline, now() + REPLAY_MS);
    const replaying = new Budget({ ...bounds, deadline }, { onStatus: () => send({ status: budget.status }) });
    const leak = method.refutes && confirm(answer.leak, method, machine, replaying);
    if (leak) send({ answer: { verdict: 'violated', leak } });
  };
  const budget: Budget = new Budget(bounds, { onStatus: (status) => send({ status }), onOffer: hand });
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
