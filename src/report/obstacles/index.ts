// What an "unknown" names: the parts of L's cone of influence that make proofs hard, and that a user can take out of it.
// They are found in the design, not in a failed search, so they are the same whichever method ran.
import type { Budget } from '../../base/budget.js';
import { listed } from '../../base/words.js';
import { coneWithConstraints } from '../../model/circuit/cone.js';
import { reachedFrom } from '../../model/circuit/influence.js';
import type { Signal } from '../../model/circuit/signal.js';
import type { CircuitModel } from '../../model/circuit/system.js';
import { idleUnits } from './idle.js';
import { arithmeticIn, blocksOf, memoriesIn } from './logic.js';

/** The most of each kind that are named. */
const MOST = { arithmetic: 2, memories: 2, idle: 4 };

const NO_CUT = 'Random values reach it, so a cut could hide a leak. Try a smaller one.';

export interface Obstacles {
  names: string[];
  /** What they are and what to do about them, in a paragraph each. */
  advice: string[];
}

const forShell = (text: string): string => (/^[\w.,]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`);

const inFigures = (count: number): string => count.toLocaleString('en');

/** Gives the flags that cut some signals so that a pass carries over to the design, if there are any. */
function cutsFor({ system }: CircuitModel): (signals: readonly Signal[]) => string | undefined {
  const [isSecret, isRandom] = [reachedFrom(system, system.high), reachedFrom(system, system.random)];
  return (signals) => {
    const bits = signals.flatMap((signal) => signal.bits);
    // An input in its place would be independent of the coins, and so could hide a mask that is used twice.
    if (bits.some(isRandom)) return undefined;
    const names = forShell(signals.map(({ name }) => name).join());
    return `--cut ${names} --${bits.some(isSecret) ? 'high' : 'low'}-input ${names}`;
  };
}

export function obstaclesIn(model: CircuitModel, budget: Budget): Obstacles {
  const { system, surroundings } = model;
  const lowSeen = [{ name: '', lit: surroundings.running }, ...system.lowSeen];
  const cone = coneWithConstraints({ ...system, lowSeen, highSeen: [] });
  const allIdle = idleUnits(cone, cone.lowSeen[0].lit, budget);
  const isBusy = (name: string): boolean => !allIdle.some((unit) => name.startsWith(`${unit.name}.`));
  const blocks = blocksOf(model, cone, budget).filter(({ signal }) => isBusy(signal.name));
  const dense = arithmeticIn(model, blocks);
  const others = blocks.filter((block) => !dense.includes(block));
  const memories = memoriesIn(model, cone, budget, others)
    .filter(({ names }) => names.some(isBusy))
    .slice(0, MOST.memories);
  const [arithmetic, idle] = [dense.slice(0, MOST.arithmetic), allIdle.slice(0, MOST.idle)];

  const cut = cutsFor(model);
  const parts = [
    ...arithmetic.map(({ signal, gates }) => ({
      what: `${signal.name} comes from a multiplier or other dense arithmetic, of ${inFigures(gates.size)} gates.`,
      flags: cut([signal]),
    })),
    ...memories.map(({ names, bits, readers }) => ({
      what: `${listed(names)} ${names.length > 1 ? 'are memories' : 'is a memory'} of ${inFigures(bits)} bits.`,
      flags: cut(readers),
    })),
  ];
  const advice = parts.map(({ what, flags }) => `${what} ${flags ? `Try ${flags}` : NO_CUT}`);
  if (parts.some(({ flags }) => flags))
    advice.push('With such a cut, a pass holds for the design too, but a leak may be false.');
  if (idle.length > 0) {
    const units = listed(idle.map(({ name, bits }) => `${name} (${inFigures(bits)} bits)`));
    advice.push(
      `No register of ${units} changed in simulation, but a proof has to show that none can. If such a unit is meant to be idle, ` +
        'leave it out by a parameter, or cut its outputs and tie them. A pass then rests on that.',
    );
  }
  const names = [
    ...arithmetic.map(({ signal }) => signal.name),
    ...memories.flatMap((banks) => banks.names),
    ...idle.map(({ name }) => name),
  ];
  return { names, advice };
}
