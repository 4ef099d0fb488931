import { bmc as bmcByRivals } from '../../engines/symbolic/rivals.js';
import { bmc } from '../../engines/two-copies/bmc.js';
import { findCorrespondences, proveByCorrespondence, proveByGuards } from '../../engines/two-copies/correspondence.js';
import { ic3, plainIc3 } from '../../engines/two-copies/ic3/index.js';
import { explorePairs } from '../../engines/two-copies/reachability.js';
import { simulate, simulateSymbolically } from '../../engines/two-copies/simulation.js';
import { isDeterministic } from '../../model/circuit/step.js';
import type { System } from '../../model/circuit/system.js';
import { bddProver } from '../../solvers/bdd/prover.js';
import { using } from '../../solvers/prover.js';
import { satProver } from '../../solvers/sat/prover.js';
import { AUTO, type Method, type Role, row, SYMBOLIC } from '../method.js';

/** Two copies with the same random inputs can prove RES. Where they differ, that is a leak only if it replays. */
const PROOF: Role = { sight: 'blind', proves: 'coupling', shortcut: true };
const LEAK: Role = { sight: 'blind', refutes: 'ndi', shortcut: true };
const SHORTEST_LEAK: Role = { ...LEAK, clears: 'ndi' };
export const EITHER: Role = { ...PROOF, ...LEAK, clears: 'coupling' };

const deterministic = { suits: isDeterministic };

/** The correspondences are proved once, for all the methods of an engine. */
const [onSat, onBdds] = [satProver, bddProver].map((makeProver) => ({
  needs: { name: 'latch correspondence', run: using(makeProver, findCorrespondences) },
}));

// prettier-ignore
export const ON_TWO_COPIES: Method<System>[] = [
  row('latch correspondence',   AUTO,     PROOF,          4, proveByCorrespondence(satProver), onSat),
  row('latch correspondence',   SYMBOLIC, PROOF,          2, proveByCorrespondence(bddProver), onBdds),
  row('simulation',             AUTO,     LEAK,           3, simulate,                         deterministic),
  row('BMC',                    AUTO,     SHORTEST_LEAK,  6, bmc,                              deterministic),
  row('BMC',                    SYMBOLIC, SHORTEST_LEAK,  3, using(bddProver, bmcByRivals),    deterministic),
  row('plain IC3',              AUTO,     EITHER,         3, plainIc3,                         onSat),
  row('IC3',                    AUTO,     EITHER,        18, ic3,                              onSat),
  row('guarded correspondence', AUTO,     PROOF,          3, using(satProver, proveByGuards)),
  row('guarded correspondence', SYMBOLIC, PROOF,          6, using(bddProver, proveByGuards)),
  row('symbolic simulation',    AUTO,     LEAK,           2, simulateSymbolically,             deterministic),
  row('reachable pairs',        AUTO,     EITHER,         1, explorePairs,                     onSat),
  row('reachable pairs',        SYMBOLIC, EITHER,         4, explorePairs,                     onBdds),
];
