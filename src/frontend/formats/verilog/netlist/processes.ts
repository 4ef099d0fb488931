import { InputError, type Place } from '../../../../base/errors.js';
import { not, type Lit } from '../../../../model/circuit/aig.js';
import { quote } from '../../text.js';
import { evaluate } from './branches.js';
import { addressOf } from './memories.js';
import type { MemoryWrite } from './netlist.js';
import type { Bit, Bits, Process, Trigger } from './rtlil.js';
import type { Scope } from './scope.js';
import { addRegisters, runsOf } from './storage.js';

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

function addClocked(scope: Scope, clock: Trigger, triggers: Trigger[], place: Place): MemoryWrite[] {
  const resets = triggers.map((reset) => {
    const [lit] = scope.read(reset.signal, () => ({ place }));
    return { active: reset.kind === 'low' ? not(lit) : lit, values: updatesOf(scope, reset, place) };
  });
  const clockings = clock.kind === 'global' ? [] : [scope.clocking(clock.signal[0], clock.kind === 'posedge', place)];
  const runs = runsOf(scope, clockings, resets);
  addRegisters(scope, updatesOf(scope, clock, place), clockings, resets);
  const read = (bits: Bits): Lit[] => scope.read(bits, () => ({ place }));
  return clock.writes.map(({ memory, address, data, enable }) => ({
    memory,
    block: clock,
    clockings,
    address: addressOf(scope, memory, address, place),
    data: read(data),
    enable: read(enable).map((bit) => scope.netlist.and(runs, bit)),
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
      for (const [net, value] of updatesOf(scope, main, place)) scope.drive(net, value);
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
