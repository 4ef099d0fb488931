// The probing model: L may put a few probes on wires, each for one cycle.
import { lookUp } from '../../base/lists.js';
import { nodeOf, TRUE } from './aig.js';
import type { Bit, CircuitModel, System } from './system.js';
import { fanIn, obscurity, type Probing } from './wiring.js';

export type ProbedModel = CircuitModel & { probing: Probing };

export const isProbed = (model: { kind: string; probing?: Probing }): model is ProbedModel =>
  model.probing !== undefined;

/** A wire's position, and the cycle in which it is probed. */
export interface Probe {
  wire: number;
  cycle: number;
}

/** A bit that a probe shows. Its name is the one in `lowSeen`, and its literal is right in every cycle. */
export interface ShownBit extends Bit {
  wire: number;
  isBefore: boolean;
}

const [NOW, BEFORE] = ['(probe) ', '(probe, a cycle before) '];

/** What L observes whether or not it probes. */
export const ownObservations = ({ lowSeen }: System): Bit[] =>
  lowSeen.filter(({ name }) => !name.startsWith(NOW) && !name.startsWith(BEFORE));

/** The wires whose values a probe on this one shows, constants aside. */
export function wiresShownBy({ wires, glitches }: Pick<Probing, 'wires' | 'glitches'>, wire: number): number[] {
  const shown = glitches ? [...fanIn(wires, wire)].filter((each) => wires[each].kind === 'source') : [wire];
  return shown.filter((each) => wires[each].lit > TRUE).sort((a, b) => a - b);
}

/** The bits in which L sees these wires. */
export function bitsOfWires({ wires, before }: Probing, shown: readonly number[]): ShownBit[] {
  return shown.flatMap((wire) => {
    const { name, lit } = wires[wire];
    const earlier = before.get(lit);
    const now = { name: NOW + name, lit, wire, isBefore: false };
    return earlier === undefined ? [now] : [{ name: BEFORE + name, lit: earlier, wire, isBefore: true }, now];
  });
}

export const bitsShownBy = (probing: Probing, wire: number): ShownBit[] =>
  bitsOfWires(probing, wiresShownBy(probing, wire));

/**
 * The wires that are worth a probe: whatever any other shows, one of these shows too. With glitches that leaves little
 * more than the outputs and the inputs of registers.
 */
export function strongestWires(probing: Probing): number[] {
  const { wires, probed, glitches } = probing;
  const covered = new Set<number>();
  const candidates: { wire: number; nodes: Set<number> }[] = [];
  // Readers mostly come late in the list, and each spares looking at its whole cone. The best known get the first chance.
  const obscurities = wires.map(obscurity);
  for (const wire of glitches ? probed.toReversed().sort((a, b) => obscurities[a] - obscurities[b]) : probed) {
    if (covered.has(wire)) continue;
    if (glitches) for (const each of fanIn(wires, wire)) covered.add(each);
    candidates.push({ wire, nodes: new Set(wiresShownBy(probing, wire).map((each) => nodeOf(wires[each].lit))) });
  }
  const keptWith = new Map<number, Set<number>[]>();
  const isNeeded = ({ nodes }: (typeof candidates)[number]): boolean => {
    const list = [...nodes];
    if (list.length === 0 || keptWith.get(list[0])?.some((kept) => list.every((node) => kept.has(node)))) return false;
    for (const node of list) lookUp(keptWith, node, () => []).push(nodes);
    return true;
  };
  return candidates
    .sort((a, b) => b.nodes.size - a.nodes.size || obscurities[a.wire] - obscurities[b.wire])
    .filter(isNeeded)
    .map(({ wire }) => wire)
    .sort((a, b) => a - b);
}
