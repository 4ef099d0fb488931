import { InputError, type ErrorCode, type Place } from '../base/errors.js';
import { escapeTerminal } from '../report/render/escape.js';
import { EXIT, type ExitCode } from './exit.js';
import { escapeLines, paint, print } from './terminal.js';

/** An exception as plain data. */
export interface Failure extends Place {
  code: ErrorCode | 'internal';
  message: string;
  /** Kept for our own faults only. */
  stack?: string;
}

export function toFailure(error: unknown): Failure {
  if (error instanceof InputError) return { ...error.toJSON(), excerpt: error.excerpt };
  const { message, stack } = error instanceof Error ? error : new Error(String(error));
  return { code: 'internal', message, stack };
}

export function exitCodeOfFailure({ code }: Failure): ExitCode {
  return code === 'internal' ? EXIT.fault : EXIT.badInput;
}

/** What `--json` gives as `error`. */
export function failureJson({ code, message, file, line, column }: Failure): object {
  return { code, message, file, line, column };
}

/** Such as `core.smv:3:14: `, or nothing if no place is known. */
export function placeOf({ file, line, column }: Failure): string {
  if (file === undefined && line === undefined) return '';
  return `${[file ?? '<input>', line, line && column].filter((part) => part !== undefined).join(':')}: `;
}

/** How many characters of a long line are shown on each side of the caret. */
const CONTEXT = 60;

function formatExcerpt(excerpt: string, line: number, column?: number): string[] {
  const at = (column ?? 1) - 1;
  const from = Math.max(0, at - CONTEXT);
  const to = from + 2 * CONTEXT;
  const show = (text: string): string => escapeTerminal(text.replaceAll('\t', '    '));
  const before = (from > 0 ? '...' : '') + show(excerpt.slice(from, at));
  const after = show(excerpt.slice(at, to).trimEnd()) + (excerpt.length > to ? '...' : '');
  const gutter = `  ${line} `;
  const caret = `${' '.repeat(gutter.length)}| ${' '.repeat([...before].length)}^`;
  return [`${gutter}| ${before}${after}`, ...(column === undefined ? [] : [caret])];
}

export function printFailure(failure: Failure): void {
  const { code, message, line, column, excerpt, stack } = failure;
  const label = paint(code === 'internal' ? 'internal error:' : 'error:', 'red', process.stderr);
  const lines = [`${escapeTerminal(placeOf(failure))}${label} ${escapeLines(message)}`];
  if (excerpt !== undefined && line !== undefined) lines.push(...formatExcerpt(excerpt, line, column));
  if (code === 'internal') {
    lines.push(
      'This is a fault in nondeduce, not in your model. Please report it with:',
      escapeLines(stack ?? message),
    );
  }
  print(lines.join('\n'), process.stderr);
}
