// Every way to decide a property, in the order in which they get their first turn.
import type { Budget } from '../base/budget.js';
import { bddProver } from '../encoding/local.js';
import type { SystemAnswer } from '../evidence/proof.js';
import { largestFollowing } from '../explicit/following.js';
import { decideNdi } from '../explicit/ndi.js';
import { decideNds } from '../explicit/nds.js';
import { decideRes } from '../explicit/res.js';
import { proveByEquality, proveByGuards } from '../lockstep/agreements.js';
import { proveByInduction } from '../lockstep/induction.js';
import { explorePairs } from '../lockstep/pairs.js';
import { simulate } from '../lockstep/simulation.js';
import { unroll } from '../lockstep/unrolling.js';
import { isTable, type Machine } from '../model/machine.js';
import type { Property } from '../model/model.js';
import type { MakeProver } from '../model/prover.js';
import { isDeterministic } from '../model/step.js';
import type { System } from '../model/system.js';
import type { Table } from '../model/table.js';
import { satProver } from '../sat/prover.js';
import { decideByAntichain } from '../symbolic/antichain.js';
import { decideByHistories } from '../symbolic/histories.js';
import { onQuotient } from '../symbolic/quotient.js';
import { bisimilarBlocks, decideByRefinement } from '../symbolic/refinement.js';
import { decideByRelation, leakByRelation } from '../symbolic/relation.js';
import { searchStrategies } from '../symbolic/strategies.js';
import { decideBySubsets } from '../symbolic/subsets.js';
import { bisimilarClasses } from '../tables/partition.js';
import { inputBits } from '../tables/unfold.js';
import type { Engine, Method } from './method.js';
import { merged, type TableSearch, unfolded } from './reductions.js';

/** The turns of a method that seldom answers soon where those before it do not. */
const BRIEF = [25, 0] as const;
/** The turns of one that is usually the one to answer. */
const PATIENT = [100, 600] as const;

const SIGHT = { res: 'blind', ndi: 'blind', nds: 'own' } as const;

/** The fields of a method that decides one property either way. */
const deciding = (property: Property): Pick<Method, 'sight' | 'proves' | 'refutes' | 'clears'> => ({
  sight: SIGHT[property],
  proves: property,
  refutes: property,
  clears: property,
});

/** The fields of a method that decides a property on a system's quotient. */
const onClasses = (property: Property, search: TableSearch): Omit<Method<System>, 'name' | 'engines'> => ({
  ...deciding(property),
  // A wide observation mostly makes too many classes. But the symbolic engine has no other complete method for NDS.
  suits: ({ lowSeen, highSeen }, engine) =>
    lowSeen.length + highSeen.length <= 16 || (engine === 'symbolic' && property === 'nds'),
  turns: BRIEF,
  run: (system, budget) => onQuotient(system, budget, search),
});

const BDD: Engine[] = ['auto', 'symbolic'];
const NO_BDD: Engine[] = ['auto', 'explicit'];
const decideNdsMerged = merged(bisimilarClasses, decideNds);

const TABLE_METHODS: Method<Table>[] = [
  { name: 'partition refinement', engines: NO_BDD, ...deciding('res'), run: decideRes },
  { name: 'antichains', engines: NO_BDD, ...deciding('ndi'), turns: PATIENT, run: decideNdi },
  {
    name: 'antichains with simulation',
    turns: BRIEF,
    engines: NO_BDD,
    ...deciding('ndi'),
    run: (table, budget) => decideNdi(table, budget, largestFollowing),
  },
  { name: 'knowledge sets', engines: NO_BDD, ...deciding('nds'), turns: PATIENT, run: decideNdsMerged },
  { name: 'signature refinement', engines: ['symbolic'], ...deciding('res'), run: decideByRefinement },
  { name: 'BDD antichains', engines: ['symbolic'], ...deciding('ndi'), run: decideByAntichain },
  { name: 'subset fixpoint', engines: ['symbolic'], ...deciding('ndi'), run: merged(bisimilarBlocks, decideBySubsets) },
  {
    name: 'winning sets',
    engines: BDD,
    ...deciding('nds'),
    turns: BRIEF,
    run: merged(bisimilarBlocks, decideBySubsets),
  },
];

/** Two copies with the same random inputs can prove RES. Where they differ, that is a leak only if it replays. */
const proving = { sight: 'blind', proves: 'res', shortcut: true } as const;
const finding = { sight: 'blind', refutes: 'ndi', shortcut: true } as const;
const onRuns = { ...proving, ...finding, clears: 'res' } as const;

/** A method that needs a prover uses SAT in `auto`, and BDDs in the symbolic engine. */
const withProver = (
  method: Omit<Method<System>, 'engines' | 'run'>,
  run: (system: System, budget: Budget, makeProver: MakeProver) => SystemAnswer | undefined,
): Method<System>[] => [
  { ...method, engines: ['auto'], run: (system, budget) => run(system, budget, satProver) },
  { ...method, engines: ['symbolic'], run: (system, budget) => run(system, budget, bddProver) },
];

const EQUALITY = withProver({ name: 'equal signals', ...proving }, proveByEquality);
const UNROLLING = withProver({ name: 'unrolling', ...finding, clears: 'ndi', turns: [120, 200] }, unroll);
const INVARIANTS: Method<System>[] = [
  { name: 'learnt invariant', engines: ['auto'], ...onRuns, turns: PATIENT, run: proveByInduction },
  ...withProver({ name: 'guarded equal signals', ...proving, turns: [300, 1500] }, proveByGuards),
  { name: 'reachable pairs', engines: ['auto'], ...onRuns, turns: BRIEF, run: explorePairs },
  { name: 'reachable pairs', engines: ['symbolic'], ...onRuns, turns: PATIENT, run: explorePairs },
];

/** With no random input the properties coincide, and the methods on two copies decide them. */
const DETERMINISTIC_METHODS: Method<System>[] = [
  ...EQUALITY,
  ...UNROLLING,
  { name: 'simulation', engines: ['auto'], ...finding, turns: [30, 400], run: simulate },
  ...INVARIANTS,
  { name: 'relation on pairs', engines: ['symbolic'], ...onRuns, turns: BRIEF, run: leakByRelation },
];

/** `auto` lists a circuit's steps only where there are few. */
const isNarrow = (system: System, engine: Engine): boolean => engine === 'explicit' || inputBits(system) <= 14;
const listing = { engines: NO_BDD, suits: isNarrow, turns: BRIEF };
const sharing = { sight: 'shared', proves: 'nds', clears: 'nds' } as const;

const SYSTEM_METHODS: Method<System>[] = [
  ...EQUALITY,
  ...INVARIANTS,
  { name: 'relation on pairs', engines: BDD, ...deciding('res'), turns: [60, 400], run: decideByRelation },
  { name: 'symbolic histories', engines: BDD, ...deciding('ndi'), turns: PATIENT, run: decideByHistories },
  ...UNROLLING,
  { name: 'symbolic strategies', engines: BDD, ...deciding('nds'), proves: undefined, run: searchStrategies },
  { name: "histories with H's observations", engines: BDD, ...sharing, run: decideByHistories },
  { name: 'partition refinement', engines: ['explicit'], ...deciding('res'), run: unfolded(decideRes) },
  { name: 'antichains', ...listing, ...deciding('ndi'), run: unfolded(decideNdi) },
  { name: 'knowledge sets', ...listing, ...deciding('nds'), run: unfolded(decideNdsMerged) },
  { name: 'signature refinement', engines: ['symbolic'], ...onClasses('res', decideByRefinement) },
  { name: 'BDD antichains', engines: BDD, ...onClasses('ndi', decideByAntichain) },
  { name: 'winning sets', engines: BDD, ...onClasses('nds', decideBySubsets) },
];

/** Finds a method again in another thread. */
export const ALL_METHODS = [...new Set<Method>([...TABLE_METHODS, ...SYSTEM_METHODS, ...DETERMINISTIC_METHODS])];

/** The methods of an engine for a model whose blind machine is given. */
export function methodsFor(blind: Machine, engine: Engine, shortcuts: boolean): Method[] {
  const onPairs = !isTable(blind) && shortcuts && engine !== 'explicit' && isDeterministic(blind);
  const methods: Method[] = isTable(blind) ? TABLE_METHODS : onPairs ? DETERMINISTIC_METHODS : SYSTEM_METHODS;
  return methods.filter((method) => method.engines.includes(engine) && (shortcuts || !method.shortcut));
}
