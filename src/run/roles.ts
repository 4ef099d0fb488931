import type { Projection } from '../model/machine.js';
import type { Property } from '../model/model.js';
import type { Strength } from '../proof/strength.js';

/** What a method's answers mean. */
export interface Role {
  sight: Projection['sight'];
  /** The property that its "holds" is about. */
  proves?: Strength;
  /** The property that its "violated" is about. Without one, such an answer means nothing. */
  refutes?: Property;
  /** The property whose short violations it rules out as it goes. */
  clears?: Strength;
  /** Set if it wants the machine as it was before the reductions. */
  unreduced?: boolean;
  /** Set if it is worth running only when this property is asked for. */
  onlyFor?: Property;
  /** Set if it is not one property's own search, so that `--no-shortcuts` leaves it out. */
  shortcut?: boolean;
}

/** The roles of methods that decide one property either way. */
export const NDI: Role = { sight: 'blind', proves: 'ndi', refutes: 'ndi', clears: 'ndi' };
export const NDS: Role = { sight: 'own', proves: 'nds', refutes: 'nds', clears: 'nds' };
export const RES: Role = { sight: 'blind', proves: 'res', refutes: 'res', clears: 'res' };
export const PNI: Role = { sight: 'own', proves: 'pni', refutes: 'pni', clears: 'pni', onlyFor: 'pni' };

export const COUPLING: Role = { sight: 'blind', proves: 'coupling', onlyFor: 'pni', shortcut: true };
/** L is shown H's observations too, so only a proof carries over. */
export const SHARED_NDS: Role = { sight: 'shared', proves: 'nds', clears: 'nds' };

/** Two copies with the same random inputs can prove RES. Where they differ, that is a leak only if it replays. */
export const PROOF: Role = { sight: 'blind', proves: 'coupling', shortcut: true };
export const LEAK: Role = { sight: 'blind', refutes: 'ndi', shortcut: true };
export const SHORTEST_LEAK: Role = { ...LEAK, clears: 'ndi' };
export const EITHER: Role = { ...PROOF, ...LEAK, clears: 'coupling' };

export const leaks = (role: Role): Role => ({ ...role, proves: undefined });
export const proofs = ({ sight, proves, onlyFor }: Role): Role => ({ sight, proves, onlyFor });
export const shortcut = (role: Role): Role => ({ ...role, shortcut: true });
/** A guess finds any violation, not the shortest. */
export const guesses = ({ refutes, onlyFor }: Role): Role => ({ sight: 'blind', refutes, onlyFor });
/** What a method finds on a part, or on an abstraction, rules out no short violation of the whole. */
export const indirect = (role: Role): Role => ({ ...role, clears: undefined, shortcut: true });

/** Coins that wait in latches are easier to find before retiming. */
export const early = (role: Role): Role => ({ ...indirect(role), unreduced: true });
