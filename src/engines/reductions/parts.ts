// Searches on groups of observations that share no random input, such as the bit slices of a word.
import { lookUp } from '../../base/lists.js';
import { independentGroups, reachedFrom } from '../../model/circuit/influence.js';
import { play } from '../../model/circuit/simulation.js';
import { litsOf } from '../../model/circuit/step.js';
import type { System } from '../../model/circuit/system.js';
import type { SystemAnswer } from '../../proof/answer.js';
import type { Reduction } from '../../proof/evidence/reductions.js';
import type { DirectEvidence } from '../../proof/evidence/systems.js';
import type { Leak } from '../../proof/leak.js';
import { applyReduction } from '../../proof/reductions/apply.js';
import { replay } from '../../proof/replay.js';
import { countingProver } from '../../solvers/counting.js';
import type { SystemSearch } from './abstract.js';
import { through, Widening } from './lift.js';

const FIRST_TURN_MS = 500;

interface Part {
  step: Reduction & { kind: 'part' };
  system: System;
  /** The same for two parts that differ only in their names, as bit slices mostly do. */
  shape: string;
}

/** H sees in each part what shares random inputs with it. There are none unless there would be several. */
function* partsOf(whole: System): Generator<Part> {
  const { gates, latches, lowSeen, highSeen, random, constraints } = whole;
  const nextOf = new Map(latches.map(({ lit, next }) => [lit, next]));
  const groups = independentGroups(gates, litsOf([...lowSeen, ...highSeen]), reachedFrom(whole, random), nextOf);
  for (const group of groups.length < 2 || constraints.length > 0 ? [] : groups) {
    const step = { kind: 'part', observations: group.filter((i) => i < lowSeen.length) } as const;
    if (step.observations.length === 0) continue;
    const system = applyReduction(
      { ...whole, highSeen: group.flatMap((i) => highSeen[i - lowSeen.length] ?? []) },
      step,
    );
    yield {
      step,
      system,
      shape: JSON.stringify(system, (key, value: unknown) => (key === 'name' ? undefined : value)),
    };
  }
}

/** What rules out a part's view rules out every view of the whole that contains it. The leak must have its run. */
function leakOfWhole(whole: System, part: System, leak: Leak): SystemAnswer {
  const widening = new Widening(part, whole);
  const run = widening.run({ ...leak.run, low: leak.lowActions });
  const { lowSeen } = play(whole, run);
  return {
    verdict: 'violated',
    leak: { lowActions: run.low, lowSeen, plan: widening.plan(leak.plan, lowSeen.length), run },
  };
}

/** Decides NDI or RES on a blind system, part by part. */
export const inParts =
  (search: SystemSearch): SystemSearch =>
  (whole, budget) => {
    const parts: { observations: number[]; evidence: DirectEvidence }[] = [];
    const known = new Map<string, SystemAnswer | undefined>();
    for (const { step, system, shape } of partsOf(whole)) {
      const answer = lookUp(known, shape, () => search(system, budget));
      if (!answer) return undefined;
      if ('leak' in answer) return leakOfWhole(whole, system, answer.leak);
      if (answer.verdict === 'violated')
        return {
          ...answer,
          evidence: through([step], answer.evidence),
          split: new Widening(system, whole).split(answer.split),
        };
      parts.push({ observations: step.observations, evidence: answer.evidence as DirectEvidence });
    }
    return parts.length > 0 ? { verdict: 'holds', evidence: { kind: 'parts', parts } } : undefined;
  };

/** Looks for a strategy that needs only one part. The search may never end, so the parts take turns. */
export const leakInParts =
  (search: SystemSearch): SystemSearch =>
  (whole, budget) => {
    const open = new Map(
      [...partsOf(whole)].flatMap(({ shape, system }) => (system.high.length > 0 ? [[shape, system]] : [])),
    );
    for (let milliseconds = FIRST_TURN_MS; open.size > 0; milliseconds *= 4) {
      for (const [shape, part] of open) {
        const done =
          open.size === 1
            ? { result: search(part, budget) }
            : budget.within(milliseconds, (turn) => search(part, turn));
        if (done) open.delete(shape);
        const leak = done?.result && 'leak' in done.result && replay(part, done.result.leak, budget, countingProver);
        if (typeof leak === 'object') return leakOfWhole(whole, part, leak);
      }
    }
    return undefined;
  };
