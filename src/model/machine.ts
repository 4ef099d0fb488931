import { lookUp, Numbering } from '../base/lists.js';
import { coneOfInfluence, trim } from './circuit/cone.js';
import { withoutEchoes } from './circuit/echoes.js';
import type { Model } from './model.js';
import type { System } from './circuit/system.js';
import type { Table } from './table/table.js';

/** What a search runs on. */
export type TransitionSystem = Table | System;

export const isTable = (machine: TransitionSystem): machine is Table => 'stateCount' in machine;

/** A rough measure of the work in one pass over a machine. */
export const sizeOf = (machine: TransitionSystem): number =>
  isTable(machine) ? machine.target.length / 2 : 3 * machine.gates.left.length;

/** Which machine to derive from a model. */
export interface Projection {
  /**
   * What becomes of H's observations. `own` keeps them, for NDS. `blind` drops them, as NDI and RES ignore them.
   * `private` keeps those that L does not make too, which is as good as `own`.
   * `shared` gives them to L instead: if that machine has NDI, the model has NDS.
   */
  sight: 'own' | 'private' | 'blind' | 'shared';
  /** Whether a circuit is cut to what can affect the observations. */
  cut: boolean;
}

/** Whether H's observations tell it nothing. */
export const isBlind = (machine: TransitionSystem): boolean =>
  isTable(machine) ? machine.highObservations.length <= 1 : machine.highSeen.length === 0;

const derived = new WeakMap<Model, Map<string, TransitionSystem>>();

export function machineOf(model: Model, view: Projection): TransitionSystem {
  const whole = model.kind === 'table' ? model.table : model.system;
  const sight = isBlind(whole) || (view.sight === 'private' && isTable(whole)) ? 'own' : view.sight;
  const machines = derived.get(model) ?? new Map<string, TransitionSystem>();
  derived.set(model, machines);
  return lookUp(machines, `${sight} ${view.cut}`, () => {
    if (isTable(whole)) return sight === 'own' ? whole : blindTable(sight === 'shared' ? shareTable(whole) : whole);
    if (sight === 'private') {
      const { highSeen } = withoutEchoes(whole);
      if (highSeen === whole.highSeen) return machineOf(model, { ...view, sight: 'own' });
      if (highSeen.length === 0) return machineOf(model, { ...view, sight: 'blind' });
      return view.cut ? coneOfInfluence({ ...whole, highSeen }) : trim({ ...whole, highSeen });
    }
    const shown = sight === 'shared' ? whole.highSeen.map((bit) => ({ ...bit, name: `H: ${bit.name}` })) : [];
    const system = sight === 'own' ? whole : { ...whole, highSeen: [], lowSeen: [...whole.lowSeen, ...shown] };
    return view.cut ? coneOfInfluence(system) : trim(system);
  });
}

export function blindTable(table: Table): Table {
  return { ...table, highObservations: [''], highSeen: new Int32Array(table.highSeen.length) };
}

function shareTable(table: Table): Table {
  const pairs = new Numbering<number>();
  const lowSeen = table.lowSeen.map((low, i) =>
    pairs.numberOf(low * table.highObservations.length + table.highSeen[i]),
  );
  return { ...table, lowSeen, lowObservations: pairs.keys.map(String) };
}
