// A proof about a deterministic circuit, as an inductive invariant of two copies of the whole of it. Nothing here needs
// to be trusted: another tool checks the invariant, and so also the cone and the constants that the proof relied on.
import { type Aig, FALSE, type Lit, not } from '../model/circuit/aig.js';
import { constantLatches } from '../model/circuit/cone.js';
import { differences, equivalencesOf, mergeCopies, miter } from '../model/circuit/miter.js';
import { isDeterministic } from '../model/circuit/step.js';
import type { CircuitModel, System } from '../model/circuit/system.js';
import { foldDiagram } from '../model/diagram.js';
import { machineOf } from '../model/machine.js';
import type { Proof } from './answer.js';
import { bitCount } from './bdd-steps/space.js';
import { demand, MISFIT } from './checker/rejection.js';
import type { MiterEvidence } from './evidence/miter.js';
import type { Formulas } from './evidence/shapes.js';

function at<T>(list: readonly T[], position: number): T {
  demand(position < list.length, MISFIT);
  return list[position];
}

function firstRoot(aig: Aig, { diagram }: Formulas, valueOf: (variable: number) => Lit): Lit {
  const branch = (variable: number, then: Lit, otherwise: Lit): Lit => aig.ite(valueOf(variable), then, otherwise);
  return at(foldDiagram(diagram, FALSE, not, branch), 0);
}

/** @param state has the first copy's latches, and then the second's. */
function lockstepInvariant(aig: Aig, system: System, evidence: MiterEvidence, state: readonly Lit[]): Lit {
  const { agreements, invariant, excluded = [], registers = [] } = evidence;
  const named = agreements.flatMap((each) => (each.kind === 'guarded' ? [each.latch, each.guard] : [each.latch]));
  for (const latch of [...named, ...registers.flat()]) at(system.latches, latch);

  const both = miter(system);
  const values = new Map([[FALSE, FALSE], ...both.latches.map(({ lit }, i): [Lit, Lit] => [lit, state[i]])]);
  const valueOf = (lit: Lit): Lit => (values.get(lit & ~1) as Lit) ^ (lit & 1);
  const agreed = equivalencesOf(both, agreements).map(({ latch, leader, guards }) =>
    aig.or(not(aig.any(guards.map(valueOf))), aig.iff(valueOf(latch), valueOf(leader))),
  );
  // The rest of the evidence numbers only the latches that the agreements leave. Their names tell which those are.
  const numbered = { ...both, latches: both.latches.map((latch, i) => ({ ...latch, name: String(i) })) };
  const left = mergeCopies(numbered, agreements).system.latches.map(({ name }) => state[Number(name)]);
  if (invariant) return aig.all([...agreed, firstRoot(aig, invariant, (variable) => at(left, variable))]);
  const atoms = [...left, ...differences(aig, state, registers)];
  const cubes = excluded.map((cube) => aig.all(cube.map((literal) => at(atoms, literal >> 1) ^ (literal & 1))));
  return aig.all([...agreed, ...cubes.map(not)]);
}

function invariantOfView(aig: Aig, system: System, { evidence }: Proof, copies: Lit[][]): Lit | undefined {
  const agree = (latch: number): Lit => aig.iff(at(copies[0], latch), copies[1][latch]);
  if (evidence.kind === 'cone') return aig.all(system.latches.map((_, latch) => agree(latch)));
  if (evidence.kind === 'lockstep') return lockstepInvariant(aig, system, evidence, copies.flat());
  // An unwinding lets the copies answer each other with other random values, which they cannot do in a miter.
  if (!isDeterministic(system)) return undefined;
  if (evidence.kind === 'equality' && system.assumptions.length === 0) return aig.all(evidence.latches.map(agree));
  if (evidence.kind !== 'relation') return undefined;
  const width = bitCount(system);
  return firstRoot(aig, evidence.relation, (variable) =>
    at(at(copies, Math.floor(variable / width)), variable % width),
  );
}

/**
 * Undefined for a kind of evidence that is not about pairs of states. Throws a `Rejection` if it does not fit the model.
 *
 * @param state has the literals in `aig` of the whole model's latches, for the first copy and then for the second.
 */
export function pairInvariantOf(aig: Aig, model: CircuitModel, proof: Proof, state: readonly Lit[]): Lit | undefined {
  const { latches } = model.system;
  const system = machineOf(model, proof.view) as System;
  const positions = new Map(latches.map(({ name }, i) => [name, i]));
  const wholeCopies = [state.slice(0, latches.length), state.slice(latches.length)];
  const copies = wholeCopies.map((copy) => system.latches.map(({ name }) => copy[positions.get(name) as number]));
  const invariant = invariantOfView(aig, system, proof, copies);
  if (invariant === undefined || !proof.view.cut) return invariant;
  const constants = constantLatches(model.system);
  const unchanged = wholeCopies.flatMap((copy) =>
    latches.flatMap(({ lit, initial }, i) => (constants.has(lit) ? copy[i] ^ Number(!initial) : [])),
  );
  return aig.all([invariant, ...unchanged]);
}
