// Derives the model that a certificate speaks of: with its treatment of large memories, and with the bits in its order.
// It names bits by their position, and the two Verilog front ends list them in different orders.
import { InputError } from '../base/errors.js';
import type { Design } from '../frontend/design.js';
import type { Bit } from '../model/circuit/system.js';
import { observing } from '../model/circuit/watching.js';
import type { Model } from '../model/model.js';
import { certifyModel, readModel, reshapeDesign, type Treated, treatedIn } from '../run/index.js';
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
async function inFallbackOrder(
  design: Design,
  treated: Treated | undefined,
  allowance: Allowance,
): Promise<Model | undefined> {
  const { model, sources, provenance } = design;
  if (model.kind !== 'circuit' || !sources || provenance?.frontend !== 'slang') return undefined;
  const options = { ...sources.options, frontend: 'yosys', ignoreHazards: true } as const;
  const read = await readModel({ ...sources, options }, allowance.remaining()).catch((error: unknown) => {
    if (!(error instanceof InputError)) throw error;
  });
  if (read && 'reason' in read) throw new Stopped(read.reason, read.cause);
  const theirs = read && (await derive({ ...read, sources }, treated, allowance.remaining())).model;
  if (!theirs || theirs.kind !== 'circuit') return undefined;
  const [own, other] = [model.system, theirs.system];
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

/** The design as a certificate speaks of it: with its treatment of the large memories, or else with all of their words. */
async function derive(design: Design, treated: Treated | undefined, limits: Limits): Promise<Design> {
  const derived = await reshapeDesign(design, treated?.layout ?? 'whole', treated?.treatment, limits);
  if ('reason' in derived) throw new Stopped(derived.reason, derived.cause);
  return derived;
}

const isUntreated = (model: Model): boolean => model.kind === 'circuit' && Boolean(model.memories) && !model.treatment;

async function withinLimits(work: () => Promise<Certification>): Promise<Certification> {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof Stopped)) throw error;
    return { valid: false, results: [], reason: error.reason, cause: error.cause };
  }
}

/**
 * @param observed narrows what L observes to these bits.
 * @internal
 */
export async function certifyDesign(
  design: Design,
  given: Certificate,
  limits: Limits,
  observed?: readonly string[],
): Promise<Certification> {
  const [allowance, treated] = [new Allowance(limits), await treatedIn(given)];
  const certificate = treated?.certificate ?? given;
  return withinLimits(async () => {
    const { model } = await derive(design, treated, limits);
    if (isUntreated(model)) return { valid: false, results: [] };
    const first = await certifyModel(
      observing(model, observed),
      certificate,
      model === design.model ? limits : allowance.remaining(),
    );
    if (first.valid || observed) return first;
    const renumbered = await inFallbackOrder({ ...design, model }, treated, allowance);
    const second = renumbered && (await certifyModel(renumbered, certificate, allowance.remaining()));
    return second && (second.valid || second.reason) ? second : first;
  });
}
