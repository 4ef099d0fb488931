import { Stopped } from '../api/allowance.js';
import type { Shelf } from '../api/load.js';
import { lookUp } from '../base/lists.js';
import type { Design } from '../frontend/design.js';
import type { ModelRequest } from './reader.js';

/** Keeps a design until the last of its users has taken it. */
function shelfFor(users: number): Shelf {
  let kept: Promise<Design> | undefined;
  return (read) => {
    // A limit is one user's own, so the next one tries again.
    const retry = (error: unknown): Promise<Design> => (error instanceof Stopped ? read() : Promise.reject(error));
    const design = kept?.catch(retry) ?? read();
    kept = --users > 0 ? design : undefined;
    return design;
  };
}

/** Lets the requests that differ only in their policies read their design once. */
export function shareDesigns(requests: readonly ModelRequest[]): void {
  const alike = new Map<string, ModelRequest[]>();
  for (const request of requests) {
    const options = Object.entries(request.options).filter(([key, value]) => key !== 'policy' && value !== undefined);
    lookUp(alike, JSON.stringify([request.files, options.sort()]), () => []).push(request);
  }
  for (const group of [...alike.values()].filter(({ length }) => length > 1)) {
    const shelf = shelfFor(group.length);
    for (const request of group) request.shelf = shelf;
  }
}
