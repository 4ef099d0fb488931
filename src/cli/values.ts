// Parsers for the values of flags.
import { InvalidArgumentError } from 'commander';

export type Assignments = Map<string, string>;

export function anyNumber(text: string): number {
  if (text.trim() === '' || Number.isNaN(Number(text))) throw new InvalidArgumentError('It must be a number.');
  return Number(text);
}

export function positiveNumber(text: string): number {
  if (!(Number(text) > 0)) throw new InvalidArgumentError('It must be a positive number.');
  return Number(text);
}

export function positiveCount(text: string): number {
  if (!/^0*[1-9]\d*$/.test(text)) throw new InvalidArgumentError('It must be a whole number, 1 or more.');
  return Number(text);
}

/** An empty value is most often a shell variable that was not set. */
export function nonEmpty(text: string): string {
  if (text === '') throw new InvalidArgumentError('It must not be empty.');
  return text;
}

export function names(text: string, earlier: string[] = []): string[] {
  const added = text.split(',').map((name) => name.trim());
  if (added.includes('')) throw new InvalidArgumentError('A name is missing.');
  return [...earlier, ...added];
}

export function assign(values: Assignments = new Map(), text: string): Assignments {
  const [, name, value] = /^\s*([^=]*?)\s*=(.*)$/s.exec(text) ?? [];
  if (!name) throw new InvalidArgumentError('Write it as NAME=VALUE.');
  if ((values.get(name) ?? value) !== value) throw new InvalidArgumentError(`"${name}" is given two values.`);
  return values.set(name, value);
}

/** Only a comma before another `NAME=` separates, so that a value may hold one. */
export function assignments(text: string, earlier?: Assignments): Assignments | undefined {
  return text.split(/,(?=[^,=]+=)/).reduce(assign, earlier);
}

/** The entries that have a value, or undefined if none has. */
export function given<T extends object>(entries: T): T | undefined {
  const kept = Object.entries(entries).filter(([, value]) => value !== undefined);
  return kept.length > 0 ? (Object.fromEntries(kept) as T) : undefined;
}
