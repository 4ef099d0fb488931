/**
 * Proves that a synchronous system leaks no secrets, timing included, or shows how it does.
 *
 * ```ts
 * import { check, load } from 'nondeduce';
 *
 * const policy = { high: { inputs: ['key'] }, low: { observes: ['ready'] }, otherInputs: 'low' } as const;
 * const report = await check(await load('core.aig', { policy }), { timeout: 60 });
 * for (const { property, verdict } of report.results) console.log(property, verdict);
 * ```
 */
export { InputError, type ErrorCode } from './base/errors.js';
export type { BiasWitness, LeakWitness, Progress, Report, Result, SplitWitness, Witness } from './report/report.js';
export {
  generateAutomaton,
  generatePeek,
  generateRing,
  type AutomatonOptions,
  type PeekOptions,
  type RingOptions,
} from './frontend/generate/index.js';
export { CircuitBuilder } from './api/builder.js';
export { certify, check } from './api/check.js';
export { cosim } from './api/cosim.js';
export type { CosimOptions, Cosimulation } from './testbench/cosim/result.js';
export { load, parse, withPolicy } from './api/load.js';
export type { Machine, SignalInfo } from './api/machine.js';
export type {
  Certificate,
  Certification,
  CheckOptions,
  Format,
  Limits,
  LoadOptions,
  ParseOptions,
} from './api/options.js';
export type { Operand, Register, Word } from './api/word.js';
export type { Property } from './model/model.js';
export type { Policy } from './model/policy.js';
export type { MachineDescription } from './model/table/table.js';
