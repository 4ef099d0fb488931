import type { Property } from '../model/model.js';
import type { Progress } from '../report/report.js';

/** Reaching a limit is an outcome, not an exception: the promise still resolves. */
export interface Limits {
  /** In seconds. */
  timeout?: number;
  /** In MiB, for all of the call's workers together. The default is 4096. */
  memory?: number;
  signal?: AbortSignal;
}

export interface CheckOptions extends Limits {
  /** By default NDI, NDS and RES. */
  properties?: readonly Property[];
  /** `symbolic` searches on BDDs, `explicit` uses none, and `auto`, the default, uses what is fastest. */
  engine?: 'auto' | 'symbolic' | 'explicit';
  /** False runs each property's own search, with no verdict inferred. */
  shortcuts?: boolean;
  /** Runs only the method of this name. */
  method?: string;
  /** Adds a `certificate` to the report. */
  certificate?: boolean;
  /** Called now and then during a long check. If it throws, the check stops and is rejected with the exception. */
  onProgress?: (progress: Progress) => void;
}
