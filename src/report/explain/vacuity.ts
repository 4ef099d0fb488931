// Why a pass may not mean what the user takes it to.
import { listed } from '../../base/words.js';
import { type Lit, not, reopened } from '../../model/circuit/aig.js';
import type { CircuitModel } from '../../model/circuit/system.js';
import type { Model } from '../../model/model.js';
import { highHasNoFreedom } from './freedom.js';
import { timeOf, valueOf } from './ports.js';
import { Watcher } from './watcher.js';

/** A sentence on why every property holds for a reason that the user may not intend; undefined if none is found. */
export function explainVacuity(model: Model): string | undefined {
  if (model.kind === 'circuit')
    return model.narrowed ? undefined : (deadEnd(model) ?? stillness(model) ?? noFreedom(model));
  const { low } = model.states[0];
  if (model.states.some((state) => state.low !== low)) return undefined;
  return `L's observation never changes: it is ${JSON.stringify(low)} in every reachable state.`;
}

function deadEnd(model: CircuitModel): string | undefined {
  const { assumptions } = model.surroundings;
  const step = assumptions.length > 0 ? new Watcher(model, []).deadEnd() : undefined;
  if (step === undefined) return undefined;
  const cycle = timeOf(model.system, step);
  const rest = cycle > 0 ? `nothing after cycle ${cycle - 1}` : 'nothing';
  return `No run can keep the assumptions (${listed(assumptions.map(({ text }) => text))}) in cycle ${cycle}, so ${rest} was checked.`;
}

/** Tells a design that never starts from one that ties have put in a safe mode. */
function stillness(model: CircuitModel): string | undefined {
  const { ports, surroundings, tiedReset, policy } = model;
  const bits = ports.lowObserves.flatMap((port) => port.bits);
  if (bits.length === 0 || model.probing) return undefined;
  const aig = reopened(model.system.gates);
  const shows = (lit: Lit): Lit => aig.and(surroundings.running, lit);
  const [ones, zeros] = [bits.map(shows), bits.map(not).map(shows)];
  const gates = aig.gates();
  const seen = new Watcher(model, [...ones, ...zeros], gates).sample();
  const ties = listed(Object.entries(policy.tie ?? {}).map(([name, value]) => `${name} = ${value}`));
  const cutOff = model.cutOffByTies
    ? `The policy's ties (${ties}) cut H off from everything that L observes.`
    : undefined;
  if (bits.some((_, i) => seen[i] && seen[bits.length + i]))
    return cutOff && `${cutOff} The design does run in this mode, and the verdict is for this mode alone.`;

  // Without a reset the bits themselves serve, and their values need not be guessed.
  const guessed = surroundings.resets.length > 0 ? bits.map((_, i) => Number(seen[i])) : undefined;
  const proved = new Watcher(
    model,
    guessed?.map((value, i) => (value ? zeros[i] : ones[i])) ?? bits,
    gates,
  ).constants();
  const advice =
    tiedReset &&
    `The design never starts: the tie holds its reset ${tiedReset.name} ${tiedReset.unset.length > 0 ? 'inactive' : 'active'}. ` +
      `Use --reset ${tiedReset.name}=${tiedReset.active} in its place.`;
  if (proved === undefined || (guessed && proved.includes('1')))
    return cutOff && (advice ? `L's observations did not change in any run that was tried. ${advice}` : cutOff);
  const all = guessed?.join('') ?? proved;
  let end = 0;
  const values = ports.lowObserves.map(
    (port) => `${port.name} = ${valueOf(port, all.slice(end, (end += port.bits.length)))}`,
  );
  const given = [
    ties && `the policy's ties (${ties})`,
    surroundings.assumptions.length > 0 ? 'the assumptions' : '',
  ].filter(Boolean);
  return `L's observations never change: ${listed(values)} in every cycle${given.length > 0 ? `, with ${listed(given)}` : ''}.${advice ? ` ${advice}` : ''}`;
}

function noFreedom(model: CircuitModel): string | undefined {
  if (!highHasNoFreedom(model)) return undefined;
  const { assumptions, releases } = model.surroundings;
  const causes = [releases.length > 0 ? 'releases' : '', assumptions.length > 0 ? 'assumptions' : ''].filter(Boolean);
  return `The ${listed(causes)} leave H no freedom: they settle every choice of H that could reach L, so no secret is left.`;
}
