// Reads, checks, certifies and inspects models in other threads, so that the caller's is not blocked.
import { type Bounds, limitOf, MIB, now } from '../base/budget.js';
import { InputError } from '../base/errors.js';
import { compile, type Design, type Sources } from '../frontend/design.js';
import type { Format } from '../frontend/formats/options.js';
import { bitsIn, type Layout, MODEST_BITS, type Treatment } from '../model/circuit/memory.js';
import { sizeOf } from '../model/machine.js';
import { askedFor, type Model } from '../model/model.js';
import type { TreatedCertificate } from '../proof/certificate.js';
import type { Certification, Report, Result } from '../report/report.js';
import type { Exported, ExportRequest } from './export.js';
import type { Facts } from './inspect.js';
import type { Engine } from './portfolio/method.js';
import type { CheckOptions, Limits } from './options.js';
import { limitPassed, runTask } from './threads/pool.js';
import type { Checked, CheckUpdate, Question, Stop, Task } from './threads/tasks.js';

const DEFAULT_MIB = 4096;

export const boundsOf = ({ timeout = Infinity, memory = DEFAULT_MIB }: Limits): Bounds => ({
  deadline: now() + 1000 * timeout,
  bytes: memory * MIB,
});

/**
 * Up to these sizes in bytes, reading takes less time than starting a thread. A few lines of SMV or Verilog can describe
 * a huge circuit.
 */
const READ_IN_PLACE: Record<Format, number> = { json: 2 ** 19, aiger: 2 ** 20, smv: -1, verilog: -1 };

export async function readModel(sources: Sources, limits: Limits): Promise<Design | Stop> {
  if (sources.files[0].bytes.length <= READ_IN_PLACE[sources.format]) return compile(sources, limits.signal);
  const outcome = await runTask({ kind: 'read', sources, limits: boundsOf(limits) }, limits.signal);
  return 'result' in outcome ? outcome.result : outcome;
}

/** The design with its large memories divided in another way, or treated. It is the same if that changes nothing. */
export async function reshapeDesign(
  design: Design,
  layout: Layout | undefined,
  treatment: Treatment | undefined,
  limits: Limits,
): Promise<Design | Stop> {
  if (design.model.kind === 'table' || (!design.model.memories && (!layout || layout === 'whole'))) return design;
  const outcome = await runTask(
    { kind: 'reshape', design, layout, treatment, limits: boundsOf(limits) },
    limits.signal,
  );
  return 'result' in outcome ? outcome.result : outcome;
}

/** What a certificate says of large memories. */
export type Treated = TreatedCertificate['memories'];

export const isTreated = (certificate: unknown): boolean =>
  typeof certificate === 'object' && certificate !== null && 'memories' in certificate;

export const treatedIn = async (certificate: unknown): Promise<Treated | undefined> =>
  isTreated(certificate) ? (await import('../proof/certificate.js')).readTreated(certificate).memories : undefined;

/** The reads of an untreated model are L's inputs, which would hide every secret in its memories. */
function requireMachine(model: Model): void {
  if (model.kind === 'circuit' && model.memories && !model.treatment)
    throw new Error('large memories have had no treatment');
}

/** An unknown result, with its reason and what to try. */
export const stopped = (result: Result, stop: Stop, options: CheckOptions): Result => ({
  ...result,
  ...stop,
  advice: adviceFor(stop, options),
});

function adviceFor({ reason, cause }: Stop, options: CheckOptions): string {
  const { engine = 'auto', shortcuts = true, method } = options;
  const more = { timeout: 'a longer timeout', memory: 'more memory', aborted: 'letting it run longer' }[reason];
  const tries = [
    ...(engine === 'auto' && shortcuts && !method ? [] : ['the default engine with all its methods']),
    ...(cause ? [] : [more]),
    'a narrower instance of the design',
  ];
  return `Try ${tries.join(', ')}, or tying inputs that do not matter.`;
}

/** Past this size, a step that cannot be interrupted might overrun the time limit. */
const LIGHT_SIZE = 500_000;

/**
 * Whether the check may run in the caller's thread. That needs all long work to happen in the race's threads, which can
 * be ended at the deadline. Looking for deadlocks, and the explicit engine's unfolding, do not.
 */
function isLight(model: Model, engine: Engine): boolean {
  if (model.kind === 'table') return sizeOf(model.table) <= LIGHT_SIZE;
  const { system, faults, probing } = model;
  // The rules for probes take all their time in the check's own thread.
  if (probing && sizeOf(system) > LIGHT_SIZE / 100) return false;
  return engine !== 'explicit' && system.constraints.length + faults.length === 0 && sizeOf(system) <= LIGHT_SIZE;
}

/** Runs a check in the caller's thread. Undefined if it met a limit there, such as the smaller stack. */
async function runHere(
  { model, question, limits }: Task<'check'>,
  signal: AbortSignal | undefined,
  onUpdate: (update: CheckUpdate) => void,
): Promise<{ result: Checked } | undefined> {
  const { startCheck } = await import('./check/start.js');
  const abortable = {
    bytes: limits.bytes,
    get deadline(): number {
      return signal?.aborted ? 0 : limits.deadline;
    },
  };
  try {
    return { result: await startCheck({ model, question, limits: abortable }, onUpdate) };
  } catch (error) {
    if (limitOf(error)) return undefined;
    throw error;
  }
}

/**
 * At a limit, it resolves with the verdicts reached so far, and "unknown" for the rest.
 *
 * @param mayBlock lets the methods' first, short turns run in the caller's thread, which often spares starting another.
 */
export async function checkModel(
  model: Model,
  options: CheckOptions = {},
  mayBlock = false,
  extras: Pick<Question, 'isBare' | 'known'> = {},
): Promise<Checked> {
  requireMachine(model);
  const { engine = 'auto', shortcuts = true, certificate = false, method, signal, onProgress } = options;
  const properties = askedFor(options.properties, model);
  const [startedAt, limits] = [now(), boundsOf(options)];
  const results = properties.map((property): Result => ({ property, verdict: 'unknown' }));
  let latest: Checked = { report: { results, warnings: model.warnings, stats: { seconds: 0, methods: [] } } };

  const onUpdate = (update: CheckUpdate): void => {
    if ('checked' in update) latest = update.checked;
    else {
      const { report } = latest;
      report.results = report.results.map(
        (old) => update.open.find(({ property }) => property === old.property) ?? old,
      );
      report.stats = update.stats;
      onProgress?.(update.progress);
    }
  };
  const question = { properties, engine, shortcuts, certificate, method, ...extras };
  const task = { kind: 'check', model, question, limits } as const;
  const here = mayBlock && isLight(model, engine) ? await runHere(task, signal, onUpdate) : undefined;
  const outcome = here ?? (await runTask(task, signal, onUpdate));
  const { report, stop: ended, ...rest } = 'result' in outcome ? outcome.result : { ...latest, stop: outcome };
  const reason = limitPassed(limits, signal);
  const stop = reason ? { reason } : ended;
  report.results = report.results.map((result) =>
    stop && result.verdict === 'unknown' ? stopped(result, stop, options) : result,
  );
  report.stats.seconds = Math.round(now() - startedAt) / 1000;
  return { report, ...rest };
}

/** If a circuit's report has a pass, adds what that rests on. That gets what the check has left of the time. */
export async function reviewModel(model: Model, report: Report, limits: Limits, mayBlock = false): Promise<Report> {
  if (model.kind === 'table' || !report.results.some(({ verdict }) => verdict === 'holds')) return report;
  const { timeout = Infinity, memory, signal } = limits;
  const left = boundsOf({ timeout: timeout - report.stats.seconds, memory });
  const here = mayBlock && sizeOf(model.system) <= LIGHT_SIZE;
  return (await import('./review.js')).reviewed(model, report, left, { signal, here });
}

/** A certificate goes to its thread as text, since any value at all may have been passed for one. */
function asText(certificate: unknown): string {
  try {
    return JSON.stringify(certificate) ?? 'null';
  } catch {
    throw new InputError('certificate', 'This is not a certificate: it is not plain JSON, or is nested too deeply.');
  }
}

export async function certifyModel(model: Model, certificate: unknown, limits: Limits = {}): Promise<Certification> {
  requireMachine(model);
  const task = { kind: 'certify', model, certificate: asText(certificate), limits: boundsOf(limits) } as const;
  const outcome = await runTask(task, limits.signal);
  return 'result' in outcome ? outcome.result : { valid: false, results: [], ...outcome };
}

export async function exportInThread(model: Model, request: ExportRequest, limits: Limits): Promise<Exported | Stop> {
  requireMachine(model);
  const outcome = await runTask({ kind: 'export', model, request, limits: boundsOf(limits) }, limits.signal);
  return 'result' in outcome ? outcome.result : outcome;
}

/** A fact that a limit kept from being computed is null. */
export async function inspectModel(design: Design, limits: Limits): Promise<Facts & Partial<Stop>> {
  const [{ lacksPolicy }, bounds] = [design, boundsOf(limits)];
  const facts: Facts = {
    reachableStates: null,
    layers: null,
    ...(!lacksPolicy && { deterministic: null, inputEnabled: null, scheduled: null }),
  };
  if (bitsIn(design.circuit?.memories ?? []) > MODEST_BITS)
    return { ...facts, cause: 'the memories have too many bits' };
  const whole = await reshapeDesign(design, 'whole', undefined, limits);
  if ('reason' in whole) return facts;
  const task = { kind: 'inspect', model: whole.model, hasPolicy: !lacksPolicy, limits: bounds } as const;
  const outcome = await runTask(task, limits.signal, (learnt) => Object.assign(facts, learnt));
  return 'cause' in outcome ? { ...facts, cause: outcome.cause } : facts;
}
