import { type ErrorCode, InputError, type Place } from '../../../base/errors.js';
import { type Limit, LIMITS } from './limits.js';

/** The text being read. Every stage names a place by its offset `at`, and counts what it uses against the limits. */
export class Source {
  readonly text: string;
  private lineStarts?: number[];
  private readonly used = new Map<Limit, number>();
  private steps = 0;

  constructor(
    text: string,
    private readonly file?: string,
  ) {
    this.text = text.startsWith('\ufeff') ? text.slice(1) : text;
    this.bound('characters', text.length);
  }

  place(at?: number): Place {
    if (at === undefined) return { file: this.file };
    const starts = (this.lineStarts ??= lineStarts(this.text));
    let [line, last] = [0, starts.length - 1];
    while (line < last) {
      const middle = (line + last + 1) >> 1;
      if (starts[middle] <= at) line = middle;
      else last = middle - 1;
    }
    let end = starts[line + 1] ?? this.text.length;
    while (end > starts[line] && '\r\n'.includes(this.text[end - 1])) end--;
    const excerpt = this.text.slice(starts[line], end);
    return { file: this.file, line: line + 1, column: at - starts[line] + 1, excerpt };
  }

  error(code: ErrorCode, message: string, at?: number): InputError {
    return new InputError(code, message, this.place(at));
  }

  /** Refuses an amount that is past its limit. */
  bound(limit: Limit, amount: number, at?: number): void {
    if (amount <= LIMITS[limit]) return;
    throw this.error('limit', `The model is past the limit of ${LIMITS[limit].toLocaleString('en')} ${limit}.`, at);
  }

  /** Adds to a running total. Call it before allocating. */
  count(limit: Limit, amount: number, at?: number): void {
    const total = (this.used.get(limit) ?? 0) + amount;
    this.bound(limit, total, at);
    this.used.set(limit, total);
  }

  /** Counts work, so that no short text can ask for unbounded time or memory. */
  spend(steps: number, at?: number): void {
    this.steps += steps;
    if (this.steps > LIMITS['steps of translation']) this.bound('steps of translation', this.steps, at);
  }
}

function lineStarts(text: string): number[] {
  const starts = [0];
  for (let i = 0; i < text.length; i++) {
    if (text[i] === '\n' || (text[i] === '\r' && text[i + 1] !== '\n')) starts.push(i + 1);
  }
  return starts;
}
