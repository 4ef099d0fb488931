// What a thread can be asked to do, what it sends meanwhile, and what it returns.
import type { Bounds, Limit } from '../../base/budget.js';
import type { ErrorCode, Place } from '../../base/errors.js';
import type { Discovery, Inquiry } from '../../engines/memories/index.js';
import type { Pair } from '../../engines/memories/pairs.js';
import type { Design, Sources } from '../../frontend/design.js';
import type { Layout, Treatment } from '../../model/circuit/memory.js';
import type { Share, Swept } from '../../engines/probes/sweep.js';
import type { ProbedModel } from '../../model/circuit/probing.js';
import type { CircuitModel } from '../../model/circuit/system.js';
import type { Model, Property } from '../../model/model.js';
import type { CertificateFile } from '../../proof/certificate.js';
import type { Obstacles } from '../../report/obstacles/index.js';
import type { Certification, LimitReason, Progress, Report, Result, Stats } from '../../report/report.js';
import type { Review } from '../../report/review/index.js';
import type { Ending, News, Start } from '../portfolio/attempt.js';
import type { Exported, ExportRequest } from '../export.js';
import type { Facts } from '../inspect.js';
import type { Engine } from '../portfolio/method.js';

export interface Question {
  properties: readonly Property[];
  engine: Engine;
  shortcuts: boolean;
  certificate: boolean;
  method?: string;
  /** Set if any leak will do, with no explanation, since the model is an abstraction. */
  isBare?: boolean;
  /** A leak that a method has found elsewhere, having ruled out those of up to `cleared` steps. */
  known?: { pair: Pair; cleared: number; method: string };
}

/** Why work ended with no answer. */
export interface Stop {
  reason: LimitReason;
  /** As a clause, where it is no limit that the user set. */
  cause?: string;
}

export interface Checked {
  report: Report;
  certificate?: CertificateFile;
  /** Set if the searches ended and left a property open. */
  stop?: Stop;
}

/** Sent during a check, so that what it has found outlives its thread. */
export type CheckUpdate = { checked: Checked } | { progress: Progress; open: Result[]; stats: Stats };

export interface Tasks {
  read: { task: { sources: Sources }; update: never; result: Design };
  reshape: { task: { design: Design; layout?: Layout; treatment?: Treatment }; update: never; result: Design };
  inquire: { task: { inquiry: Inquiry }; update: never; result: Discovery };
  check: { task: { model: Model; question: Question }; update: CheckUpdate; result: Checked };
  review: { task: { model: CircuitModel; milliseconds: number }; update: never; result: Review };
  obstacles: { task: { model: CircuitModel }; update: never; result: Obstacles };
  certify: { task: { model: Model; certificate: string }; update: never; result: Certification };
  export: { task: { model: Model; request: ExportRequest }; update: never; result: Exported };
  inspect: { task: { model: Model; hasPolicy: boolean }; update: Partial<Facts>; result: true };
  sweep: { task: { model: ProbedModel; share: Share }; update: Swept; result: Swept };
  attempt: { task: { method: number; start: Start }; update: News; result: Ending };
}

export type Kind = keyof Tasks;
export type Task<K extends Kind = Kind> = { [Each in K]: { kind: Each; limits: Bounds } & Tasks[Each]['task'] }[K];

export type TaskOutcome<K extends Kind = Kind> = { result: Tasks[K]['result'] } | { limit: Limit };

export type Message =
  | { update: unknown }
  | { result: unknown }
  | { limit: Limit }
  | { inputError: { code: ErrorCode; message: string; place: Place } }
  | { failure: unknown };
