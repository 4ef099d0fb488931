// The probing model as an ordinary question of PNI, for the probes that the rules leave open. L gets further inputs, with
// which it places each probe once, in a cycle of its choice.
import { bitsFor, lookUp, range } from '../../base/lists.js';
import { type Lit, not, reopened, TRUE } from '../../model/circuit/aig.js';
import {
  bitsShownBy,
  ownObservations,
  type Probe,
  type ProbedModel,
  strongestWires,
} from '../../model/circuit/probing.js';
import type { Bits, CircuitModel } from '../../model/circuit/system.js';

const fireName = (slot: number): string => `(probe ${slot}) now`;
const selectName = (slot: number, bit: number): string => `(probe ${slot}) wire[${bit}]`;

/** For each of L's probes, the wires that it may be put on. */
function slotsOf({ probing }: ProbedModel, wire?: number): number[][] {
  const all = strongestWires(probing);
  return range(probing.order).map((slot) => (slot === 0 && wire !== undefined ? [wire] : all));
}

/** The model has PNI exactly if all placements are safe that have a probe on `wire`, or all placements if none is given. */
export function observerOf(model: ProbedModel, wire?: number): CircuitModel {
  const { system, probing } = model;
  const aig = reopened(system.gates);
  const [latches, low] = [[...system.latches], [...system.low]];
  const input = (name: string): Lit => low[low.push({ name, lit: aig.variable(), setup: false }) - 1].lit;
  const spell = (bits: readonly Lit[], value: number): Lit =>
    aig.all(bits.map((lit, i) => (Math.floor(value / 2 ** i) % 2 ? lit : not(lit))));

  let isInTime = TRUE;
  if (probing.cycles !== undefined) {
    const steps = probing.cycles + Number(system.hasSetup);
    const count = range(steps.toString(2).length).map(() => aig.variable());
    let carry = (isInTime = not(spell(count, steps)));
    count.forEach((lit, i) => {
      latches.push({ name: `(probes) step[${i}]`, lit, next: aig.xor(lit, carry), initial: false });
      carry = aig.and(carry, lit);
    });
  }

  const showing = new Map<string, Lit[]>();
  slotsOf(model, wire).forEach((wires, slot) => {
    const [fires, isSpent] = [input(fireName(slot)), aig.variable()];
    latches.push({ name: `(probe ${slot}) spent`, lit: isSpent, next: aig.or(isSpent, fires), initial: false });
    const select = range(bitsFor(wires.length)).map((bit) => input(selectName(slot, bit)));
    wires.forEach((each, position) => {
      const isProbed = aig.all([fires, not(isSpent), isInTime, spell(select, position)]);
      for (const { name } of bitsShownBy(probing, each)) lookUp(showing, name, () => []).push(isProbed);
    });
  });
  const shown = system.lowSeen.flatMap(({ name, lit }) => {
    const conditions = showing.get(name);
    return conditions ? [{ name, lit: aig.and(aig.any(conditions), lit) }] : [];
  });
  const lowSeen = [...ownObservations(system), ...shown];
  return {
    ...model,
    probing: undefined,
    narrowed: true,
    system: { ...system, latches, low, lowSeen, gates: aig.gates() },
  };
}

/** The probes that L's actions in {@link observerOf}'s model place. An input that is not in `names` is 0. */
export function probesPlaced(
  model: ProbedModel,
  wire: number | undefined,
  names: readonly string[],
  actions: readonly Bits[],
): Probe[] {
  const isSet = (name: string, step: number): boolean => actions[step][names.indexOf(name)] === '1';
  return slotsOf(model, wire).flatMap((wires, slot) => {
    const step = actions.findIndex((_, each) => isSet(fireName(slot), each));
    if (step < 0) return [];
    const bits = range(bitsFor(wires.length)).filter((bit) => isSet(selectName(slot, bit), step));
    const [position, cycle] = [bits.reduce((sum, bit) => sum + 2 ** bit, 0), step - Number(model.system.hasSetup)];
    const isPlaced = position < wires.length && cycle < (model.probing.cycles ?? Infinity);
    return isPlaced && cycle >= 0 ? [{ wire: wires[position], cycle }] : [];
  });
}
