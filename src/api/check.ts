import * as v from 'valibot';
import { text } from '../frontend/formats/json/schema.js';
import { PROPERTIES } from '../model/model.js';
import type { Info, Progress, Report } from '../report/report.js';
import { checkModel, inspectModel, reviewModel } from '../run/index.js';
import { ENGINES } from '../run/portfolio/method.js';
import { designOf, listSignals, modelOf, type Machine } from './machine.js';
import type { Certificate, Certification, CheckOptions, Limits } from './options.js';
import { certifyInEitherOrder } from './renumber.js';
import { signal, validate } from './validate.js';

/** @internal */
export { ENGINES } from '../run/portfolio/method.js';
/** @internal */
export { MAX_BUSY } from '../run/threads/pool.js';

const positive = v.pipe(v.number('a positive number'), v.gtValue(0, 'a positive number'));

/** @internal */
export const SEARCH_OPTIONS = {
  timeout: positive,
  memory: positive,
  properties: v.pipe(v.array(v.picklist(PROPERTIES)), v.nonEmpty('a non-empty list')),
  engine: v.picklist(ENGINES),
  shortcuts: v.boolean(),
  method: text,
  separately: v.boolean(),
};

/**
 * Decides NDI, NDS and RES in a worker thread. Calls may overlap. A limit or an abort gives "unknown" for the
 * properties that were still open, and keeps the other verdicts.
 *
 * @throws {InputError} for a bad option, an incomplete policy, or a fault that the model can reach, such as a deadlock.
 */
export function check(machine: Machine, options: CheckOptions = {}): Promise<Report & { certificate?: Certificate }> {
  return checkMachine(machine, options, false);
}

/**
 * @param mayBlock is for a caller that has nothing else to do, whose thread may then take the first turns.
 * @internal
 */
export async function checkMachine(
  machine: Machine,
  options: CheckOptions,
  mayBlock: boolean,
): Promise<Report & { certificate?: Certificate }> {
  const model = modelOf(machine);
  validate(options, { ...SEARCH_OPTIONS, signal, certificate: v.boolean(), onProgress: v.function() });
  const { onProgress } = options;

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

  if (options.signal?.aborted) abort();
  options.signal?.addEventListener('abort', abort);
  try {
    const run = options.separately ? (await import('../run/separately.js')).checkSeparately : checkModel;
    const outcome = await run(
      model,
      {
        ...options,
        properties: options.properties && [...options.properties],
        signal: stop.signal,
        onProgress: onProgress && report,
      },
      mayBlock,
    );
    if (thrown) throw thrown.error;
    const found = await reviewModel(model, outcome.report, { ...options, signal: stop.signal }, mayBlock);
    return outcome.certificate ? { ...found, certificate: outcome.certificate } : found;
  } finally {
    options.signal?.removeEventListener('abort', abort);
  }
}

/**
 * Checks a certificate against a machine by the properties' defining conditions, with no search.
 *
 * @throws {InputError} if it is not a certificate at all. One that proves nothing about this machine is not `valid`.
 */
export async function certify(machine: Machine, certificate: Certificate, limits: Limits = {}): Promise<Certification> {
  const model = modelOf(machine);
  validate(limits, { timeout: positive, memory: positive, signal });
  const { certifySeparately, isSeparate } = await import('../run/separately.js');
  return isSeparate(certificate)
    ? certifySeparately(model, certificate, limits)
    : certifyInEitherOrder(designOf(machine), certificate, limits);
}

/** @internal */
export async function inspect(machine: Machine, limits: Limits): Promise<Info & { cause?: string }> {
  const design = designOf(machine);
  return { ...(await inspectModel(design, limits)), signals: listSignals(design.model) };
}
