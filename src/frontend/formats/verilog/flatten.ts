import { InputError, type Place } from '../../../base/errors.js';
import { lookUp } from '../../../base/lists.js';
import { nodeOf, type Lit } from '../../../model/circuit/aig.js';
import { resize } from '../../../model/circuit/words.js';
import { checkLimit, LIMITS } from '../limits.js';
import { quote } from '../text.js';
import { isReg, noteFlattening, refuseNegativeIndices } from './declarations.js';
import { addMemory, type MemoryWrite } from './memories.js';
import { Netlist, type NetName } from './netlist.js';
import { OPERATORS } from './operators.js';
import type { Pause } from './pause.js';
import { addProcess } from './processes.js';
import { unquote } from './rtlil-parser.js';
import {
  indexOf,
  isDeclared,
  isInterface,
  isSet,
  netsOf,
  Z,
  type Bits,
  type Cell,
  type Design,
  type Module,
  type Wire,
} from './rtlil.js';
import { at, Scope, type Locate } from './scope.js';

/** Assertions, printing and timing, none of which changes what a design does. */
const INERT = /^\$(assert|cover|live|fair|check|print|scopeinfo|specify[23]|specrule)$/;

/** The name of a module in the source. Yosys renames one whose parameters are set. */
const sourceName = ({ name }: Module): string => quote(name.split('\\')[1] ?? name);

function refuseBlackBox(module: Module, { name, place }: NetName): void {
  if (
    isInterface(module) ||
    !isSet(module.attributes, 'blackbox') ||
    module.wireList.every(({ port }) => port?.direction === 'input')
  )
    return;
  const message = `${name} is a black box: module ${sourceName(module)} has no body, so what it lets through is unknown.`;
  throw new InputError('unsupported', message, place);
}

function addOperator(scope: Scope, cell: Cell): void {
  const { type, ports, parameters } = cell;
  const output = ports.get('Y') ?? [];
  const place = scope.placeOf(cell);
  if (type === '$anyconst') return output.forEach((net) => scope.hold(net));
  const operator = OPERATORS.get(type === '$tribuf' ? '$mux' : type);
  if (!operator) {
    throw new InputError('unsupported', `Yosys made a ${quote(type)} cell, which is not supported.`, place);
  }
  const user = (): Partial<NetName> => {
    const target = scope.destinationOf(output[0]);
    const wire = target === undefined ? undefined : scope.describe(target);
    return { name: wire?.name, place: place.line === undefined ? wire?.place : place };
  };
  const operands =
    type === '$tribuf'
      ? [output.map(() => Z), ports.get('A'), ports.get('EN')]
      : ['A', 'B', 'S'].map((port) => ports.get(port));
  const [a, b, s] = operands.map((bits = []) => scope.read(bits, user));
  const undefinedBy = (cause: string): Lit[] => {
    // Yosys gives some cells no line, a select among them, so a name has to point the way.
    const net = ports.get('A')?.find((bit) => bit >= 0) ?? scope.destinationOf(output[0]);
    const where = at(place) || (net === undefined ? '' : ` of ${scope.describe(net).name}`);
    return scope.netlist.undefinedWord(output.length, cause + where);
  };
  const [aSigned, bSigned] = [isSet(parameters, 'A_SIGNED'), isSet(parameters, 'B_SIGNED')];
  const result = operator({ aig: scope.netlist, a, b, s, aSigned, bSigned, width: output.length, undefinedBy });
  resize(result, output.length).forEach((lit, i) => scope.drive(output[i], lit));
}

/** Joins a wire of an instance to nets outside, whichever side drives. An output that is left open drives an `x` out. */
function join(parent: Scope, outer: Bits, child: Scope, wire: Wire, place: Place): void {
  outer.slice(0, wire.width).forEach((bit, i) => {
    const net = wire.first + i;
    if (child.isDriven(net) || wire.port?.direction === 'output') parent.drive(bit, child.litOf(net));
    else child.drive(net, parent.read([bit], () => ({ name: child.nameOf(wire), place }))[0]);
  });
}

/** For an instance of an interface: the copy of each of its wires that Yosys puts in the module around it. */
function copiesOf(outer: Module, cell: Cell, inner: Module): [Wire, Wire][] {
  if (!isInterface(inner)) return [];
  return inner.wireList.flatMap((wire): [Wire, Wire][] => {
    const copy = outer.wires.get(`${cell.name}.${wire.name.slice(1)}`);
    return copy ? [[wire, copy]] : [];
  });
}

function connect(parent: Scope, child: Scope, cell: Cell): void {
  const place = parent.placeOf(cell);
  for (const [name, outer] of cell.ports) {
    const wire = child.module.wires.get(`\\${name}`);
    if (!wire?.port) {
      throw new InputError('model', `Module ${sourceName(child.module)} has no port ${quote(name)}.`, place);
    }
    join(parent, outer, child, wire, place);
  }
  for (const [wire, copy] of copiesOf(parent.module, cell, child.module)) {
    join(parent, netsOf(copy), child, wire, place);
    child.unlisted.add(wire);
  }
}

/**
 * Gives the nets that nothing drives their start value. Without one, a wire floats, and is an `x` in every cycle. A
 * `reg` keeps one unknown value: as a fresh `x` it could pass for a one-time pad.
 */
function driveTheRest(scope: Scope, wire: Wire): void {
  const open = netsOf(wire).filter((net) => !scope.isDriven(net));
  if (open.length === 0) return;
  const place = scope.placeOf(wire);
  const holds = isDeclared(wire) && wire.port?.direction !== 'input' && isReg(place);
  const origin = `undriven ${scope.nameOf(wire)}${at(place)}`;
  for (const net of open) {
    const start = scope.startOf(net);
    if (start === undefined && holds) scope.hold(net);
    else scope.drive(net, start ?? scope.netlist.undefinedWord(1, origin)[0]);
  }
}

function addSignal(scope: Scope, wire: Wire): void {
  const { netlist } = scope;
  const bits = netsOf(wire).map((net) => scope.litOf(net));
  const stored = bits.map((lit): Lit => netlist.registers.get(nodeOf(lit)) ?? lit);
  const isRegister = stored.some((lit, i) => lit !== bits[i]);
  const port = scope.prefix === '' ? wire.port : undefined;
  const indices = wire.upto || wire.offset !== 0 ? bits.map((_, position) => indexOf(wire, position)) : undefined;
  refuseNegativeIndices(scope.nameOf(wire), scope.placeOf(wire));
  noteFlattening(scope, wire, scope.nameOf(wire));
  netlist.signals.push({
    name: scope.nameOf(wire),
    kind: port ? (port.direction === 'input' ? 'input' : 'output') : isRegister ? 'register' : 'wire',
    type: { kind: 'word', signed: wire.signed, ...(indices && { indices }) },
    bits,
    stored: isRegister ? stored : undefined,
    position: port?.position,
  });
}

/** Expands a module and all that it instantiates into one netlist. */
export async function flatten(design: Design, top: Module, locate: Locate, pause: Pause): Promise<Netlist> {
  const netlist = new Netlist();
  const scopes: Scope[] = [];

  const expand = async (scope: Scope, depth: number): Promise<void> => {
    const { module } = scope;
    checkLimit(scopes.push(scope), LIMITS.instances, 'module instances');
    checkLimit(depth, LIMITS.verilogNesting, 'modules within modules', scope.placeOf(module));
    for (const { target, value } of module.connections) {
      const lits = scope.readAssigned({ target, value });
      target.forEach((net, i) => scope.drive(net, lits[i]));
    }
    const writes: MemoryWrite[] = [];
    for (const process of module.processes) {
      await pause();
      writes.push(...addProcess(scope, process));
    }
    const memoryCells = new Map<string | undefined, Cell[]>();
    for (const cell of module.cells) {
      await pause();
      const { type, parameters } = cell;
      const inner = design.get(type);
      if (inner) {
        // A module that takes an interface as a port gets an instance of it too, as a mere placeholder.
        if (copiesOf(module, cell, inner).some(([, copy]) => copy.port)) continue;
        refuseBlackBox(inner, { name: quote(scope.nameOf(cell)), place: scope.placeOf(cell) });
        const child = new Scope(netlist, inner, `${scope.nameOf(cell)}.`, locate);
        await expand(child, depth + 1);
        connect(scope, child, cell);
      } else if (type === '$assume' || parameters.get('FLAVOR') === '"assume"') {
        netlist.assumptions.push(scope.placeOf(cell));
      } else if (/^\$mem(rd|init)(_v2)?$/.test(type) && !isSet(parameters, 'CLK_ENABLE')) {
        lookUp(memoryCells, unquote(parameters.get('MEMID') ?? ''), () => []).push(cell);
      } else if (!INERT.test(type)) addOperator(scope, cell);
    }
    for (const memory of module.memories) {
      const own = writes.filter((write) => write.memory === memory.name);
      await addMemory(scope, memory, memoryCells.get(memory.name) ?? [], own, pause);
      memoryCells.delete(memory.name);
    }
    for (const [name] of memoryCells) throw new Error(`Yosys refers to an unknown memory, ${name}.`);
  };

  const root = new Scope(netlist, top, '', locate);
  refuseBlackBox(top, { name: 'The top module', place: root.placeOf(top) });
  for (const wire of top.wireList) {
    if (wire.port?.direction === 'inout') {
      const message = `${quote(root.nameOf(wire))} is an inout port, and tristate logic is not supported. Split it into an input and an output.`;
      throw new InputError('unsupported', message, root.placeOf(wire));
    }
    if (wire.port?.direction !== 'input') continue;
    for (const net of netsOf(wire)) root.drive(net, netlist.leaf({ kind: 'port', name: root.nameOfBit(net) }));
  }
  await expand(root, 0);
  for (const scope of scopes) {
    for (const wire of scope.module.wireList) {
      await pause();
      driveTheRest(scope, wire);
      if (isDeclared(wire) && wire.width > 0 && !scope.unlisted.has(wire)) addSignal(scope, wire);
    }
  }
  return netlist;
}
