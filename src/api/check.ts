import { InputError } from '../base/errors.js';
import type { Progress, Report } from '../report/report.js';
import { certifyModel, checkModel } from '../run/index.js';
import { modelOf, type Machine } from './machine.js';
import type { Certificate, Certification, CheckOptions, Limits } from './options.js';
import { CHECK_RULES, LIMIT_RULES, reachable, validate } from './validate.js';

/**
 * Decides NDI, NDS and RES in a worker thread. Calls may overlap. A limit or an abort gives "unknown" for the
 * properties that were still open, and keeps the other verdicts.
 *
 * @throws {InputError} for a bad option, an incomplete policy, or a fault that the model can reach, such as a deadlock.
 */
export async function check(
  machine: Machine,
  options: CheckOptions = {},
): Promise<Report & { certificate?: Certificate }> {
  const model = modelOf(machine);
  validate(options, CHECK_RULES);
  const { signal, onProgress } = options;

  // An exception from the callback would otherwise surface in an event handler, and end the caller's process.
  const stop = new AbortController();
  let thrown: { error: unknown } | undefined;
  const abort = (): void => stop.abort();
  const report = (progress: Progress): void => {
    try {
      if (!thrown) onProgress?.(progress);
    } catch (error) {
      thrown = { error };
      abort();
    }
  };

  if (signal?.aborted) abort();
  signal?.addEventListener('abort', abort);
  try {
    const outcome = await checkModel(model, {
      ...options,
      ...reachable(options),
      properties: options.properties && [...options.properties],
      signal: stop.signal,
      onProgress: onProgress && report,
    });
    if (thrown) throw thrown.error;
    return outcome.certificate ? { ...outcome.report, certificate: outcome.certificate } : outcome.report;
  } finally {
    signal?.removeEventListener('abort', abort);
  }
}

/**
 * Checks a certificate against a machine by the properties' defining conditions, with no search.
 *
 * @throws {InputError} if it is not a certificate at all. One that proves nothing about this machine is not `valid`.
 */
export async function certify(machine: Machine, certificate: Certificate, limits: Limits = {}): Promise<Certification> {
  const model = modelOf(machine);
  validate(limits, LIMIT_RULES);
  try {
    return await certifyModel(model, certificate, reachable(limits));
  } catch (error) {
    if (error instanceof DOMException && error.name === 'DataCloneError') {
      throw new InputError('certificate', 'A certificate is plain JSON data, and this is not.');
    }
    throw error;
  }
}
