// What a thread can be asked to do, what it sends meanwhile, and what it returns.
import type { Bounds, Status } from '../base/budget.js';
import type { ErrorCode, Place } from '../base/errors.js';
import type { CertificateFile } from '../proof/certificate.js';
import type { LimitReason, Progress, Report, Result, Stats } from '../report/report.js';
import type { TransitionSystem } from '../model/machine.js';
import type { Model, Property } from '../model/model.js';
import type { Ending } from './attempt.js';
import type { Facts } from './inspect.js';
import type { Engine } from './method.js';

export interface Question {
  properties: readonly Property[];
  engine: Engine;
  shortcuts: boolean;
  certificate: boolean;
}

export interface Checked {
  report: Report;
  certificate?: CertificateFile;
}

/** Sent during a check, so that what it has found outlives its thread. */
export type CheckUpdate = { checked: Checked } | { progress: Progress; open: Result[]; stats: Stats };

/** The outcome of checking a certificate. */
export interface Certification {
  /** Whether it claims at least one verdict, and proves each. */
  valid: boolean;
  results: { property: Property; verdict: 'holds' | 'violated'; valid: boolean; reason?: string }[];
  /** Set if a limit stopped the checker. */
  reason?: LimitReason;
}

export interface Tasks {
  check: { task: { model: Model; question: Question }; update: CheckUpdate; result: Checked };
  certify: { task: { model: Model; certificate: string }; update: never; result: Certification };
  inspect: { task: { model: Model; hasPolicy: boolean }; update: Partial<Facts>; result: true };
  attempt: { task: { method: number; machine: TransitionSystem }; update: Status; result: Ending };
}

export type Kind = keyof Tasks;
export type Task<K extends Kind = Kind> = { [Each in K]: { kind: Each; limits: Bounds } & Tasks[Each]['task'] }[K];

export type Message =
  | { update: unknown }
  | { result: unknown }
  | { inputError: { code: ErrorCode; message: string; place: Place } }
  | { failure: unknown };
