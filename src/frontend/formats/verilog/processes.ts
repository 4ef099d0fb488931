import { InputError, type Place } from '../../../base/errors.js';
import { FALSE, nodeOf, not, TRUE, type Lit } from '../../../model/circuit/aig.js';
import { quote } from '../text.js';
import { evaluate } from './branches.js';
import { addressOf, type MemoryWrite } from './memories.js';
import type { Register } from './netlist.js';
import type { Bit, Bits, Process, Trigger } from './rtlil.js';
import type { Scope } from './scope.js';

const RESETS = ['high', 'low'];
const EDGES = ['posedge', 'negedge'];

function updatesOf(scope: Scope, { updates }: Trigger, place: Place): Map<Bit, Lit> {
  const values = new Map<Bit, Lit>();
  for (const { target, value } of updates) {
    const lits = scope.readAssigned({ target, value }, place);
    target.forEach((net, i) => values.set(net, lits[i]));
  }
  return values;
}

/** The literal that is true while a reset is active, or that rises at a clock's edge. */
function activeLevel(scope: Scope, { kind, signal }: Trigger, place: Place): Lit {
  const [lit] = scope.read(signal, () => ({ place }));
  return kind === 'low' || kind === 'negedge' ? not(lit) : lit;
}

/** Notes a block's clock, and gives the literal that will say whether it runs. */
function noteClock(scope: Scope, clock: Trigger, place: Place): Lit {
  if (clock.kind === 'global') return TRUE;
  const { netlist } = scope;
  const ticks = 2 * netlist.nets(1);
  const name = clock.signal[0] >= 0 ? scope.describe(clock.signal[0]).name : 'a constant';
  netlist.clockings.push({ lit: activeLevel(scope, clock, place), ticks, name, place });
  return ticks;
}

/** An asynchronous reset or load shows at once, in the cycle in which it is active, and the register then keeps it. */
function addClocked(scope: Scope, clock: Trigger, resets: Trigger[], place: Place): MemoryWrite[] {
  const { netlist } = scope;
  const forced = resets.map((reset) => ({
    active: activeLevel(scope, reset, place),
    values: updatesOf(scope, reset, place),
  }));
  const runs = netlist.all([noteClock(scope, clock, place), ...forced.map(({ active }) => not(active))]);
  for (const [net, value] of updatesOf(scope, clock, place)) {
    const own = scope.litOf(net);
    const register: Register = { kind: 'register', name: scope.nameOfBit(net), next: FALSE, start: scope.startOf(net) };
    const stored = netlist.leaf(register);
    const shown = forced.reduceRight((rest, { active, values }) => {
      const reset = values.get(net) ?? own;
      return netlist.ite(active, reset === own ? stored : reset, rest);
    }, stored);
    register.next = netlist.ite(runs, value, shown);
    netlist.registers.set(nodeOf(own), stored);
    scope.assign(net, shown);
  }
  const read = (bits: Bits): Lit[] => scope.read(bits, () => ({ place }));
  return clock.writes.map(({ memory, address, data, enable }) => ({
    memory,
    block: clock,
    address: addressOf(scope, memory, address, place),
    data: read(data),
    enable: read(enable).map((bit) => netlist.and(runs, bit)),
  }));
}

/** Adds an `always` block to the netlist, and gives its writes to memories. */
export function addProcess(scope: Scope, process: Process): MemoryWrite[] {
  const place = scope.placeOf(process);
  for (const [net, value] of evaluate(scope, process.body, place)) scope.drive(net, value);

  const acting = process.triggers.filter(({ updates, writes }) => updates.length + writes.length > 0);
  if (acting.length === 0) return [];
  const resets = process.triggers.filter(({ kind }) => RESETS.includes(kind));
  const [main, ...others] = acting.filter((trigger) => !resets.includes(trigger));
  if (main && others.length === 0) {
    if (EDGES.includes(main.kind) || main.kind === 'global') return addClocked(scope, main, resets, place);
    if (main.kind === 'always' && resets.length + main.writes.length === 0) {
      for (const [net, value] of updatesOf(scope, main, place)) {
        scope.netlist.unclocked.add(nodeOf(scope.litOf(net)));
        scope.assign(net, value);
      }
      return [];
    }
  }
  const events = acting.flatMap(({ kind, signal: [net] }) =>
    net >= 0 ? `${kind} ${quote(scope.describe(net).name)}` : kind,
  );
  const message =
    `This always block waits for ${events.join(' and ')}. ` +
    'It needs one clock, and may add asynchronous resets, each tested by itself in an outermost "if".';
  throw new InputError('unsupported', message, place);
}
