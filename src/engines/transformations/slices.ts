import { independentGroups, reachedFrom } from '../../model/circuit/influence.js';
import { litsOf } from '../../model/circuit/step.js';
import type { System } from '../../model/circuit/system.js';
import type { Answer } from '../../proof/answer.js';
import type { PartEvidence } from '../../proof/evidence/systems.js';
import { partOf } from '../../proof/reductions/apply.js';
import type { Transformation } from '../search.js';

/**
 * The groups of observations that share no coin, such as the bit slices of a word. NDI and PNI hold of the whole if they
 * hold of each. Slices that differ only in their names are proved once.
 */
export const slices: Transformation<System> = function* (whole) {
  const { gates, latches, lowSeen, highSeen, random, constraints, assumptions } = whole;
  const nextOf = new Map(latches.map(({ lit, next }) => [lit, next]));
  const isRandom = reachedFrom(whole, random);
  const groups = independentGroups(gates, litsOf([...lowSeen, ...highSeen]), isRandom, nextOf)
    .map((group) => ({
      observations: group.filter((i) => i < lowSeen.length),
      highObservations: group.flatMap((i) => (i < lowSeen.length ? [] : i - lowSeen.length)),
    }))
    .filter(({ observations }) => observations.length > 0);
  const withCoins = groups.filter(({ observations }) => isRandom(lowSeen[observations[0]].lit));
  if (withCoins.length < 2 || constraints.length + assumptions.length > 0) return;

  const parts = groups.map((group) => {
    const machine = partOf(whole, group);
    return { group, machine, shape: JSON.stringify(machine, (key, value: unknown) => (key === 'name' ? '' : value)) };
  });
  const proofs = new Map<string, PartEvidence>();
  for (const { machine, shape } of parts) {
    if (proofs.has(shape)) continue;
    const back = (answer: Answer): Answer | undefined => {
      if (answer.verdict === 'holds') proofs.set(shape, answer.evidence as PartEvidence);
      if (!parts.every((each) => proofs.has(each.shape))) return undefined;
      const proved = parts.map((each) => ({ ...each.group, evidence: proofs.get(each.shape) as PartEvidence }));
      return { verdict: 'holds', evidence: { kind: 'parts', parts: proved } };
    };
    yield { machine, back };
    if (!proofs.has(shape)) return;
  }
};
