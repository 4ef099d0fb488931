// Every way to decide a property, in the order in which they get their first turn.
import { InputError } from '../base/errors.js';
import { guessBias } from '../engines/plans/biases.js';
import { guessLeak, guessLeakOnSets, guessSplit } from '../engines/plans/leaks.js';
import { drawnLate, inParts, localised, type SystemSearch, withoutHighLogic } from '../engines/reductions/abstract.js';
import { countHistories } from '../engines/symbolic/counting.js';
import { guessCoupling, guessUnwinding } from '../engines/symbolic/equality.js';
import { isNarrow } from '../engines/symbolic/recorder.js';
import { proveUniform } from '../engines/symbolic/uniform.js';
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
import { AUTO, BDD, type Engine, type Method, NDI, NDS, PNI, RES, type Role, row, SYMBOLIC } from './method.js';
import { ON_TABLES, ON_TABLES_OF_CIRCUITS } from './methods/tables.js';
import { EITHER, ON_TWO_COPIES } from './methods/two-copies.js';

const leaks = (role: Role): Role => ({ ...role, proves: undefined });
const proofs = ({ sight, proves, onlyFor }: Role): Role => ({ sight, proves, onlyFor });
const shortcut = (role: Role): Role => ({ ...role, shortcut: true });
/** A guess finds any violation, not the shortest. */
const guesses = ({ refutes, onlyFor }: Role): Role => ({ sight: 'blind', refutes, onlyFor });
/** What a method finds on a part, or on an abstraction, rules out no short violation of the whole. */
const indirect = (role: Role): Role => ({ ...role, clears: undefined, shortcut: true });

/** Coins that wait in latches are easier to find before retiming. */
const early = (role: Role): Role => ({ ...indirect(role), unreduced: true });

const COUPLING: Role = { sight: 'blind', proves: 'coupling', onlyFor: 'pni', shortcut: true };
const SHARED_NDS: Role = { sight: 'shared', proves: 'nds', clears: 'nds' };

const uniform = (counted: boolean): SystemSearch =>
  withoutHighLogic((system, budget) => proveUniform(system, budget, counted));
const byTime: SystemSearch = (system, budget) => searchStrategies(system, budget, true);
const narrow = { suits: isNarrow };
const unassumed = { suits: ({ assumptions }: System) => assumptions.length === 0 };

/** With no random input the properties coincide, and the methods on two copies decide them. */
const ON_DETERMINISTIC_CIRCUITS = [
  ...ON_TWO_COPIES,
  row('relation on pairs', SYMBOLIC, { ...EITHER, proves: 'res' }, 1, leakByRelation),
];

// prettier-ignore
const ON_CIRCUITS: Method<System>[] = [
  row('guessed unwinding',               BDD,      proofs(RES),           6, (system, budget) => guessUnwinding(system, budget)),
  row('guessed coupling',                BDD,      COUPLING,              6, guessCoupling),
  row('late coins',                      BDD,      early(proofs(NDS)),    8, drawnLate(guessUnwinding)),
  row('late coins',                      BDD,      early(proofs(PNI)),    8, drawnLate(guessCoupling)),
  row('relation on pairs',               BDD,      RES,                   2, decideByRelation),
  row('symbolic histories',              BDD,      NDI,                   2, decideByHistories),
  row('guessed plans',                   AUTO,     guesses(NDI),          4, using(satProver, guessLeak)),
  row('guessed plans',                   SYMBOLIC, guesses(NDI),          4, using(bddProver, guessLeak)),
  row('guessed plans on sets',           BDD,      guesses(NDI),          2, guessLeakOnSets),
  row('guessed plans from a state',      AUTO,     guesses(RES),          2, using(satProver, guessSplit)),
  row('guessed plans from a state',      SYMBOLIC, guesses(RES),          2, using(bddProver, guessSplit)),
  row('counted plans',                   AUTO,     guesses(PNI),          4, using(satProver, guessBias)),
  row('counted plans',                   SYMBOLIC, guesses(PNI),          4, using(bddProver, guessBias)),
  row('uniform knowledge',               BDD,      proofs(NDI),           4, uniform(false)),
  row('uniform knowledge',               BDD,      proofs(NDS),           4, uniform(false)),
  row('uniform knowledge',               BDD,      proofs(PNI),           6, uniform(true)),
  ...ON_TWO_COPIES,
  row('histories by time',               BDD,      leaks(NDI),            2, byTime, narrow),
  row('strategies by time',              BDD,      leaks(NDS),            1, byTime, narrow),
  row('symbolic strategies',             BDD,      leaks(NDS),            2, (system, budget) => searchStrategies(system, budget)),
  row('counted histories',               BDD,      leaks(PNI),            2, countHistories, unassumed),
  row('rival runs',                      AUTO,     shortcut(leaks(NDI)),  2, using(satProver, bmc)),
  row('rival runs',                      SYMBOLIC, shortcut(leaks(NDI)),  1, using(bddProver, bmc)),
  row("histories with H's observations", BDD,      SHARED_NDS,            1, decideByHistories),
  row('relation in parts',               BDD,      indirect(RES),         2, inParts(decideByRelation)),
  row('histories in parts',              BDD,      indirect(NDI),         2, inParts(decideByHistories)),
  row('localised relation',              BDD,      indirect(proofs(RES)), 1, localised(decideByRelation)),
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
