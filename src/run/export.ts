// Writes a deterministic question as AIGER, and its proof as a witness circuit in the sense of certifaiger.
import type { Budget } from '../base/budget.js';
import { InputError } from '../base/errors.js';
import { listQuoted } from '../base/words.js';
import { type AigerCircuit, writeAiger } from '../frontend/formats/aiger/write.js';
import { type Aig, type Lit, not, reopened } from '../model/circuit/aig.js';
import { miter } from '../model/circuit/miter.js';
import { withoutIndex } from '../model/circuit/signal.js';
import { litsOf } from '../model/circuit/step.js';
import type { Bit, CircuitModel, System } from '../model/circuit/system.js';
import { watching } from '../model/circuit/watching.js';
import { machineOf } from '../model/machine.js';
import type { Model } from '../model/model.js';
import { readCertificate } from '../proof/certificate.js';
import { Rejection } from '../proof/checker/rejection.js';
import { pairInvariantOf } from '../proof/pair-invariant.js';
import { admit } from './admit.js';

export interface ExportRequest {
  encodings: { miter: 'aig' | 'aag'; witness: 'aig' | 'aag' };
  comment: string;
  /** Ordinary certificates, each for some of L's observed bits or for all. */
  parts?: { names?: string[]; certificate: unknown }[];
}

export interface Exported {
  miter: Uint8Array;
  witness?: Uint8Array;
  /** Set in place of the witness: the kind of a proof that has no invariant on pairs of states. */
  otherKind?: string;
}

/** Refuses a model whose properties are not just the safety of its miter. */
export function requireDeterministic(model: Model): asserts model is CircuitModel {
  if (model.kind === 'table') throw new InputError('unsupported', 'A JSON machine is no circuit, and has no miter.');
  if (model.probing) throw new InputError('unsupported', 'A question with probes is about odds, and has no miter.');
  const { random } = machineOf(model, { sight: 'blind', cut: true }) as System;
  if (random.length === 0) return;
  const names = listQuoted([...new Set(random.map(({ name }) => withoutIndex(name)))]);
  throw new InputError(
    'unsupported',
    `Only a deterministic question has a miter, and random values can reach what L observes: ${names}.`,
  );
}

/**
 * Two copies of the whole model that share all inputs but H's. The one bad state is that L sees them differ, and the
 * constraints are the assumptions of each. The model's own constraints bear only on random values that L cannot see.
 */
export function miterOf({ system }: CircuitModel): AigerCircuit & { aig: Aig; bad: Bit[] } {
  const both = miter({ ...system, highSeen: [], constraints: [] });
  const aig = reopened(both.gates);
  const inCopies = <T extends Bit>(bits: T[]): T[] =>
    bits.map((bit, i) => ({ ...bit, name: `${2 * i < bits.length ? 'a' : 'b'}.${bit.name}` }));
  const bad = [{ lit: aig.any(litsOf(both.lowSeen)), name: 'L sees the copies differ' }];
  const constraints = both.assumptions.map((lit, i) => ({ lit, name: `assumptions ${i}` }));
  const [inputs, latches] = [[...both.low, ...both.random, ...inCopies(both.high)], inCopies(both.latches)];
  return { aig, gates: aig.gates(), inputs, latches, bad, constraints };
}

/** The invariant of each part, or the kind of a proof that has none. */
function invariantsOf(
  model: CircuitModel,
  parts: ExportRequest['parts'] & object,
  aig: Aig,
  state: Lit[],
): (Lit | string)[] {
  const refuse = (why: string): never => {
    throw new InputError('certificate', `This certificate has no proof to export: ${why}.`);
  };
  const all = model.system.lowSeen.map(({ name }) => name);
  const unproved = new Set(all);
  const invariants = parts.map(({ names, certificate }) => {
    const { claims, proofs } = readCertificate(certificate);
    if (claims.some(({ verdict }) => verdict === 'violated')) refuse('it shows a leak');
    const part = names ? watching(model, names) : model;
    const used = claims.flatMap(({ proof }) => proofs[proof] ?? []);
    if (used.length === 0) refuse('it claims nothing');
    for (const name of names ?? all) unproved.delete(name);
    try {
      for (const proof of used) {
        const invariant = pairInvariantOf(aig, part, proof, state);
        if (invariant !== undefined) return invariant;
      }
    } catch (error) {
      if (error instanceof Rejection) refuse('it is for another model or policy');
      throw error;
    }
    return used[0].evidence.kind;
  });
  return unproved.size > 0 ? refuse(`it does not cover ${listQuoted([...unproved])}`) : invariants;
}

export function exportModel(model: Model, { encodings, comment, parts }: ExportRequest, budget: Budget): Exported {
  requireDeterministic(model);
  admit(model, budget);
  const { aig, ...circuit } = miterOf(model);
  const exported = { miter: writeAiger({ ...circuit, comment }, encodings.miter) };
  if (!parts) return exported;
  const invariants = invariantsOf(model, parts, aig, litsOf(circuit.latches));
  const otherKind = invariants.find((each) => typeof each === 'string');
  if (otherKind) return { ...exported, otherKind };

  // The witness is the miter again, with all that lies outside the invariant as bad too. It has no symbols, since
  // certifaiger would read a "=" in one as a mapping, and without one it pairs inputs and latches by their positions.
  const unnamed = <T extends Bit>(bits: readonly T[] = []): T[] => bits.map((bit) => ({ ...bit, name: '' }));
  const bad = [{ lit: aig.or(circuit.bad[0].lit, not(aig.all(invariants as Lit[]))), name: '' }];
  const [inputs, latches, constraints] = [
    unnamed(circuit.inputs),
    unnamed(circuit.latches),
    unnamed(circuit.constraints),
  ];
  const witness = { gates: aig.gates(), inputs, latches, bad, constraints, comment };
  return { ...exported, witness: writeAiger(witness, encodings.witness) };
}
