import { escapeTerminal } from '../report/render/escape.js';

/** Goes to the start of the line and erases it. */
const ERASE_LINE = '\r\x1b[K';

let statusShown = false;

export function isTerminal(stream: NodeJS.WriteStream): boolean {
  return stream.isTTY && process.env.TERM !== 'dumb';
}

export function hasColour(stream: NodeJS.WriteStream): boolean {
  return isTerminal(stream) && !process.env.NO_COLOR;
}

const COLOURS = { bold: 1, red: 31, green: 32, yellow: 33 };

export type Colour = keyof typeof COLOURS;

export function paint(text: string, colour: Colour, stream: NodeJS.WriteStream = process.stdout): string {
  return hasColour(stream) ? `\x1b[${COLOURS[colour]}m${text}\x1b[0m` : text;
}

/** Escapes a message, which may quote a model, and keeps its line breaks. */
export function escapeLines(text: string): string {
  return text.split('\n').map(escapeTerminal).join('\n');
}

/** Shows a line on standard error that the next status, or any other output, replaces. */
export function showStatus(line: string): void {
  // A line that wraps could not be erased.
  process.stderr.write(ERASE_LINE + line.slice(0, (process.stderr.columns || 80) - 1));
  statusShown = true;
}

export function clearStatus(): void {
  if (statusShown) process.stderr.write(ERASE_LINE);
  statusShown = false;
}

export function print(text: string, stream: NodeJS.WriteStream = process.stdout): void {
  clearStatus();
  stream.write(text.endsWith('\n') ? text : `${text}\n`);
}

/** Prints one line of JSON. JSON lets some characters through that a terminal would obey, or split lines at. */
export function printJson(value: object): void {
  const spell = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  print(JSON.stringify(value).replace(/[\x7f-\x9f\u2028-\u202e\u2066-\u2069]/g, spell));
}

export function warn(message: string): void {
  print(`${paint('warning:', 'yellow', process.stderr)} ${escapeLines(message)}`, process.stderr);
}

/** Resolves once all that was printed has left the process. */
export async function flush(): Promise<void> {
  clearStatus();
  for (const stream of [process.stdout, process.stderr]) {
    if (stream.writableLength > 0) await new Promise((resolve) => stream.write('', resolve));
  }
  // A write that has failed reports it on the next tick.
  await new Promise((resolve) => setImmediate(resolve));
}

/** One very long cell does not push a whole column aside. */
const WIDEST_COLUMN = 48;

/** Lines up rows of cells in indented columns. */
export function formatColumns(rows: readonly (readonly string[])[]): string {
  const cells = rows.map((row) => row.map(escapeTerminal));
  const widths = cells[0].map((_, i) => cells.reduce((most, row) => Math.max(most, row[i].length), 0));
  const pad = (cell: string, i: number): string => cell.padEnd(Math.min(widths[i], WIDEST_COLUMN));
  return cells.map((row) => `  ${row.map(pad).join('  ')}`.trimEnd()).join('\n');
}
