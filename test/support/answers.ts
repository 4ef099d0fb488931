import fc from 'fast-check';
import { Budget, LimitReached, now } from '../../src/base/budget.js';
import { checkClaims } from '../../src/proof/checker/claims.js';
import { readCertificate } from '../../src/proof/certificate.js';
import { decideNdi } from '../../src/engines/explicit/ndi.js';
import { decideNds } from '../../src/engines/explicit/nds.js';
import { decideRes } from '../../src/engines/explicit/res.js';
import { blindTable, machineOf } from '../../src/model/machine.js';
import { unfold } from '../../src/model/table/unfold.js';
import { Check } from '../../src/run/check/index.js';
import { decidePni } from '../../src/engines/explicit/pni.js';
import { runSearch } from '../../src/run/portfolio/attempt.js';
import { methodsFor } from '../../src/run/portfolio/methods.js';
import { truthOf } from './definitions.js';

export const seeds = fc.noShrink(fc.noBias(fc.integer()));

/** The number of cases for a property test, which RUNS scales. */
export const runs = (count) => ({ numRuns: Math.ceil((count * Number(process.env.RUNS ?? 100)) / 100) });

const [DEEPEST, MOST_WORK] = [7, 1_000_000];

/** Some methods never end where the property holds, so the test stops them at a depth, or after some work. */
export class ShallowBudget extends Budget {
  work = 0;

  spend(work) {
    if ((this.work += work) > MOST_WORK) throw new LimitReached('capacity');
  }

  poll() {
    this.spend(MOST_WORK / 16);
  }

  clear(steps) {
    super.clear(steps);
    if (steps > DEEPEST) throw new LimitReached('capacity');
  }

  reach(depth) {
    if (depth > 8 * DEEPEST) throw new LimitReached('capacity');
  }
}

/** What the explicit searches say of a table. The tests on tables hold them to the definitions. */
export function explicitTruth(table) {
  const blind = blindTable(table);
  const [ndi, nds] = [decideNdi(blind, new Budget()), decideNds(table, new Budget())].map(({ verdict, leak }) => ({
    verdict,
    steps: leak?.lowActions.length ?? Infinity,
  }));
  return { ndi, nds, res: { verdict: decideRes(blind, new Budget()).verdict, steps: nds.steps } };
}

/** The verdicts and shortest leaks of the whole model. A circuit has too many states for the plain definitions. */
export function truthOfModel(model) {
  if (model.kind === 'table') return truthOf(model.table);
  return truthOfSystem(machineOf(model, { sight: 'own', cut: false }));
}

/** PNI is left out under constraints and assumptions. */
export function truthOfSystem(system) {
  const truth = explicitTruth(unfold(system, new Budget()).table);
  if (system.constraints.length + system.assumptions.length > 0) return truth;
  const { verdict, bias } = decidePni(system, new Budget());
  return { ...truth, pni: { verdict, steps: bias?.event.length ?? Infinity } };
}

/** Runs a method alone, on SAT unless it is for BDDs only. Undefined if it gives no answer within the budget. */
export function runMethod(method, machine, budget = new ShallowBudget(), engine = method.engines[0]) {
  try {
    return runSearch(method, { engine, machine }, budget);
  } catch (error) {
    if (error instanceof LimitReached) return undefined;
    throw error;
  }
}

/** The methods of every engine that apply to a model, each with its machine. */
export function methodsOf(model, shortcuts) {
  const blind = machineOf(model, { sight: 'blind', cut: shortcuts });
  const methods = new Set(['auto', 'symbolic', 'explicit'].flatMap((engine) => methodsFor(blind, engine, shortcuts)));
  return [...methods]
    .map((method) => ({
      method,
      view: { sight: shortcuts && method.sight === 'own' ? 'private' : method.sight, cut: shortcuts },
    }))
    .map((each) => ({ ...each, machine: machineOf(model, each.view) }))
    .filter(({ method, machine }) => method.suits?.(machine, 'explicit') ?? true)
    .filter(({ method }) => !method.counted || model.system.constraints.length === 0);
}

/** A whole check, in this thread. */
export function checkHere(model, question = {}) {
  const defaults = { properties: ['ndi', 'nds', 'res'], engine: 'auto', shortcuts: true, certificate: true };
  return new Check(
    model,
    { ...defaults, ...question },
    { deadline: now() + 60_000, bytes: 2 ** 31 },
    () => undefined,
  ).run();
}

/** Checks a certificate as it would be read back from a file. */
export const claimsOf = (model, certificate) =>
  checkClaims(model, readCertificate(JSON.parse(JSON.stringify(certificate))), new Budget());
