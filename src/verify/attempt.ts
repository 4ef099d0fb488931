import { Budget, LimitReached, type Limits, type Status } from '../base/budget.js';
import type { Answer } from '../evidence/proof.js';
import type { Machine } from '../model/machine.js';
import type { Method } from './methods.js';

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

/** Runs a method in this thread. */
export function attempt(method: Method, machine: Machine, limits: Limits, onStatus: (status: Status) => void): Ending {
  const budget = new Budget(limits, onStatus);
  try {
    return { answer: method.run(machine, budget), status: budget.status };
  } catch (error) {
    const limit = limitOf(error);
    if (!limit) throw error;
    return { limit, status: budget.status };
  }
}
