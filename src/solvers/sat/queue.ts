import type { Budget } from '../../base/budget.js';
import { resized } from './arrays.js';

/** A bucket is an activity's exponent and first three binary digits. */
const [BUCKETS, SHIFT] = [2048, 20];
const NONE = -1;
const DECAY = 1.05;

/**
 * Variables to decide, those most involved in recent conflicts first (VSIDS). Most questions are over after a few
 * conflicts, when filling and emptying a heap would be the main cost, so activities are sorted only roughly, in buckets.
 */
export class DecisionQueue {
  private activity = new Float32Array(0);
  private activityBits = new Int32Array(0);
  /** Per variable: its neighbours in its bucket, and the value of `epoch` if it is in one. */
  private after = new Int32Array(0);
  private before = new Int32Array(0);
  private epochs = new Int32Array(0);
  private epoch = 1;
  /** A bit for each bucket that has variables, none of them past the word `top`; and the first in each. */
  private readonly filled = new Int32Array(BUCKETS / 32);
  private top = 0;
  private readonly heads = new Int32Array(BUCKETS);
  private increment = 1;

  resize(variables: number, budget: Budget): void {
    this.activity = resized(this.activity, variables, budget);
    this.activityBits = new Int32Array(this.activity.buffer);
    this.after = resized(this.after, variables, budget);
    this.before = resized(this.before, variables, budget);
    this.epochs = resized(this.epochs, variables, budget);
  }

  clear(): void {
    this.epoch++;
    this.filled.fill(0);
  }

  insert(variable: number): void {
    if (this.epochs[variable] === this.epoch) return;
    this.epochs[variable] = this.epoch;
    const bucket = this.activityBits[variable] >> SHIFT;
    const word = bucket >> 5;
    const first = this.filled[word] & (1 << bucket) ? this.heads[bucket] : NONE;
    this.after[variable] = first;
    this.before[variable] = NONE;
    if (first !== NONE) this.before[first] = variable;
    this.heads[bucket] = variable;
    this.filled[word] |= 1 << bucket;
    if (word > this.top) this.top = word;
  }

  /** The most active variable, or -1 if there is none. */
  pop(): number {
    const { filled } = this;
    while (this.top > 0 && filled[this.top] === 0) this.top--;
    if (filled[this.top] === 0) return NONE;
    const variable = this.heads[32 * this.top + 31 - Math.clz32(filled[this.top])];
    this.remove(variable);
    return variable;
  }

  /** Raises the activity of an assigned variable, which leaves the queue until it is inserted again. */
  bump(variable: number): void {
    if (this.epochs[variable] === this.epoch) this.remove(variable);
    this.activity[variable] += this.increment;
  }

  decay(): void {
    if ((this.increment *= DECAY) < 1e30) return;
    const waiting: number[] = [];
    for (let variable = this.pop(); variable !== NONE; variable = this.pop()) waiting.push(variable);
    for (let variable = 0; variable < this.activity.length; variable++) this.activity[variable] /= this.increment;
    this.increment = 1;
    for (const variable of waiting.reverse()) this.insert(variable);
  }

  private remove(variable: number): void {
    const after = this.after[variable];
    const before = this.before[variable];
    const bucket = this.activityBits[variable] >> SHIFT;
    this.epochs[variable] = 0;
    if (after !== NONE) this.before[after] = before;
    if (before !== NONE) this.after[before] = after;
    else if (after !== NONE) this.heads[bucket] = after;
    else this.filled[bucket >> 5] &= ~(1 << bucket);
  }
}
