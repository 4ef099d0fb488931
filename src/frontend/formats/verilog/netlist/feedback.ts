// A variable that a block without a clock leaves unassigned on some path is a latch. The netlist may have it as a
// loop of multiplexers, which choose the variable's own value on those paths.
import { FALSE, isGate, nodeOf, not, TRUE, type Lit } from '../../../../model/circuit/aig.js';
import type { Netlist } from './netlist.js';

/** A literal that is the variable's own value unless `enable` is true, and then is `data`. */
interface Choice {
  enable: Lit;
  /** Absent where it is never enabled. */
  data?: Lit;
}

/** The ways to read a gate as `condition ? then : otherwise`. Any gate can be, with a constant for one side. */
function multiplexersOf(netlist: Netlist, lit: Lit): [condition: Lit, then: Lit, otherwise: Lit][] {
  const operandsOf = (gate: Lit): Lit[] => [netlist.left[nodeOf(gate)], netlist.right[nodeOf(gate)]];
  const [a, b] = operandsOf(lit);
  if (!(lit & 1)) return [[a, b, FALSE], [b, a, FALSE]]; // prettier-ignore
  if ([a, b].every((term) => term & 1 && isGate(netlist, nodeOf(term)))) {
    const [first, second] = [operandsOf(a), operandsOf(b)];
    const i = first.findIndex((factor) => second.includes(not(factor)));
    if (i >= 0) return [[first[i], first[1 - i], second[1 - second.indexOf(not(first[i]))]]];
  }
  return [[a, not(b), TRUE], [b, not(a), TRUE]]; // prettier-ignore
}

function choiceOf(netlist: Netlist, own: Lit, lit: Lit, known: Map<Lit, Choice>): Choice {
  if (lit === own) return { enable: FALSE };
  const found = known.get(lit);
  if (found) return found;
  let choice: Choice = { enable: TRUE, data: lit };
  known.set(lit, choice);
  const node = nodeOf(lit);
  const driver = netlist.driverOf(node);
  if (isGate(netlist, node)) {
    for (const [condition, ...sides] of multiplexersOf(netlist, lit)) {
      const [then, otherwise] = sides.map((side) => choiceOf(netlist, own, side, known));
      if (then.enable === TRUE && otherwise.enable === TRUE) continue;
      const [a = otherwise.data, b = then.data] = [then.data, otherwise.data];
      const data = a === undefined || b === undefined ? undefined : netlist.ite(condition, a, b);
      choice = { enable: netlist.ite(condition, then.enable, otherwise.enable), data };
      break;
    }
  } else if (driver !== undefined && !(lit & 1) && !netlist.declared(node)) {
    const inner = choiceOf(netlist, own, driver, known);
    if (inner.enable !== TRUE) choice = inner;
  }
  known.set(lit, choice);
  return choice;
}

/** Makes a latch of each of these nodes that is a variable which can keep its value. Tells whether there was one. */
export function findLatches(netlist: Netlist, nodes: Iterable<number>): boolean {
  let found = false;
  for (const node of nodes) {
    const driver = netlist.driverOf(node);
    const net = driver === undefined || netlist.latches.has(node) ? undefined : netlist.declared(node);
    if (!net) continue;
    const { enable, data = FALSE } = choiceOf(netlist, 2 * node, driver as Lit, new Map());
    if (enable === TRUE) continue;
    found = true;
    // A register that an asynchronous load leaves as it is has its own storage already.
    const stored = netlist.registers.get(node);
    if (stored !== undefined) netlist.drivers[node] = netlist.ite(enable, data, stored);
    else netlist.latches.set(node, { kind: 'latch', name: net.name, start: net.start, enable, data });
  }
  return found;
}
