// Every way to decide a property, in the order in which they get their first turn.
import { InputError } from '../base/errors.js';
import { decideByHistories } from '../engines/symbolic/histories.js';
import { decideByRelation, leakByRelation } from '../engines/symbolic/relation.js';
import { bmc } from '../engines/symbolic/rivals.js';
import { searchStrategies } from '../engines/symbolic/strategies.js';
import { isDeterministic } from '../model/circuit/step.js';
import type { System } from '../model/circuit/system.js';
import { isTable, type TransitionSystem } from '../model/machine.js';
import { bddProver } from '../solvers/bdd/prover.js';
import { using } from '../solvers/prover.js';
import { satProver } from '../solvers/sat/prover.js';
import { AUTO, BDD, type Engine, type Method, NDI, NDS, RES, type Role, row, SYMBOLIC } from './method.js';
import { ON_TABLES, ON_TABLES_OF_CIRCUITS } from './methods/tables.js';
import { EITHER, ON_TWO_COPIES } from './methods/two-copies.js';

const NDI_LEAK: Role = { ...NDI, proves: undefined, shortcut: true };
const NDS_LEAK: Role = { ...NDS, proves: undefined };
const NDS_PROOF: Role = { sight: 'shared', proves: 'nds', clears: 'nds' };

/** With no random input the properties coincide, and the methods on two copies decide them. */
const ON_DETERMINISTIC_CIRCUITS = [...ON_TWO_COPIES, row('relation on pairs', SYMBOLIC, EITHER, 1, leakByRelation)];

// prettier-ignore
const ON_CIRCUITS: Method<System>[] = [
  ...ON_TWO_COPIES,
  row('relation on pairs',               BDD,      RES,       3, decideByRelation),
  row('symbolic histories',              BDD,      NDI,       4, decideByHistories),
  row('BMC',                             AUTO,     NDI_LEAK,  3, using(satProver, bmc)),
  row('BMC',                             SYMBOLIC, NDI_LEAK,  3, using(bddProver, bmc)),
  row('symbolic strategies',             BDD,      NDS_LEAK,  2, searchStrategies),
  row("histories with H's observations", BDD,      NDS_PROOF, 2, decideByHistories),
  ...ON_TABLES_OF_CIRCUITS,
];

/** Finds a method again in another thread. */
export const ALL_METHODS = [...new Set<Method>([...ON_TABLES, ...ON_CIRCUITS, ...ON_DETERMINISTIC_CIRCUITS])];

/** The methods of an engine for a model whose blind machine is given. */
export function methodsFor(blind: TransitionSystem, engine: Engine, shortcuts: boolean): Method[] {
  const onPairs = !isTable(blind) && shortcuts && engine !== 'explicit' && isDeterministic(blind);
  const methods: Method[] = isTable(blind) ? ON_TABLES : onPairs ? ON_DETERMINISTIC_CIRCUITS : ON_CIRCUITS;
  return methods.filter((method) => method.engines.includes(engine) && (shortcuts || !method.shortcut));
}

/** The methods of that name, in any case and with any separator. */
export function named(methods: readonly Method[], name: string): Method[] {
  const spell = (text: string): string => text.toLowerCase().replaceAll("'", '').replace(/\W+/g, '-');
  const found = methods.filter((method) => spell(method.name) === spell(name));
  if (found.length > 0) return found;
  const known = [...new Set(methods.map((method) => spell(method.name)))].join(', ');
  throw new InputError(
    'usage',
    `There is no method "${name}" for this model, engine and property. There are: ${known}.`,
  );
}
