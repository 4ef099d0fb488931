// A certificate names bits by their position, and the two Verilog front ends list them in different orders.
import { InputError } from '../base/errors.js';
import type { Design } from '../frontend/design.js';
import type { Bit } from '../model/circuit/system.js';
import type { Model } from '../model/model.js';
import { certifyModel, readModel } from '../run/index.js';
import { Allowance, Stopped } from './allowance.js';
import type { Certificate, Certification, Limits } from './options.js';

/** A bit that `other` lacks comes last. */
function inOrderOf<B extends Bit>(other: readonly Bit[], bits: readonly B[]): B[] {
  const positions = new Map(other.map(({ name }, position) => [name, position]));
  const positionOf = ({ name }: Bit): number => positions.get(name) ?? other.length;
  return bits.toSorted((a, b) => positionOf(a) - positionOf(b));
}

/**
 * The model of a design that slang has read, with its bits in the order that `read_verilog` gives them. Only the order
 * is taken from that reading, so it does no harm if the reading is wrong.
 */
async function inFallbackOrder(design: Design, limits: Limits): Promise<Model | undefined> {
  const { model, sources, provenance } = design;
  if (model.kind !== 'circuit' || !sources || provenance?.frontend !== 'slang') return undefined;
  const options = { ...sources.options, frontend: 'yosys', ignoreHazards: true } as const;
  const read = await readModel({ ...sources, options }, limits).catch((error: unknown) => {
    if (!(error instanceof InputError)) throw error;
  });
  if (read && 'reason' in read) throw new Stopped(read.reason, read.cause);
  if (!read || read.model.kind !== 'circuit') return undefined;
  const [own, other] = [model.system, read.model.system];
  const system = {
    ...own,
    latches: inOrderOf(other.latches, own.latches),
    high: inOrderOf(other.high, own.high),
    low: inOrderOf(other.low, own.low),
    random: inOrderOf(other.random, own.random),
    highSeen: inOrderOf(other.highSeen, own.highSeen),
    lowSeen: inOrderOf(other.lowSeen, own.lowSeen),
  };
  return { ...model, system };
}

/** @internal */
export async function certifyInEitherOrder(
  design: Design,
  certificate: Certificate,
  limits: Limits,
): Promise<Certification> {
  const allowance = new Allowance(limits);
  const first = await certifyModel(design.model, certificate, limits);
  if (first.valid) return first;
  try {
    const renumbered = await inFallbackOrder(design, allowance.remaining());
    const second = renumbered && (await certifyModel(renumbered, certificate, allowance.remaining()));
    return second && (second.valid || second.reason) ? second : first;
  } catch (error) {
    if (!(error instanceof Stopped)) throw error;
    return { valid: false, results: [], reason: error.reason, cause: error.cause };
  }
}
