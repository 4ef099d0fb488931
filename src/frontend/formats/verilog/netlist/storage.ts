// Flip-flops and latches, from the cells that slang and Liberty give, or from the blocks that `read_verilog` gives.
import { FALSE, nodeOf, not, TRUE, type Lit } from '../../../../model/circuit/aig.js';
import type { Clocking, Register } from './netlist.js';
import { isSet, portOf, type Bit, type Cell } from './rtlil.js';
import type { Scope } from './scope.js';

/** An asynchronous reset, set or load. A net that has no value in it keeps its own. */
export interface Reset {
  active: Lit;
  values: ReadonlyMap<Bit, Lit>;
}

/** Whether a block acts at its clock's edge. */
export function runsOf({ netlist }: Scope, clockings: readonly Clocking[], resets: readonly Reset[]): Lit {
  return netlist.all([...clockings.map(({ ticks }) => ticks), ...resets.map(({ active }) => not(active))]);
}

/** A reset shows at once, while it is active, and the register then keeps it. The first of several wins. */
export function addRegisters(
  scope: Scope,
  values: ReadonlyMap<Bit, Lit>,
  clockings: readonly Clocking[],
  resets: readonly Reset[],
  enable = TRUE,
): void {
  const { netlist } = scope;
  const runs = netlist.and(runsOf(scope, clockings, resets), enable);
  for (const [net, value] of values) {
    const own = scope.litOf(net);
    const register: Register = { kind: 'register', ...scope.storageOf(net), next: FALSE, clockings };
    const stored = netlist.leaf(register);
    const shown = resets.reduceRight((rest, { active, values: forced }) => {
      const reset = forced.get(net) ?? own;
      return netlist.ite(active, reset === own ? stored : reset, rest);
    }, stored);
    register.next = netlist.ite(runs, value, shown);
    if (netlist.origins) register.input = netlist.branch(enable, value, own, clockings[0]?.place ?? {});
    if (shown !== stored) register.reset = { active: netlist.any(resets.map(({ active }) => active)), shown };
    netlist.registers.set(nodeOf(own), stored);
    scope.drive(net, shown);
  }
}

/** The word-level cells, and the gates, whose names spell their polarities and the value of their reset. */
const STORAGE = /^\$(?:dffe?|aldffe?|dlatch|_(DFF|DLATCH)(?:SR)?_([PN]+)([01])?_)$/;

/** Adds a cell if it is a flip-flop or a latch, and tells whether it was. */
export function addStorage(scope: Scope, cell: Cell): boolean {
  const [found, gate, polarities, resetValue] = STORAGE.exec(cell.type) ?? [];
  if (!found) return false;
  const { netlist } = scope;
  const place = scope.placeOf(cell);
  const nets = portOf(cell, 'Q');
  const wordAt = (port: string): Map<Bit, Lit> => {
    const lits = scope.readAssigned({ target: nets, value: portOf(cell, port) }, place);
    return new Map(nets.map((net, i) => [net, lits[i]]));
  };
  const isPositive = (port: string, position: number): boolean =>
    gate ? polarities[position] === 'P' : isSet(cell.parameters, `${port}_POLARITY`);
  const level = (port: string, position = 0): Lit =>
    scope.read(portOf(cell, port), () => ({ place }))[0] ^ Number(!isPositive(port, position));
  const constant = (value: Lit): Map<Bit, Lit> => new Map(nets.map((net) => [net, value]));

  const resets: Reset[] = [];
  if (cell.ports.has('R'))
    resets.push({ active: level('R', polarities.length - 1), values: constant(Number(resetValue ?? 0)) });
  if (cell.ports.has('S')) resets.push({ active: level('S', 1), values: constant(TRUE) });
  if (cell.ports.has('ALOAD')) resets.push({ active: level('ALOAD'), values: wordAt('AD') });

  if (cell.type === '$dlatch' || gate === 'DLATCH') {
    const enable = netlist.any([level(gate ? 'E' : 'EN'), ...resets.map(({ active }) => active)]);
    for (const [net, value] of wordAt('D')) {
      const data = resets.reduceRight(
        (rest, reset) => netlist.ite(reset.active, reset.values.get(net) as Lit, rest),
        value,
      );
      netlist.latches.set(scope.base + net, { kind: 'latch', ...scope.storageOf(net), enable, data });
      scope.drive(net, data);
    }
  } else {
    const clocking = scope.clocking(portOf(cell, gate ? 'C' : 'CLK')[0], isPositive('CLK', 0), place);
    addRegisters(scope, wordAt('D'), [clocking], resets, cell.ports.has('EN') ? level('EN') : TRUE);
  }
  return true;
}
