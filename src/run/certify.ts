import type { Budget } from '../base/budget.js';
import { checkClaims } from '../proof/checker/claims.js';
import { readCertificate } from '../proof/certificate.js';
import type { Model } from '../model/model.js';
import { requirePlaced } from '../frontend/policy/unplaced.js';
import { admit, requireCoins } from './admit.js';
import type { Certification } from '../report/report.js';

/** Checks a certificate against a model, which must first pass what `check` asks of it: every proof assumes that. */
export function recheck(model: Model, value: unknown, budget: Budget): Certification {
  const certificate = readCertificate(value);
  if (certificate.claims.some(({ property }) => property === 'pni')) requireCoins(model);
  if (model.kind === 'circuit') {
    if (certificate.claims.some(({ property }) => property === 'nds' || property === 'pni'))
      requirePlaced(model, 'own');
    admit(model, budget);
  }
  const results = checkClaims(model, certificate, budget);
  return { valid: results.length > 0 && results.every(({ valid }) => valid), results };
}
