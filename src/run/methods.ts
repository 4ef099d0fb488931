// Every way to decide a property, in the order in which they get their first turn.
import { InputError } from '../base/errors.js';
import { merged, type TableSearch, unfolded } from '../engines/explicit/adapters.js';
import { decideNdi } from '../engines/explicit/ndi.js';
import { decideNds } from '../engines/explicit/nds.js';
import { decidePni } from '../engines/explicit/pni.js';
import { largestPreorder, suitsLargestPreorder } from '../engines/explicit/preorder.js';
import { decideRes } from '../engines/explicit/res.js';
import { guessBias } from '../engines/plans/biases.js';
import { soonDiffers } from '../engines/plans/guesses.js';
import { guessLeak, guessLeakOnSets, guessSplit } from '../engines/plans/leaks.js';
import {
  drawnLate,
  localised,
  type SystemSearch,
  withoutDeadValues,
  withoutHighLogic,
} from '../engines/reductions/abstract.js';
import { inParts, leakInParts } from '../engines/reductions/parts.js';
import { decideByAntichain } from '../engines/symbolic/antichain.js';
import { countHistories } from '../engines/symbolic/counting.js';
import { guessCoupling, guessUnwinding } from '../engines/symbolic/equality.js';
import { decideByHistories } from '../engines/symbolic/histories.js';
import { onQuotient } from '../engines/symbolic/quotient.js';
import { isNarrow } from '../engines/symbolic/recorder.js';
import { bisimilarBlocks, decideByRefinement } from '../engines/symbolic/refinement.js';
import { decideByRelation, leakByRelation } from '../engines/symbolic/relation.js';
import { bmc as rivalRuns } from '../engines/symbolic/rivals.js';
import { searchStrategies } from '../engines/symbolic/strategies.js';
import { decideBySubsets } from '../engines/symbolic/subsets.js';
import { proveUniform } from '../engines/symbolic/uniform.js';
import { bmc } from '../engines/two-copies/bmc.js';
import { findCorrespondences, proveByCorrespondence, proveByGuards } from '../engines/two-copies/correspondence.js';
import { ic3, plainIc3 } from '../engines/two-copies/ic3/index.js';
import { explorePairs } from '../engines/two-copies/reachability.js';
import { simulate, simulateSymbolically } from '../engines/two-copies/simulation.js';
import { isDeterministic } from '../model/circuit/step.js';
import type { System } from '../model/circuit/system.js';
import { isTable, type TransitionSystem } from '../model/machine.js';
import type { Table } from '../model/table/table.js';
import { inputBits } from '../model/table/unfold.js';
import { bisimilarClasses } from '../proof/table-steps/partition.js';
import { bddProver } from '../solvers/bdd/prover.js';
import { using } from '../solvers/prover.js';
import { satProver } from '../solvers/sat/prover.js';
import { AUTO, BDD, type Engine, EXPLICIT, type Method, NO_BDD, row, SYMBOLIC } from './method.js';
import * as roles from './roles.js';

const { NDI, NDS, RES, PNI, COUPLING, SHARED_NDS, PROOF, LEAK, SHORTEST_LEAK, EITHER } = roles;
const { leaks, proofs, guesses, shortcut, indirect, early } = roles;

const knowledgeSets = merged(bisimilarClasses, decideNds);
const winningSets = merged(bisimilarBlocks, decideBySubsets);
const bySimulation: TableSearch = (table, budget) => decideNdi(table, budget, largestPreorder);
const byTime: SystemSearch = (system, budget) => searchStrategies(system, budget, true);
const byWidth: SystemSearch = (system, budget) => searchStrategies(system, budget, isNarrow(system));
const ic3IfAlike: typeof ic3 = (system, budget, shared) =>
  soonDiffers(system, budget) ? undefined : ic3(system, budget, shared);
const uniform = (counted: boolean): SystemSearch =>
  withoutHighLogic(withoutDeadValues((system, budget) => proveUniform(system, budget, counted)));

const narrow = { suits: isNarrow };
const unassumed = { suits: ({ assumptions }: System) => assumptions.length === 0 };
/** `auto` lists a circuit's steps only where there are few. */
const fewInputs = { suits: (system: System, engine: Engine) => engine === 'explicit' || inputBits(system) <= 14 };
/** A wide observation mostly makes too many classes. */
const fewOutputs = { suits: ({ lowSeen, highSeen }: System) => lowSeen.length + highSeen.length <= 16 };
/** Under assumptions, an unwinding need not be an equivalence. */
const hasClasses = { suits: (system: System) => system.assumptions.length === 0 && fewOutputs.suits(system) };
/** The symbolic engine has no other complete method for NDS. */
const lastResort = { suits: (system: System, engine: Engine) => engine === 'symbolic' || fewOutputs.suits(system) };

/** The correspondences are proved once, for all the methods of an engine. */
const [onSat, onBdds] = [satProver, bddProver].map((makeProver) => ({
  needs: { name: 'latch correspondence', run: using(makeProver, findCorrespondences) },
}));

/**
 * A search that outlasts its first turn starts again in a new thread. So refinement, which takes O(m log n), and the
 * antichains, which most often answer, get long ones.
 */
// prettier-ignore
export const ON_TABLES: Method<Table>[] = [
  row('partition refinement',       NO_BDD,   RES, 200, decideRes),
  row('antichains',                 NO_BDD,   NDI, 12,  (table, budget) => decideNdi(table, budget)),
  row('antichains with simulation', NO_BDD,   NDI, 3,   bySimulation, { suits: suitsLargestPreorder }),
  row('knowledge sets',             NO_BDD,   NDS, 12,  knowledgeSets),
  row('signature refinement',       SYMBOLIC, RES, 2,   decideByRefinement),
  row('BDD antichains',             SYMBOLIC, NDI, 2,   decideByAntichain),
  row('subset fixpoint',            SYMBOLIC, NDI, 2,   winningSets),
  row('winning sets',               BDD,      NDS, 1,   winningSets),
];

/** With no random input the properties coincide, and the methods on two copies decide them. */
// prettier-ignore
export const ON_DETERMINISTIC_CIRCUITS: Method<System>[] = [
  row('latch correspondence',   AUTO,     PROOF,          4, proveByCorrespondence(satProver), onSat),
  row('latch correspondence',   SYMBOLIC, PROOF,          2, proveByCorrespondence(bddProver), onBdds),
  row('simulation',             AUTO,     LEAK,           8, simulate),
  row('BMC',                    AUTO,     SHORTEST_LEAK,  6, bmc,                              { quick: true }),
  row('BMC',                    SYMBOLIC, SHORTEST_LEAK,  3, using(bddProver, rivalRuns)),
  row('plain IC3',              AUTO,     EITHER,         3, plainIc3,                         onSat),
  row('IC3',                    AUTO,     EITHER,        18, ic3,                              onSat),
  row('guarded correspondence', AUTO,     PROOF,          3, using(satProver, proveByGuards)),
  row('guarded correspondence', SYMBOLIC, PROOF,          6, using(bddProver, proveByGuards)),
  row('symbolic simulation',    AUTO,     LEAK,           2, simulateSymbolically),
  row('reachable pairs',        AUTO,     EITHER,         1, explorePairs,                     onSat),
  row('reachable pairs',        SYMBOLIC, EITHER,         4, explorePairs,                     onBdds),
  row('relation on pairs',      SYMBOLIC, { ...EITHER, proves: 'res' }, 1, leakByRelation),
];

/** The guesses scale to wide datapaths, so they get most of the time. The complete searches mostly end soon or never. */
// prettier-ignore
export const ON_RANDOM_CIRCUITS: Method<System>[] = [
  row('guessed unwinding',               BDD,      proofs(RES),           6, (system, budget) => guessUnwinding(system, budget)),
  row('guessed coupling',                BDD,      COUPLING,              6, guessCoupling),
  row('late coins',                      BDD,      early(proofs(NDI)),    8, drawnLate(guessUnwinding)),
  row('late coins',                      BDD,      early(proofs(NDS)),    8, drawnLate(guessUnwinding)),
  row('late coins',                      BDD,      early(proofs(PNI)),    8, drawnLate(guessCoupling)),
  row('relation on pairs',               BDD,      RES,                   2, decideByRelation),
  row('symbolic histories',              BDD,      NDI,                   4, decideByHistories),
  row('counted plans',                   AUTO,     guesses(PNI),          8, using(satProver, guessBias)),
  row('counted plans',                   SYMBOLIC, guesses(PNI),          8, using(bddProver, guessBias)),
  row('guessed plans',                   AUTO,     guesses(NDI),          8, using(satProver, guessLeak)),
  row('guessed plans',                   SYMBOLIC, guesses(NDI),          8, using(bddProver, guessLeak)),
  row('guessed plans from a state',      AUTO,     guesses(RES),          4, using(satProver, guessSplit)),
  row('guessed plans from a state',      SYMBOLIC, guesses(RES),          4, using(bddProver, guessSplit)),
  row('latch correspondence',            AUTO,     PROOF,                 4, proveByCorrespondence(satProver), onSat),
  row('latch correspondence',            SYMBOLIC, PROOF,                 2, proveByCorrespondence(bddProver), onBdds),
  row('reachable pairs',                 AUTO,     EITHER,                4, explorePairs,                     onSat),
  row('reachable pairs',                 SYMBOLIC, EITHER,                4, explorePairs,                     onBdds),
  row('guessed plans on sets',           BDD,      guesses(NDI),          6, guessLeakOnSets),
  row('uniform knowledge',               BDD,      proofs(NDI),           6, uniform(false)),
  row('uniform knowledge',               BDD,      proofs(NDS),           6, uniform(false)),
  row('uniform knowledge',               BDD,      proofs(PNI),           6, uniform(true)),
  row('IC3',                             AUTO,     EITHER,                8, ic3IfAlike,                       onSat),
  row('guarded correspondence',          AUTO,     PROOF,                 2, using(satProver, proveByGuards),  onSat),
  row('guarded correspondence',          SYMBOLIC, PROOF,                 2, using(bddProver, proveByGuards),  onBdds),
  row('histories by time',               BDD,      leaks(NDI),            2, byTime,                           narrow),
  row('strategies by time',              BDD,      leaks(NDS),            1, byTime,                           narrow),
  row('symbolic strategies',             BDD,      leaks(NDS),            2, (system, budget) => searchStrategies(system, budget)),
  row('counted histories',               BDD,      leaks(PNI),            2, countHistories,                   unassumed),
  row('rival runs',                      AUTO,     shortcut(leaks(NDI)),  2, using(satProver, rivalRuns)),
  row('rival runs',                      SYMBOLIC, shortcut(leaks(NDI)),  1, using(bddProver, rivalRuns)),
  row("histories with H's observations", BDD,      SHARED_NDS,            1, decideByHistories),
  row('relation in parts',               BDD,      indirect(RES),         1, inParts(decideByRelation)),
  row('histories in parts',              BDD,      indirect(NDI),         1, inParts(decideByHistories)),
  row('strategies in parts',             BDD,      indirect(leaks(NDS)),  3, leakInParts(byWidth)),
  row('localised relation',              BDD,      indirect(proofs(RES)), 1, localised(decideByRelation)),
  // The searches on tables, on a circuit's reachable states or on its classes.
  row('partition refinement',            EXPLICIT, RES,                   1, unfolded(decideRes)),
  row('antichains',                      NO_BDD,   NDI,                   1, unfolded(decideNdi),              fewInputs),
  row('knowledge sets',                  NO_BDD,   NDS,                   1, unfolded(knowledgeSets),          fewInputs),
  row('linear algebra',                  NO_BDD,   PNI,                   1, decidePni,                        fewInputs),
  row('signature refinement',            SYMBOLIC, RES,                   1, onQuotient(decideByRefinement),   hasClasses),
  row('BDD antichains',                  BDD,      NDI,                   1, onQuotient(decideByAntichain),    fewOutputs),
  row('winning sets',                    BDD,      NDS,                   1, onQuotient(decideBySubsets),      lastResort),
];

/** Finds a method again in another thread. */
export const ALL_METHODS = [...ON_TABLES, ...ON_DETERMINISTIC_CIRCUITS, ...ON_RANDOM_CIRCUITS] as Method[];

/** The methods of an engine for a model whose blind machine is given. */
export function methodsFor(blind: TransitionSystem, engine: Engine, shortcuts: boolean): Method[] {
  const onPairs = !isTable(blind) && shortcuts && engine !== 'explicit' && isDeterministic(blind);
  const methods: Method[] = isTable(blind) ? ON_TABLES : onPairs ? ON_DETERMINISTIC_CIRCUITS : ON_RANDOM_CIRCUITS;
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
