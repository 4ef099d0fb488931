// The portfolio: every method, in the order in which they get their first turn. docs/theory.md explains each.
import { decideNdi } from '../../engines/explicit/ndi.js';
import { decideNds } from '../../engines/explicit/nds.js';
import { decidePni } from '../../engines/explicit/pni.js';
import { largestPreorder, suitsLargestPreorder } from '../../engines/explicit/preorder.js';
import { decideRes } from '../../engines/explicit/res.js';
import { guessBias } from '../../engines/plans/biases.js';
import { guessLeak, guessLeakOnSets, guessSplit } from '../../engines/plans/leaks.js';
import { guessStrategy } from '../../engines/plans/strategies/index.js';
import { type Search, via } from '../../engines/search.js';
import { decideByAntichain } from '../../engines/symbolic/antichain.js';
import { countHistories } from '../../engines/symbolic/counting.js';
import { guessUnwinding, guessUnwindingOrCone } from '../../engines/symbolic/equality.js';
import { decideByHistories } from '../../engines/symbolic/histories.js';
import { decideByRefinement } from '../../engines/symbolic/refinement.js';
import { decideByRelation } from '../../engines/symbolic/relation.js';
import { decideBySubsets } from '../../engines/symbolic/subsets.js';
import { proveUniform } from '../../engines/symbolic/uniform.js';
import {
  lateCoins,
  withKnownValuesApart,
  withoutDeadValues,
  withoutHighLogic,
} from '../../engines/transformations/abstractions.js';
import { quotient } from '../../engines/transformations/quotient.js';
import { reduced } from '../../engines/transformations/reduce/index.js';
import { slices } from '../../engines/transformations/slices.js';
import { merged, unfolded } from '../../engines/transformations/tables.js';
import { bmc } from '../../engines/two-copies/bmc.js';
import { proveByCorrespondence, proveByGuards } from '../../engines/two-copies/correspondence.js';
import { ic3 } from '../../engines/two-copies/ic3/index.js';
import { learnInvariant } from '../../engines/two-copies/learning/index.js';
import { explorePairs } from '../../engines/two-copies/reachability.js';
import { simulate, simulateSymbolically } from '../../engines/two-copies/simulation.js';
import { isDeterministic } from '../../model/circuit/step.js';
import type { System } from '../../model/circuit/system.js';
import { isTable, type TransitionSystem } from '../../model/machine.js';
import type { Table } from '../../model/table/table.js';
import { inputBits } from '../../model/table/unfold.js';
import { HEAVIEST, HEAVY, LIGHT, MEDIUM, TO_THE_END } from '../scheduler/rules.js';
import { decides, type Engine, type Method, proves, refutes, refutesFirst, type Role, row } from './method.js';

const [AUTO, SYMBOLIC, EXPLICIT]: Engine[][] = [['auto'], ['symbolic'], ['explicit']];
const [BDD, NO_BDD] = [SYMBOLIC, EXPLICIT].map((engines) => [...AUTO, ...engines]);

/** A coupling proves all four properties. Two copies that get the same coins and never differ to L are one. */
const COUPLING: Role = { sight: 'blind', proves: 'coupling' };
const COUPLING_OR_LEAK: Role = { ...COUPLING, refutes: 'ndi', clears: 'coupling' };
const COUNTED_COUPLING: Role = { ...COUPLING, counted: true };
const BIAS_OF_SEQUENCES: Role = { ...refutes('pni'), sight: 'blind' };
const ALL_BUT_RES = [proves('ndi'), proves('nds'), proves('pni')];

const shortcut = { shortcut: true };
/** Coins that wait in latches are easier to find before retiming has moved them. */
const unreduced = { ...shortcut, unreduced: true };
const correspondences = { ...shortcut, correspondences: true };
const quick = { ...shortcut, quick: true };
/** `auto` lists a circuit's steps only where there are few. */
const fewInputs = { suits: (system: System, engine: Engine) => engine === 'explicit' || inputBits(system) <= 14 };
/** Wide observations make too many classes. The symbolic engine tries anyway, having no other complete method. */
const fewOutputs = {
  suits: ({ lowSeen, highSeen }: System, engine: Engine) =>
    engine === 'symbolic' || lowSeen.length + highSeen.length <= 16,
};
/** A strategy is built from the design's own logic, which the reductions would rearrange. */
const observing = { unreduced: true, suits: ({ highSeen }: System) => highSeen.length > 0 };
const noAssumptions = { suits: ({ assumptions }: System) => assumptions.length === 0 };

const antichains: Search<Table> = (table, budget) => decideNdi(table, budget);
const withSimulation: Search<Table> = (table, budget) => decideNdi(table, budget, largestPreorder);
const knowledgeSets = via(merged, decideNds);
const uniformKnowledge = via(withoutHighLogic, via(withoutDeadValues, via(withKnownValuesApart, proveUniform)));

// prettier-ignore
export const ON_TABLES: Method<Table>[] = [
  row('partition refinement',       NO_BDD,   decides('res'), TO_THE_END, decideRes),
  row('antichains',                 NO_BDD,   decides('ndi'), HEAVIEST,   antichains),
  row('antichains with simulation', NO_BDD,   decides('ndi'), MEDIUM,     withSimulation, { suits: suitsLargestPreorder }),
  row('knowledge sets',             NO_BDD,   decides('nds'), HEAVIEST,   knowledgeSets),
  row('signature refinement',       SYMBOLIC, decides('res'), LIGHT,      decideByRefinement),
  row('BDD antichains',             SYMBOLIC, decides('ndi'), LIGHT,      decideByAntichain),
  row('winning sets',               BDD,      decides('nds'), HEAVIEST,   via(merged, decideBySubsets)),
].flat();

/** With no random input the four properties coincide, and are one safety property of two copies. */
// prettier-ignore
export const ON_DETERMINISTIC_CIRCUITS: Method<System>[] = [
  row('latch correspondence',   BDD,  COUPLING,            MEDIUM,   proveByCorrespondence, correspondences),
  row('simulation',             AUTO, refutes('ndi'),      HEAVY,    simulate,              quick),
  row('BMC',                    BDD,  refutesFirst('ndi'), HEAVY,    bmc,                   quick),
  row('IC3',                    AUTO, COUPLING_OR_LEAK,    HEAVIEST, ic3,                   correspondences),
  row('learnt invariant',       AUTO, COUPLING,            HEAVIEST, learnInvariant,        shortcut),
  row('guarded correspondence', BDD,  COUPLING,            LIGHT,    proveByGuards,         shortcut),
  row('symbolic simulation',    AUTO, refutes('ndi'),      LIGHT,    simulateSymbolically,  shortcut),
  row('reachable pairs',        BDD,  COUPLING_OR_LEAK,    LIGHT,    explorePairs,          correspondences),
].flat();

/** The guesses scale to wide datapaths, so they get most of the time. The complete searches mostly end soon or never. */
// prettier-ignore
export const ON_RANDOM_CIRCUITS: Method<System>[] = [
  row('guessed unwinding',          BDD,      proves('res'),       MEDIUM, guessUnwinding),
  row('guessed coupling',           BDD,      COUNTED_COUPLING,    MEDIUM, guessUnwinding, shortcut),
  row('late coins',                 BDD,      ALL_BUT_RES,         HEAVY,  via(lateCoins, via(reduced, guessUnwindingOrCone)), unreduced),
  row('relation on pairs',          BDD,      decides('res'),      LIGHT,  decideByRelation),
  row('symbolic histories',         BDD,      decides('ndi'),      HEAVY,  decideByHistories),
  row('counted plans',              BDD,      BIAS_OF_SEQUENCES,   HEAVY,  guessBias),
  row('guessed plans',              BDD,      refutes('ndi'),      HEAVY,  guessLeak),
  row('guessed strategies',         BDD,      [refutes('nds'), refutes('pni')], HEAVY, guessStrategy, observing),
  row('guessed plans from a state', BDD,      refutes('res'),      MEDIUM, guessSplit),
  row('latch correspondence',       BDD,      COUPLING,            LIGHT,  proveByCorrespondence, correspondences),
  row('reachable pairs',            BDD,      COUPLING_OR_LEAK,    LIGHT,  explorePairs, correspondences),
  row('guessed plans on sets',      BDD,      refutes('ndi'),      HEAVY,  guessLeakOnSets),
  row('uniform knowledge',          BDD,      ALL_BUT_RES,         MEDIUM, uniformKnowledge),
  row('uniform slices',             BDD,      [proves('ndi'), proves('pni')], MEDIUM, via(slices, uniformKnowledge), shortcut),
  row('IC3',                        AUTO,     COUPLING_OR_LEAK,    HEAVY,  ic3, correspondences),
  row('guarded correspondence',     BDD,      COUPLING,            LIGHT,  proveByGuards, correspondences),
  row('counted histories',          BDD,      refutesFirst('pni'), LIGHT,  countHistories, noAssumptions),
  row('partition refinement',       EXPLICIT, decides('res'),      LIGHT,  via(unfolded, decideRes)),
  row('antichains',                 NO_BDD,   decides('ndi'),      LIGHT,  via(unfolded, antichains), fewInputs),
  row('knowledge sets',             NO_BDD,   decides('nds'),      LIGHT,  via(unfolded, knowledgeSets), fewInputs),
  row('linear algebra',             NO_BDD,   decides('pni'),      LIGHT,  decidePni, fewInputs),
  row('winning sets',               BDD,      decides('nds'),      LIGHT,  via(quotient, decideBySubsets), fewOutputs),
].flat();

/** A method is sent to another thread as its position in this list. */
export const ALL_METHODS: Method[] = [...ON_TABLES, ...ON_DETERMINISTIC_CIRCUITS, ...ON_RANDOM_CIRCUITS];

/** An engine's methods for a model, whose machine is given without H's observations. */
export function methodsFor(blind: TransitionSystem, engine: Engine, shortcuts: boolean): Method[] {
  const onPairs = !isTable(blind) && shortcuts && engine !== 'explicit' && isDeterministic(blind);
  const methods: Method[] = isTable(blind) ? ON_TABLES : onPairs ? ON_DETERMINISTIC_CIRCUITS : ON_RANDOM_CIRCUITS;
  // `npm run bench -- methods` sets this variable, to find out what each method earns.
  const leftOut = process.env.NONDEDUCE_LEAVE_OUT;
  return methods.filter(
    ({ name, engines, shortcut }) => engines.includes(engine) && (shortcuts || !shortcut) && name !== leftOut,
  );
}
