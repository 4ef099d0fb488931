import * as v from 'valibot';
import { text } from '../frontend/formats/json/schema.js';
import type { Design } from '../frontend/design.js';
import { observing } from '../model/circuit/watching.js';
import { PROPERTIES } from '../model/model.js';
import type { Info, Progress, Report, Result } from '../report/report.js';
import { checkModel, inspectModel, reviewModel } from '../run/index.js';
import type { CheckedDesign } from '../run/memories.js';
import { withObstacles } from '../run/obstacles.js';
import { ENGINES } from '../run/portfolio/method.js';
import { designOf, listSignals, modelOf, type Machine } from './machine.js';
import type { Certificate, Certification, CheckOptions, Limits } from './options.js';
import { certifyDesign } from './certify.js';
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
  return checkMachine(machine, options, false).then(({ report }) => report);
}

/** Checks a design, or the one in which L observes only some bits. */
async function checkDesign(
  design: Design,
  options: CheckOptions,
  mayBlock: boolean,
  observed?: readonly string[],
): Promise<CheckedDesign> {
  const { model } = design;
  if (model.kind === 'circuit' && model.memories)
    return (await import('../run/memories.js')).checkOnWords(design, options, mayBlock, observed);
  return { ...(await checkModel(observing(model, observed), options, mayBlock)), design };
}

/** The design is that of the report's leak, or else of a proof. */
async function checkBits(design: Design, options: CheckOptions, mayBlock: boolean): Promise<CheckedDesign> {
  const { checkSeparately } = await import('../run/separately.js');
  const parts: CheckedDesign[] = [];
  const checked = await checkSeparately(design.model, options, async (names, own) => {
    const part = await checkDesign(design, own, mayBlock, names);
    parts.push(part);
    return part;
  });
  const traces = checked.report.results.flatMap(({ witness }) => witness?.trace ?? []);
  const has = (test: (result: Result) => boolean) => (part: CheckedDesign) => part.report.results.some(test);
  const shown =
    parts.find(has(({ witness }) => witness !== undefined && traces.includes(witness.trace))) ??
    parts.findLast(has(({ verdict }) => verdict === 'holds'));
  return { ...checked, design: shown?.design ?? design };
}

/**
 * The design is the one that the report speaks of, in which more words of large memories may be registers.
 *
 * @param mayBlock is for a caller that has nothing else to do, whose thread may then take the first turns.
 * @internal
 */
export async function checkMachine(
  machine: Machine,
  options: CheckOptions,
  mayBlock: boolean,
): Promise<{ report: Report & { certificate?: Certificate }; design: Design }> {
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
    const own = {
      ...options,
      properties: options.properties && [...options.properties],
      signal: stop.signal,
      onProgress: onProgress && report,
    };
    const { design, ...outcome } = await withObstacles(model, own, () =>
      (options.separately ? checkBits : checkDesign)(designOf(machine), own, mayBlock),
    );
    if (thrown) throw thrown.error;
    const found = await reviewModel(design.model, outcome.report, { ...options, signal: stop.signal }, mayBlock);
    return { report: outcome.certificate ? { ...found, certificate: outcome.certificate } : found, design };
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
    ? certifySeparately(model, certificate, limits, (names, part, left) =>
        certifyDesign(designOf(machine), part, left, names),
      )
    : certifyDesign(designOf(machine), certificate, limits);
}

/** @internal */
export async function inspect(machine: Machine, limits: Limits): Promise<Info & { cause?: string }> {
  const design = designOf(machine);
  return { ...(await inspectModel(design, limits)), signals: listSignals(design.model) };
}
