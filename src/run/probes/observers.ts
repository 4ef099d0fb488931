// Hands the probes that the rules left open to the ordinary engines, one wire at a time.
import { type Bounds, Budget, limitOf } from '../../base/budget.js';
import { biasOfLeak } from '../../engines/plans/biases.js';
import { biasOfObserver } from '../../engines/probes/evidence.js';
import type { ProbedModel } from '../../model/circuit/probing.js';
import type { System } from '../../model/circuit/system.js';
import { machineOf } from '../../model/machine.js';
import type { ProbedBias, ProbeEvidence } from '../../proof/evidence/probes.js';
import { namesOf } from '../../proof/leak.js';
import { observerOf } from '../../proof/probes/observer.js';
import type { Progress, Stats } from '../../report/report.js';
import { Check } from '../check/index.js';
import { stopAt } from '../threads/pool.js';
import type { Question, Stop } from '../threads/tasks.js';

/** The outcome for all placements that have a probe on some wire. None leaks in runs of up to `clearSteps` steps. */
export type Observed = { clearSteps: number; methods: Stats['methods'] } & (
  | { method: string; proof: ProbeEvidence['observers'][number]['proof'] }
  | { method: string; leak: ProbedBias }
  | { stop: Stop }
);

/** With no wire, it is about all placements. */
export async function observe(
  model: ProbedModel,
  wire: number | undefined,
  question: Question,
  limits: { turn: Bounds; whole: Bounds },
  onProgress: (progress: Progress) => void,
): Promise<Observed> {
  const observer = observerOf(model, wire);
  try {
    const check = new Check(observer, { ...question, certificate: true }, limits.turn, (update) => {
      if ('progress' in update) onProgress(update.progress);
    });
    const { report, certificate, stop = { reason: 'timeout' } } = await check.run();
    const [{ verdict, method = '', noLeakUpTo, witness }] = report.results;
    const clearCycles = witness?.shortest ? witness.time : (noLeakUpTo ?? -1) + 1;
    const common = { methods: report.stats.methods, clearSteps: clearCycles + Number(model.system.hasSetup) };
    if (!certificate) return { ...common, stop };
    const [{ view, evidence }] = certificate.proofs;
    if (verdict === 'holds')
      return {
        ...common,
        method,
        clearSteps: Infinity,
        proof: { view, evidence } as ProbeEvidence['observers'][number]['proof'],
      };

    const [system, budget] = [machineOf(observer, view) as System, new Budget(limits.whole)];
    const bias =
      evidence.kind === 'leak' ? biasOfLeak(system, evidence.leak, budget) : 'bias' in evidence && evidence.bias;
    const leak = bias && biasOfObserver(model, wire, { bias, names: namesOf(system) }, budget);
    if (leak) return { ...common, method, leak };
    return { ...common, stop: { reason: 'aborted', cause: 'a leak was found, but its odds could not be counted' } };
  } catch (error) {
    const limit = limitOf(error);
    if (!limit) throw error;
    return { clearSteps: 0, methods: [], stop: stopAt(limit) };
  }
}
