import { type Budget, LimitReached } from '../../base/budget.js';

type Numbers = Int32Array<ArrayBuffer> | Uint8Array<ArrayBuffer> | Float32Array<ArrayBuffer>;

/** A copy of an array with room for `length` entries or more, charged to a budget. */
export function grown<T extends Numbers>(array: T, length: number, budget: Budget): T {
  if (length > 2 ** 29) throw new LimitReached('capacity', 'a SAT solver can hold only 2 GiB of clauses');
  const size = Math.max(length, 2 * array.length);
  if (size >= 2 ** 18) budget.reserve(size * array.BYTES_PER_ELEMENT);
  const longer = new (array.constructor as new (size: number) => T)(size);
  longer.set(array);
  return longer;
}
