import type { Limit } from '../base/budget.js';
import type { News, Start } from './attempt.js';
import type { Method } from './method.js';

/** A method with its machine. Searches that need one stage on one machine share their `start`. */
export interface Search {
  method: Method;
  start: Start;
}

/** What the scheduler works to, and whom it tells. */
export interface Schedule {
  /** The memory for all searches together. */
  bytes: number;
  deadline(): number;
  /** Whether the search can still add something, and there is time for it. */
  wants(search: Search): boolean;
  /** Called with no news when a search starts or goes on. */
  onNews(search: Search, news?: News): void;
  /** Called when a search ends. The end of its turn counts as a timeout. */
  onEnding(search: Search, limit?: Limit): void;
}

export const TURN_OVER: Limit = { reason: 'timeout' };

export function searchesOf(methods: readonly Method[], startOf: (method: Method) => Start): Search[] {
  const searches: Search[] = [];
  for (const method of methods) {
    const start = startOf(method);
    const peer = searches.find((other) => other.method.needs === method.needs && other.start.machine === start.machine);
    searches.push({ method, start: peer?.start ?? { ...start } });
  }
  return searches;
}

/** Whether it has yet to run its stage, which only one of those that share it should do. */
export const isUnprepared = ({ method, start }: Search): boolean => method.needs !== undefined && !start.prepared;
