import type { Format, ReadOptions } from '../frontend/formats/options.js';
import type { Policy } from '../model/policy.js';
import type { CheckOptions as SearchOptions } from '../run/options.js';

export type { Certification } from '../report/report.js';
export type { Limits } from '../run/options.js';
export type { Format };

export interface CheckOptions extends SearchOptions {
  /** Checks each bit that L observes on its own, and adds `bits` to the report. */
  separately?: boolean;
}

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

/** Evidence for verdicts. It is plain JSON, so it can be saved with `JSON.stringify`. */
export type Certificate = object;
