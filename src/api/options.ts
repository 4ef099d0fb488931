import type { LimitReason, Progress, Result } from '../report/report.js';
import type { Format, ReadOptions } from '../frontend/formats/options.js';
import type { Property } from '../model/model.js';
import type { Policy } from '../model/policy.js';

export type { Format };

export interface LoadOptions extends ReadOptions {
  /** A policy, or the path of one. By default, `MODEL.policy.json` beside the model. A JSON machine takes none. */
  policy?: Policy | string;
}

export interface ParseOptions extends LoadOptions {
  /** A JSON machine takes none. */
  policy?: Policy;
  /** The name that errors give as their file. Its ending also tells the format. */
  file?: string;
}

/** Reaching a limit is an outcome, not an exception: the promise still resolves. */
export interface Limits {
  /** In seconds. */
  timeout?: number;
  /** In MiB, for all of the call's workers together. */
  memory?: number;
  signal?: AbortSignal;
}

export interface CheckOptions extends Limits {
  /** By default, all three. */
  properties?: readonly Property[];
  /** `symbolic` searches on BDDs, `explicit` uses none, and `auto`, the default, uses what is fastest. */
  engine?: 'auto' | 'symbolic' | 'explicit';
  /** False runs each property's own search, with no verdict inferred. */
  shortcuts?: boolean;
  /** Adds a `certificate` to the report. */
  certificate?: boolean;
  /** Called now and then during a long check. If it throws, the check stops and is rejected with the exception. */
  onProgress?: (progress: Progress) => void;
}

/** Evidence for verdicts. It is plain JSON, so it can be saved with `JSON.stringify`. */
export type Certificate = object;

export interface Certification {
  /** Whether every verdict in the certificate is proved for this machine. */
  valid: boolean;
  /** For each verdict in the certificate: whether it is proved, and if not, why. */
  results: { property: Property; verdict: Result['verdict']; valid: boolean; reason?: string }[];
  /** Set if a limit stopped the checker. The certificate is then neither accepted nor refuted. */
  reason?: LimitReason;
}
