// What a design's start rests on: the length of its reset, and the start values that were taken as zero.
import type { Budget } from '../../base/budget.js';
import { range } from '../../base/lists.js';
import { counted, listQuoted } from '../../base/words.js';
import { Aig, FALSE, type Lit, support, TRUE } from '../../model/circuit/aig.js';
import { builtFrom, coneOf } from '../../model/circuit/cone.js';
import { withoutIndex } from '../../model/circuit/signal.js';
import { constantsOf, initialState, litsOf } from '../../model/circuit/step.js';
import type { Bit, CircuitModel, System } from '../../model/circuit/system.js';
import { Unrolling } from '../../model/circuit/unrolling.js';

/** A reset is followed for at most so many further cycles, and for so many gates in all. */
const [FURTHER_CYCLES, MOST_GATES] = [32, 1_000_000];

/** Whether a latch is the design's own. Those that the policy or the reader adds have names that no format allows. */
export const isRegister = ({ name }: Bit): boolean => !/^[($]/.test(name);

export const registersNamed = (latches: readonly Bit[]): string[] => [
  ...new Set(latches.map(({ name }) => withoutIndex(name))),
];

const resetCyclesOf = ({ surroundings, policy }: CircuitModel): number =>
  surroundings.resets.length > 0 ? (policy.resetCycles ?? 1) : 0;

/** What can reach L's observations, with a reset that never ends. */
function inEndlessReset({ system, surroundings }: CircuitModel): System {
  const cone = coneOf(system, [surroundings.running, ...litsOf(system.lowSeen)]);
  const over = surroundings.resets.length > 0 ? cone.lit(surroundings.running) : undefined;
  const latches = cone.system.latches.map((latch) => (latch.lit === over ? { ...latch, next: FALSE } : latch));
  return { ...cone.system, latches };
}

/**
 * Unrolls the reset with constants folded. It finds the registers that have one value after the policy's reset, and after
 * a longer one the other value, or a secret. One that a longer reset only narrows down is no reason for doubt.
 */
export function shortReset(model: CircuitModel, budget: Budget): string[] {
  const cycles = resetCyclesOf(model);
  if (cycles === 0) return [];
  const system = inEndlessReset(model);
  const end = Number(system.hasSetup) + cycles;
  const steps = Math.min(end + FURTHER_CYCLES, Math.max(end + 2, MOST_GATES / system.gates.left.length));
  const run = new Unrolling(system, new Aig(), budget);
  // Once the constants stand still, they do so for good.
  const constantsAfter = (step: number): string => run.frames[step]?.next.map((lit) => Math.min(lit, 2)).join('');
  const isStill = (last: number): boolean => last >= end && constantsAfter(last) === constantsAfter(last - 1);
  while (run.frames.length < steps && !isStill(run.frames.length - 1)) run.extend();

  const secrets = run.frames.flatMap(({ high }) => high.map((lit) => ({ lit, name: '' })));
  const isSecret = builtFrom(run.aig.gates(), secrets);
  const after = run.frames[end - 1].next;
  const firstChanges = system.latches.map((latch, i) => {
    const hasChanged = (lit: Lit): boolean => lit === (after[i] ^ 1) || isSecret(lit);
    const counts = isRegister(latch) && after[i] <= TRUE;
    return counts ? run.frames.findIndex(({ next }, step) => step >= end && hasChanged(next[i])) : -1;
  });
  const changing = system.latches.filter((_, i) => firstChanges[i] >= 0);
  if (changing.length === 0) return [];
  const longer = cycles + firstChanges.reduce((a, b) => Math.max(a, b)) + 1 - end;
  return [
    `A reset of more than ${counted(cycles, 'cycle')} would leave ${listQuoted(registersNamed(changing))} in another state, ` +
      `from which the design was not checked. If the real reset is longer, try --reset-cycles ${longer}.`,
  ];
}

/** The registers whose start values were taken as zero, outlast the reset, and can reach L's observations. */
export function zeroStartsOf(model: CircuitModel, budget: Budget): string[] {
  const zeros = new Set(model.surroundings.stated.zeroLatches);
  if (zeros.size === 0) return [];
  const [system, aig] = [inEndlessReset(model), new Aig()];
  const first = system.hasSetup ? new Unrolling(system, aig, budget).extend().next : constantsOf(initialState(system));
  const start = system.latches.map(({ name }, i) => (zeros.has(name) ? aig.variable() : first[i]));
  const run = new Unrolling(system, aig, budget, start);
  const cycles = Math.min(resetCyclesOf(model), Math.ceil(MOST_GATES / system.gates.left.length));
  const lasting = new Set(
    support(
      aig,
      range(cycles).reduce(() => run.extend().next, start),
    ),
  );
  return registersNamed(system.latches.filter(({ name }, i) => zeros.has(name) && lasting.has(start[i])));
}
