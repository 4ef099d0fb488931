import type { Budget } from '../../base/budget.js';
import { lookUp } from '../../base/lists.js';
import type { CertificateFile } from '../certificate.js';
import type { Proof, Verdict } from '../answer.js';
import { isProbed } from '../../model/circuit/probing.js';
import { isDeterministic } from '../../model/circuit/step.js';
import { isBlind, isTable, machineOf } from '../../model/machine.js';
import { type Model, type Property } from '../../model/model.js';
import { consequencesOf } from '../strength.js';
import { checkBias, checkLeak } from './leaks.js';
import { checkProbedBias, checkProbes } from './probes.js';
import { demand, type Fact, MISFIT, Rejection } from './rejection.js';
import { checkOnSystem } from './systems.js';
import { checkOnTable } from './tables.js';

export interface ClaimResult {
  property: Property;
  verdict: Verdict;
  valid: boolean;
  reason?: string;
}

/** Checks each proof once, and each claim against what its proof shows. The model must be input-enabled. */
export function checkClaims(model: Model, { claims, proofs }: CertificateFile, budget: Budget): ClaimResult[] {
  const outcomes = new Map<number, Fact | Rejection>();
  const outcomeOf = (index: number): Fact | Rejection => {
    try {
      demand(index < proofs.length, 'its proof is missing');
      return checkProof(model, proofs[index], budget);
    } catch (error) {
      if (error instanceof Rejection) return error;
      throw error;
    }
  };
  return claims.map(({ property, verdict, proof }) => {
    const outcome = lookUp(outcomes, proof, () => outcomeOf(proof));
    if (outcome instanceof Rejection) return { property, verdict, valid: false, reason: outcome.message };
    if (verdict === outcome[1] && consequencesOf(...outcome).includes(property))
      return { property, verdict, valid: true };
    return {
      property,
      verdict,
      valid: false,
      reason: `its proof shows only that ${outcome[0].replace('coupling', 'res').toUpperCase()} is "${outcome[1]}"`,
    };
  });
}

/** What the proof shows about the model. The machine that it speaks of is derived afresh from the model. */
function checkProof(model: Model, { view, evidence }: Proof, budget: Budget): Fact {
  if (evidence.kind === 'probed' || evidence.kind === 'probes') {
    demand(isProbed(model), 'it is about probes, and the policy has none');
    if (evidence.kind === 'probed') return checkProbedBias(model, evidence, budget);
    return checkProbes(model, evidence, budget, (observer, proof) => checkProof(observer, proof, budget));
  }
  demand(!isProbed(model), 'the policy has probes, and it is not about them');
  const machine = machineOf(model, view);
  let fact: Fact;
  if (evidence.kind === 'leak') fact = checkLeak(machine, evidence, budget);
  else if (evidence.kind === 'bias') fact = checkBias(machine, evidence, budget);
  else fact = isTable(machine) ? checkOnTable(machine, evidence, budget) : checkOnSystem(machine, evidence, budget);

  const [property, verdict] = fact;
  if (model.kind === 'circuit' && model.treatment) {
    const counts = model.treatment.kind === 'abstract' ? 'holds' : 'violated';
    demand(verdict === counts, `with this treatment of the memories, only "${counts}" carries over to the design`);
  }
  if (verdict === 'violated') {
    demand(view.sight !== 'shared', MISFIT);
    return fact;
  }
  if (property === 'coupling') return fact;
  if (property === 'res') {
    const blind = machineOf(model, { ...view, sight: 'blind' });
    return !isTable(blind) && isDeterministic(blind) ? ['coupling', 'holds'] : fact;
  }
  // A strategy is a sequence where H sees nothing, and also where L sees all that H does.
  if (view.sight === 'shared' || isBlind(machineOf(model, { ...view, sight: 'private' })))
    return property === 'ndi' ? ['nds', 'holds'] : fact;
  return view.sight === 'blind' ? ['ndi', 'holds'] : fact;
}
