import { type Budget, LimitReached } from './budget.js';

export function range(length: number): number[] {
  const numbers: number[] = [];
  for (let i = 0; i < length; i++) numbers.push(i);
  return numbers;
}

/** The number of bits that tell `count` things apart. */
export const bitsFor = (count: number): number => (count <= 1 ? 0 : 32 - Math.clz32(count - 1));

/** The map's value for `key`, made on first use. */
export function lookUp<K, V>(map: Map<K, V>, key: K, make: () => V): V {
  let value = map.get(key);
  if (value === undefined) map.set(key, (value = make()));
  return value;
}

/** The least number from `low` to `high` that passes a test which `high` and all greater ones pass. */
export function leastThat(low: number, high: number, passes: (value: number) => boolean): number {
  if (low >= high || passes(low)) return low;
  let [fails, least] = [low, high];
  while (least - fails > 1) {
    const middle = (fails + least) >> 1;
    if (passes(middle)) least = middle;
    else fails = middle;
  }
  return least;
}

/** Sorts the first `count` items. For a few, calling the built-in sort would cost more than sorting. */
export function sortStart(items: Int32Array, count: number): void {
  if (count > 16) items.subarray(0, count).sort();
  else
    for (let i = 1; i < count; i++) {
      const item = items[i];
      let place = i;
      for (; place > 0 && items[place - 1] > item; place--) items[place] = items[place - 1];
      items[place] = item;
    }
}

/** Numbers distinct keys from 0, in the order in which they are first seen. */
export class Numbering<K> {
  readonly keys: K[] = [];
  private readonly numbers = new Map<K, number>();

  numberOf(key: K): number {
    let number = this.numbers.get(key);
    if (number === undefined) this.numbers.set(key, (number = this.keys.push(key) - 1));
    return number;
  }
}

/** A growing list of 32-bit integers, whose growth is charged to a budget. */
export class IntList {
  /** Longer than the list, and replaced when it grows. */
  data = new Int32Array(16);
  length = 0;

  constructor(private readonly budget: Budget) {}

  push(value: number): void {
    if (this.length === this.data.length) this.grow();
    this.data[this.length++] = value;
  }

  toArray(): Int32Array {
    return this.data.slice(0, this.length);
  }

  private grow(): void {
    if (this.length >= 2 ** 30) throw new LimitReached('capacity', 'a list outgrew 2^30 entries');
    if (this.length >= 2 ** 16) this.budget.reserve(8 * this.length);
    const longer = new Int32Array(2 * this.length);
    longer.set(this.data);
    this.data = longer;
  }
}
