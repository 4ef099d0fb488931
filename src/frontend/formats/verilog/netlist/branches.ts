import type { Place } from '../../../../base/errors.js';
import { FALSE, not, TRUE, type Aig, type Lit } from '../../../../model/circuit/aig.js';
import { at } from '../elaborated.js';
import {
  ANY,
  wireOf,
  X,
  Z,
  ZERO,
  isSet,
  type Assignment,
  type Bit,
  type Bits,
  type Branch,
  type Switch,
} from './rtlil.js';
import type { Scope } from './scope.js';

/** A conjunction of literals. */
type Cube = ReadonlySet<Lit>;
type Values = Map<Bit, Lit>;

const NOTHING: Branch = { attributes: new Map(), patterns: [], assignments: [], switches: [] };

/** When a pattern matches, or undefined if it never does. An `x` or `z` that is no wildcard matches no real value. */
function cubeOf(scope: Scope, subject: Bits, lits: Lit[], pattern: Bits): Cube | undefined {
  const cube = new Set<Lit>();
  for (const [i, bit] of pattern.entries()) {
    if (bit === ANY || subject[i] === ANY) continue;
    if (bit === X || bit === Z) return undefined;
    const lit = scope.netlist.iff(lits[i], scope.read([bit], () => ({}))[0]);
    if (lit === FALSE || cube.has(not(lit))) return undefined;
    if (lit !== TRUE) cube.add(lit);
  }
  return cube;
}

/** Whether some cube is always true. It gives up with false after a while, which at worst leaves an `x` or a latch. */
export function coverEverything(cubes: Cube[]): boolean {
  let work = 10_000 + 200 * cubes.length;
  const pending = [cubes.map((cube) => [...cube])];
  for (let open; (open = pending.pop());) {
    if (open.some((cube) => cube.length === 0)) continue;
    if ((work -= open.length) < 0 || open.reduce((share, cube) => share + 2 ** -cube.length, 0) < 1) return false;
    const [[split]] = open;
    for (const lit of [split, not(split)]) {
      pending.push(
        open.filter((cube) => !cube.includes(not(lit))).map((cube) => cube.filter((other) => other !== lit)),
      );
    }
  }
  return true;
}

/** When two branches match at once. */
function overlapOf(aig: Aig, branches: Cube[][], matches: Lit[]): Lit {
  const clash = (a: Cube, b: Cube): boolean => [...a].some((lit) => b.has(not(lit)));
  const disjoint = branches.every((cubes, i) =>
    branches.slice(0, i).every((others) => cubes.every((a) => others.every((b) => clash(a, b)))),
  );
  if (disjoint) return FALSE;
  let [earlier, overlap] = [FALSE, FALSE];
  for (const match of matches) [earlier, overlap] = [aig.or(earlier, match), aig.or(overlap, aig.and(earlier, match))];
  return overlap;
}

/** For a switch among the words of a split array: when the bits that were cut off the index are not all zero. */
function outOfRange(scope: Scope, subject: Bits): Lit {
  const index = scope.module.indices?.get(subject[0]) ?? [];
  const lost = scope.read(index.slice(Math.min(subject.length, index.length - 1)), () => ({}));
  return scope.netlist.guard(scope.netlist.any(lost));
}

interface Conditions {
  /** The branches that can be taken, each with when it matches. */
  taken: { branch: Branch; match: Lit }[];
  /** When a `parallel_case` is broken. */
  overlap: Lit;
  /** When a `full_case` is broken. */
  unlisted: Lit;
}

function conditionsOf(scope: Scope, choice: Switch): Conditions {
  const { netlist } = scope;
  const { subject, branches } = choice;
  const lits = scope.read(subject, () => ({ place: scope.placeOf(choice) }));
  const fallback = branches.findIndex(({ patterns }) => patterns.length === 0);
  const listed = fallback < 0 ? branches : branches.slice(0, fallback);
  const cubes = listed.map(({ patterns }) =>
    patterns.flatMap((pattern) => cubeOf(scope, subject, lits, pattern) ?? []),
  );
  const matches = cubes.map((options) => netlist.any(options.map((cube) => netlist.all([...cube]))));
  const taken = listed.map((branch, i) => ({ branch, match: matches[i] })).filter(({ match }) => match !== FALSE);
  const isComplete = coverEverything(cubes.flat());
  const isOpen = !isComplete && fallback < 0 && isSet(choice.attributes, 'full_case');
  if (isComplete) taken[taken.length - 1].match = TRUE;
  else if (fallback >= 0) taken.push({ branch: branches[fallback], match: TRUE });
  const beyond = outOfRange(scope, subject);
  if (beyond !== FALSE) taken.unshift({ branch: branches[fallback] ?? NOTHING, match: beyond });
  return {
    taken,
    overlap: isSet(choice.attributes, 'parallel_case') ? netlist.guard(overlapOf(netlist, cubes, matches)) : FALSE,
    unlisted: isOpen ? netlist.guard(not(netlist.any(matches))) : FALSE,
  };
}

/** Leaves out the `x` that Yosys puts on a memory port's address and data in a branch that does not write. */
function withoutIdlePorts(scope: Scope, assignments: Assignment[]): Assignment[] {
  const ports = assignments.map(({ target }) =>
    scope.module.indices && target.length > 0
      ? /^\$\d+(\$memwr\$.*)_(EN|ADDR|DATA)\[/.exec(wireOf(scope.module, target[0]).name)
      : null,
  );
  const enables = ports.flatMap((port, i) => (port?.[2] === 'EN' ? [{ port: port[1], ...assignments[i] }] : []));
  const idle = new Set(enables.map(({ port }) => port));
  for (const { port, value } of enables) if (value.some((bit) => bit !== ZERO)) idle.delete(port);
  return assignments.filter(({ value }, i) => !(idle.has(ports[i]?.[1] ?? '') && value.every((bit) => bit === X)));
}

/**
 * The value that a branch gives each net that it assigns. A net that only some paths assign, and that has no earlier
 * value, is a temporary that is read on those paths alone, so it needs no multiplexer and no `x`.
 */
export function evaluate(scope: Scope, branch: Branch, place: Place, earlier?: (net: Bit) => Lit | undefined): Values {
  const { netlist } = scope;
  const values: Values = new Map();
  const current = (net: Bit): Lit | undefined => values.get(net) ?? earlier?.(net);
  for (const { target, value } of withoutIdlePorts(scope, branch.assignments)) {
    const lits = scope.readAssigned({ target, value }, place);
    target.forEach((net, i) => values.set(net, lits[i]));
  }
  for (const choice of branch.switches) {
    const own = scope.placeOf(choice);
    const where = own.line === undefined ? place : own;
    const { taken, overlap, unlisted } = conditionsOf(scope, choice);
    const results = taken.map((option) => evaluate(scope, option.branch, where, current));
    const nets = new Set<Bit>();
    for (const result of results) for (const net of result.keys()) nets.add(net);
    for (const net of nets) {
      const kept = current(net);
      const unknown = (cause: string): Lit => netlist.undefinedWord(1, cause + at(where))[0];
      // A case that claims to be full makes no latch.
      const isLatch = unlisted !== FALSE && kept !== undefined && scope.isOwnValue(net, kept);
      const before = isLatch ? FALSE : kept;
      const options = results.map((result) => result.get(net) ?? kept);
      let value = options.reduceRight((rest, option, i) => {
        return option === undefined || rest === undefined
          ? (option ?? rest)
          : netlist.branch(taken[i].match, option, rest, where);
      }, before) as Lit;
      // Where a case breaks its claim, synthesis may give any value. An `x` of zero leaves what a simulator gives.
      if (overlap !== FALSE && options.some((option) => option !== undefined && option !== value))
        value = netlist.xor(value, netlist.and(overlap, unknown('overlapping parallel case')));
      if (unlisted !== FALSE && before !== undefined)
        value = netlist.xor(value, netlist.and(unlisted, unknown('unlisted value of a full case')));
      values.set(net, value);
    }
  }
  return values;
}
