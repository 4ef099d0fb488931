import { type Budget, LimitReached } from '../../base/budget.js';

type Numbers = Int32Array<ArrayBuffer> | Uint8Array<ArrayBuffer> | Float32Array<ArrayBuffer>;

/** How far a full array grows. Allocating costs more than filling, so small ones grow fast. */
export const roomFor = (length: number): number => length * (length < 2 ** 14 ? 8 : 2);

/** A copy of an array with this many entries, charged to a budget. */
export function resized<T extends Numbers>(array: T, length: number, budget: Budget): T {
  if (length > 2 ** 29) throw new LimitReached('capacity', 'a SAT solver can hold only 2 GiB of clauses');
  if (length >= 2 ** 18) budget.reserve(length * array.BYTES_PER_ELEMENT);
  const longer = new (array.constructor as new (length: number) => T)(length);
  longer.set(array);
  return longer;
}
