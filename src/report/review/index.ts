// The review of a pass: what it rests on, and the reasons to think that it is about another question than the one meant.
// All of this is bounded search. A warning is about something that was found, and the lack of one proves nothing.
import type { Budget } from '../../base/budget.js';
import { lookUp } from '../../base/lists.js';
import { unquoted } from '../../base/words.js';
import { withoutIndex } from '../../model/circuit/signal.js';
import type { Lit } from '../../model/circuit/aig.js';
import type { CircuitModel } from '../../model/circuit/system.js';
import { timeOf } from '../explain/ports.js';
import type { Basis } from '../report.js';
import { idleConditions, pinnedSecrets, steeredInputs } from './assumptions.js';
import { secretsInBoxes, shownDuringReset, shownWhileHigh, unobservedOutputs } from './exits.js';
import { Pairs } from './pairs.js';
import { isRegister, registersNamed, shortReset, zeroStartsOf } from './starts.js';

export interface Review {
  basis: Basis;
  warnings: string[];
}

/** Each by what it looks for. */
const DOUBTS: Record<string, (model: CircuitModel, budget: Budget) => string[]> = {
  'pinned secrets': pinnedSecrets,
  'inputs of L that a secret steers': steeredInputs,
  'conditions that are never true': idleConditions,
  'secrets in black boxes': secretsInBoxes,
  'secrets shown during the reset': shownDuringReset,
  'secrets shown while the clock is high': shownWhileHigh,
  'a reset that is too short': shortReset,
  'outputs that nobody observes': unobservedOutputs,
};

const REACH = 'how far the secrets travel';

function reachOf({ system }: CircuitModel, budget: Budget): Basis['reach'] {
  const registers = new Map<string, Lit[]>();
  for (const { name, lit } of system.latches.filter(isRegister))
    lookUp(registers, withoutIndex(name), () => []).push(lit);
  if (registers.size === 0) return undefined;
  const { differsAt, simulated } = new Pairs(system, [...registers.values()], budget).simulate();
  const arrivals = [...registers.keys()].flatMap((register, i) => {
    const step = differsAt[i];
    return step === undefined ? [] : { register, cycle: timeOf(system, step) };
  });
  const reached = arrivals.sort((a, b) => a.cycle - b.cycle);
  return { cycles: Math.max(0, timeOf(system, simulated)), registers: registers.size, reached };
}

/** What can be said with no search. */
export function unreviewed({ surroundings, doubts }: CircuitModel): Review {
  const { ties, drives, holds, cuts, zeroLatches, zeroUnknowns } = surroundings.stated;
  const basis: Basis = {
    assumptions: surroundings.assumptions.map(({ text }) => unquoted(text)),
    releases: surroundings.releases.map(({ name }) => name),
    ...{ ties, drives, holds, cuts },
    blackBoxes: surroundings.blackBoxes.map(({ instance }) => instance),
    zeroStarts: registersNamed(zeroLatches.map((name) => ({ name, lit: 0 }))),
    zeroUnknowns,
    unfinished: [...Object.keys(DOUBTS), REACH],
  };
  return { basis, warnings: [...doubts] };
}

/** @param milliseconds is for each search by itself. */
export function reviewPass(model: CircuitModel, budget: Budget, milliseconds: number): Review {
  const { basis, warnings } = unreviewed(model);
  const unfinished: string[] = [];
  const attempt = <T>(name: string, search: (model: CircuitModel, budget: Budget) => T): T | undefined => {
    const done = budget.within(milliseconds, (share) => search(model, share));
    if (!done) unfinished.push(name);
    return done?.result;
  };
  for (const [name, search] of Object.entries(DOUBTS)) warnings.push(...(attempt(name, search) ?? []));
  const reach = attempt(REACH, reachOf);
  const zeroStarts = budget.within(milliseconds, (share) => zeroStartsOf(model, share))?.result ?? basis.zeroStarts;
  return { basis: { ...basis, zeroStarts, ...(reach && { reach }), unfinished }, warnings };
}
