import fc from 'fast-check';
import { Budget, LimitReached, now } from '../../src/base/budget.js';
import { checkClaims } from '../../src/proof/checker/claims.js';
import { readCertificate } from '../../src/proof/certificate.js';
import { decideNdi } from '../../src/engines/explicit/ndi.js';
import { decideNds } from '../../src/engines/explicit/nds.js';
import { decideRes } from '../../src/engines/explicit/res.js';
import { blindTable, machineOf } from '../../src/model/machine.js';
import { unfold } from '../../src/model/table/unfold.js';
import { Check } from '../../src/run/check.js';
import { truthOf } from './definitions.js';

export const seeds = fc.noShrink(fc.noBias(fc.integer()));

/** The number of cases for a property test, which RUNS scales. */
export const runs = (count) => ({ numRuns: Math.ceil((count * Number(process.env.RUNS ?? 100)) / 100) });

const DEEPEST = 7;

/** Some methods never end where the property holds, so the test stops them at a depth. */
export class ShallowBudget extends Budget {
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
  return explicitTruth(unfold(machineOf(model, { sight: 'own', cut: false }), new Budget()).table);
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
