// Checks, certifies and inspects models in other threads, so that the caller's is not blocked.
import { type Bounds, MIB, now } from '../base/budget.js';
import { InputError } from '../base/errors.js';
import type { LimitReason, Progress, Result } from '../report/report.js';
import { sizeOf } from '../model/machine.js';
import { type Model, PROPERTIES, type Property } from '../model/model.js';
import type { Facts } from './inspect.js';
import type { Engine } from './method.js';
import { limitPassed, runTask } from './pool.js';
import type { Certification, Checked, CheckUpdate, Task } from './tasks.js';

export type { CertificateFile as Certificate } from '../proof/certificate.js';
export type { Certification, Engine };

const DEFAULT_MIB = 4096;

export interface LimitOptions {
  /** In seconds. By default there is none. */
  timeout?: number;
  /** In MiB, for all methods together. The default is 4096. */
  memory?: number;
  signal?: AbortSignal;
}

export interface CheckOptions extends LimitOptions {
  /** By default, all three. */
  properties?: readonly Property[];
  /** `symbolic` searches on BDDs only, `explicit` uses none, and `auto`, the default, uses what is fastest. */
  engine?: Engine;
  /** If false, each property gets its own search, on the whole model. */
  shortcuts?: boolean;
  /** Whether to return evidence that `certify` can check. */
  certificate?: boolean;
  onProgress?: (progress: Progress) => void;
  /** Lets the methods' first, short turns run in the caller's thread, which often spares starting another. */
  mayBlock?: boolean;
}

const limitsOf = ({ timeout = Infinity, memory = DEFAULT_MIB }: LimitOptions): Bounds => ({
  deadline: now() + 1000 * timeout,
  bytes: memory * MIB,
});

function adviceFor(reason: LimitReason, engine: Engine, shortcuts: boolean): string {
  const more = { timeout: 'a longer timeout', memory: 'more memory', aborted: 'letting it run longer' }[reason];
  const flags = engine === 'auto' && shortcuts ? [] : ['the default engine with its shortcuts'];
  return `Try ${[...flags, more, 'a narrower instance of the design', 'or tying inputs that do not matter'].join(', ')}.`;
}

/** The result for a property that a limit left open. */
function unknownResult(open: Result, reason: LimitReason, { engine = 'auto', shortcuts = true }: CheckOptions): Result {
  return { ...open, reason, advice: adviceFor(reason, engine, shortcuts) };
}

/** Past this size, a step that cannot be interrupted might overrun the time limit. */
const LIGHT_SIZE = 500_000;

/** Whether all but short steps of the check run in threads of the race. Admission and unfolding do not. */
function isLight(model: Model, engine: Engine): boolean {
  if (model.kind === 'table') return sizeOf(model.table) <= LIGHT_SIZE;
  const { system, faults } = model;
  return engine !== 'explicit' && system.constraints.length + faults.length === 0 && sizeOf(system) <= LIGHT_SIZE;
}

/** Undefined if this thread was too small for it, as its stack may be. */
async function runHere(
  { model, question, limits }: Task<'check'>,
  onUpdate: (update: CheckUpdate) => void,
  signal?: AbortSignal,
): Promise<{ result: Checked } | undefined> {
  const [{ Check }, { limitOf }] = await Promise.all([import('./check.js'), import('./attempt.js')]);
  const abortable = {
    bytes: limits.bytes,
    get deadline(): number {
      return signal?.aborted ? 0 : limits.deadline;
    },
  };
  try {
    return { result: await new Check(model, question, abortable, onUpdate).run() };
  } catch (error) {
    if (limitOf(error)) return undefined;
    throw error;
  }
}

/** At a limit, it resolves with the verdicts reached so far, and "unknown" for the rest. */
export async function checkModel(model: Model, options: CheckOptions = {}): Promise<Checked> {
  const { engine = 'auto', shortcuts = true, certificate = false, signal, onProgress } = options;
  const properties = PROPERTIES.filter((property) => options.properties?.includes(property) ?? true);
  const [startedAt, limits] = [now(), limitsOf(options)];
  const results = properties.map((property): Result => ({ property, verdict: 'unknown' }));
  let latest: Checked = { report: { results, warnings: model.warnings, stats: { seconds: 0, methods: [] } } };

  const question = { properties, engine, shortcuts, certificate };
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
  const task = { kind: 'check', model, question, limits } as const;
  const here = options.mayBlock && isLight(model, engine) ? await runHere(task, onUpdate, signal) : undefined;
  const outcome = here ?? (await runTask(task, onUpdate, signal));
  const { report, ...rest } = 'result' in outcome ? outcome.result : latest;
  const reason = 'reason' in outcome ? outcome.reason : (limitPassed(limits, signal) ?? 'memory');
  report.results = report.results.map((result) =>
    result.verdict === 'unknown' ? unknownResult(result, reason, options) : result,
  );
  report.stats.seconds = Math.round(now() - startedAt) / 1000;
  return { report, ...rest };
}

/** A certificate goes to its thread as text, since any value at all may have been passed for one. */
function asText(certificate: unknown): string {
  try {
    return JSON.stringify(certificate) ?? 'null';
  } catch {
    throw new InputError('certificate', 'This is not a certificate: it is not plain JSON, or is nested too deeply.');
  }
}

export async function certifyModel(
  model: Model,
  certificate: unknown,
  options: LimitOptions = {},
): Promise<Certification> {
  const outcome = await runTask(
    { kind: 'certify', model, certificate: asText(certificate), limits: limitsOf(options) },
    () => undefined,
    options.signal,
  );
  return 'result' in outcome ? outcome.result : { valid: false, results: [], reason: outcome.reason };
}

export async function inspectModel(model: Model, options: LimitOptions & { hasPolicy: boolean }): Promise<Facts> {
  const hasPolicy = options.hasPolicy || model.kind === 'table';
  const facts: Facts = {
    reachableStates: null,
    layers: null,
    ...(hasPolicy && { deterministic: null, inputEnabled: null, scheduled: null }),
  };
  await runTask(
    { kind: 'inspect', model, hasPolicy, limits: limitsOf(options) },
    (learnt) => Object.assign(facts, learnt),
    options.signal,
  );
  return facts;
}
