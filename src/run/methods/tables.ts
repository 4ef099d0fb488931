import { merged, type TableSearch, unfolded } from '../../engines/explicit/adapters.js';
import { decideNdi } from '../../engines/explicit/ndi.js';
import { decideNds } from '../../engines/explicit/nds.js';
import { decidePni } from '../../engines/explicit/pni.js';
import { largestPreorder, suitsLargestPreorder } from '../../engines/explicit/preorder.js';
import { decideRes } from '../../engines/explicit/res.js';
import { decideByAntichain } from '../../engines/symbolic/antichain.js';
import { onQuotient } from '../../engines/symbolic/quotient.js';
import { bisimilarBlocks, decideByRefinement } from '../../engines/symbolic/refinement.js';
import { decideBySubsets } from '../../engines/symbolic/subsets.js';
import type { System } from '../../model/circuit/system.js';
import type { Table } from '../../model/table/table.js';
import { inputBits } from '../../model/table/unfold.js';
import { bisimilarClasses } from '../../proof/table-steps/partition.js';
import { BDD, type Engine, EXPLICIT, type Method, NDI, NDS, NO_BDD, PNI, RES, row, SYMBOLIC } from '../method.js';

const knowledgeSets = merged(bisimilarClasses, decideNds);
const winningSets = merged(bisimilarBlocks, decideBySubsets);

const bySimulation: TableSearch = (table, budget) => decideNdi(table, budget, largestPreorder);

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

/** `auto` lists a circuit's steps only where there are few. */
const fewInputs = { suits: (system: System, engine: Engine) => engine === 'explicit' || inputBits(system) <= 14 };
/** A wide observation mostly makes too many classes. */
const fewOutputs = { suits: ({ lowSeen, highSeen }: System) => lowSeen.length + highSeen.length <= 16 };
/** Under assumptions, an unwinding need not be an equivalence. */
const hasClasses = { suits: (system: System) => system.assumptions.length === 0 && fewOutputs.suits(system) };
/** The symbolic engine has no other complete method for NDS. */
const lastResort = { suits: (system: System, engine: Engine) => engine === 'symbolic' || fewOutputs.suits(system) };

/** The same searches, on a circuit's reachable states or on its classes. */
// prettier-ignore
export const ON_TABLES_OF_CIRCUITS: Method<System>[] = [
  row('partition refinement', EXPLICIT, RES, 1, unfolded(decideRes)),
  row('antichains',           NO_BDD,   NDI, 1, unfolded(decideNdi),            fewInputs),
  row('knowledge sets',       NO_BDD,   NDS, 1, unfolded(knowledgeSets),        fewInputs),
  row('linear algebra',       NO_BDD,   PNI, 1, decidePni,                      fewInputs),
  row('signature refinement', SYMBOLIC, RES, 1, onQuotient(decideByRefinement), hasClasses),
  row('BDD antichains',       BDD,      NDI, 1, onQuotient(decideByAntichain),  fewOutputs),
  row('winning sets',         BDD,      NDS, 1, onQuotient(decideBySubsets),    lastResort),
];
