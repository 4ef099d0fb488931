import type { Result } from '../report/report.js';

export const EXIT = { ok: 0, violated: 1, badInput: 2, unknown: 3, fault: 4 } as const;

export type ExitCode = (typeof EXIT)[keyof typeof EXIT];

/** The verdicts that count as success. A property that is not listed should hold. */
export type Expected = Partial<Record<Result['property'], 'holds' | 'violated'>>;

const WORST_FIRST = [EXIT.fault, EXIT.badInput, EXIT.violated, EXIT.unknown];

export function worst(codes: readonly ExitCode[]): ExitCode {
  return WORST_FIRST.find((code) => codes.includes(code)) ?? EXIT.ok;
}

export function exitCodeOf({ property, verdict }: Result, expected: Expected = {}): ExitCode {
  if (verdict === 'unknown') return EXIT.unknown;
  return verdict === (expected[property] ?? 'holds') ? EXIT.ok : EXIT.violated;
}
