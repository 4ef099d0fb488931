import { InputError, type Place } from '../../../../base/errors.js';
import { lookUp } from '../../../../base/lists.js';
import type { Lit } from '../../../../model/circuit/aig.js';
import { checkLimit, LIMITS } from '../../limits.js';
import { quote } from '../../text.js';
import { at, REMEMBERS, type Locate } from '../elaborated.js';
import { addCell } from './cells.js';
import { addMemory, memoryOf, writeOf } from './memories.js';
import { Netlist } from './netlist.js';
import { addProcess } from './processes.js';
import { isDeclared, isInterface, isSet, netsOf, portOf, sourceName } from './rtlil.js';
import type { Bits, Cell, Design, Module, Wire } from './rtlil.js';
import { Scope } from './scope.js';
import { nameOfBitIn, shapeOf, signalsOf } from './signals.js';

const boxOutput = ({ netlist }: Scope, name: string): Lit => netlist.leaf({ kind: 'port', name, blackBox: true });

/** A black box with no declaration has inputs of the greatest width. Those that nothing drives are its outputs. */
function withDirection(scope: Scope, wire: Wire, outer: Bits): [Wire, Bits] {
  const nets = [...new Set(outer.filter((bit) => bit >= 0))];
  const open = nets.filter((net) => !scope.isDriven(net));
  return open.length > 0 ? [{ ...wire, port: { direction: 'output', position: 0 } }, open] : [wire, outer];
}

/** The outputs of a black box are inputs of the design. What goes into it can be observed. */
function addBlackBox(scope: Scope, cell: Cell, module: Module): void {
  const { netlist } = scope;
  const place = scope.placeOf(cell);
  for (const declared of module.wireList.filter(({ port }) => port)) {
    const name = `${scope.nameOf(cell)}.${declared.name.slice(1)}`;
    const connected = portOf(cell, declared.name.slice(1));
    const [wire, outer] = module.isUndeclared ? withDirection(scope, declared, connected) : [declared, connected];
    if (outer.length === 0) continue;
    if (wire.port?.direction === 'inout') {
      const message = `${quote(name)} is an inout port of a black box, and tristate logic is not supported.`;
      throw new InputError('unsupported', message, place);
    }
    // The module is written once, though its instances may differ in their widths.
    const shape = shapeOf({ ...wire, width: outer.length, declaration: cell.declaration?.ports?.get(wire.name) });
    const isOutput = wire.port?.direction === 'output';
    const drivers = isOutput
      ? outer.map((_, i) => boxOutput(scope, nameOfBitIn(name, shape, i)))
      : scope.read(outer, () => ({ name, place }));
    const bits = drivers.map((lit) => netlist.alias(lit));
    if (isOutput) outer.forEach((net, i) => scope.drive(net, bits[i]));
    const signals = signalsOf(name, isOutput ? 'input' : 'wire', shape, bits);
    netlist.signals.push(...signals.map((signal) => ({ ...signal, position: Infinity })));
  }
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
      throw new InputError('model', `Module ${quote(sourceName(child.module))} has no port ${quote(name)}.`, place);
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
  const { declaration = {}, attributes } = wire;
  const [name, place] = [() => scope.nameOf(wire), () => scope.placeOf(wire)];
  const holds = attributes.has('anyconst') || (declaration.holds && wire.port?.direction !== 'input');
  const cause = attributes.has('anyseq') ? 'anyseq of' : 'undriven';
  for (const net of netsOf(wire)) {
    if (declaration.floats) scope.netlist.redrive(scope.base + net, scope.floating(name(), place()));
    else if (declaration.isBoxOutput) scope.netlist.redrive(scope.base + net, boxOutput(scope, scope.nameOfBit(net)));
    else if (declaration.unreadable || (declaration.local && !scope.isDriven(net)))
      scope.refuse(net, declaration.unreadable ?? REMEMBERS);
    if (scope.isDriven(net)) continue;
    const start = scope.startOf(net);
    if (start === undefined && holds) scope.hold(net);
    else scope.drive(net, start ?? scope.netlist.undefinedWord(1, `${cause} ${name()}${at(place())}`)[0]);
  }
}

function addSignals(scope: Scope, wire: Wire): void {
  const { netlist } = scope;
  const { declaration } = wire;
  const port = scope.prefix === '' ? wire.port : undefined;
  const kind = port?.direction === 'input' || declaration?.isBoxOutput ? 'input' : port ? 'output' : 'wire';
  const bits = netsOf(wire).map((net) => scope.litOf(net));
  const position = declaration?.isBoxOutput ? Infinity : port && (declaration?.position ?? port.position);
  const name = scope.nameOf(wire);
  if (declaration?.flattened) netlist.flattened.add(name.replace(/\[-?\d+\]$/, ''));
  for (const signal of signalsOf(name, kind, shapeOf(wire), bits))
    netlist.signals.push(Object.assign(signal, { position, declaration }));
}

function addPorts(root: Scope): void {
  for (const wire of root.module.wireList) {
    if (wire.port?.direction === 'inout') {
      const message = `${quote(root.nameOf(wire))} is an inout port, and tristate logic is not supported. Split it into an input and an output.`;
      throw new InputError('unsupported', message, root.placeOf(wire));
    }
    if (wire.port?.direction !== 'input') continue;
    for (const net of netsOf(wire)) root.drive(net, root.netlist.leaf({ kind: 'port', name: root.nameOfBit(net) }));
  }
}

/** Expands a module and all that it instantiates into one netlist. */
export function flatten(
  design: Design,
  top: Module,
  locate: Locate,
  blackBoxes: readonly string[] = [],
  netlist = new Netlist(),
): Netlist {
  const scopes: Scope[] = [];
  /** These wait until all other drivers are known. */
  const undeclared: Parameters<typeof addBlackBox>[] = [];
  const isBlackBox = (module: Module): boolean =>
    !isInterface(module) && (isSet(module.attributes, 'blackbox') || blackBoxes.includes(sourceName(module)));

  const addInstance = (scope: Scope, cell: Cell, inner: Module, depth: number): void => {
    // A module that takes an interface as a port gets an instance of it too, as a mere placeholder.
    if (copiesOf(scope.module, cell, inner).some(([, copy]) => copy.port)) return;
    if (inner.isUndeclared) return void undeclared.push([scope, cell, inner]);
    if (isBlackBox(inner)) return addBlackBox(scope, cell, inner);
    const child = new Scope(netlist, inner, `${scope.nameOf(cell)}.`, locate);
    expand(child, depth + 1);
    connect(scope, child, cell);
  };

  const expand = (scope: Scope, depth: number): void => {
    const { module } = scope;
    checkLimit(scopes.push(scope), LIMITS.instances, 'module instances');
    checkLimit(depth, LIMITS.verilogNesting, 'modules within modules', scope.placeOf(module));
    for (const { target, value } of module.connections) {
      const lits = scope.readAssigned({ target, value });
      target.forEach((net, i) => scope.drive(net, lits[i]));
    }
    const writes = module.processes.flatMap((process) => addProcess(scope, process));
    const ports = new Map(module.memories.map(({ name }) => [name, [] as Cell[]]));
    for (const cell of module.cells) {
      const inner = design.get(cell.type);
      const isClocked = isSet(cell.parameters, 'CLK_ENABLE');
      if (inner) addInstance(scope, cell, inner, depth);
      else if (/^\$mem(rd|init)(_v2)?$/.test(cell.type) && !isClocked) ports.get(memoryOf(cell))?.push(cell);
      else if (cell.type === '$memwr_v2' && isClocked) writes.push(writeOf(scope, cell));
      else addCell(scope, cell);
    }
    const byMemory = new Map<string, typeof writes>();
    for (const write of writes) lookUp(byMemory, write.memory, () => []).push(write);
    for (const memory of module.memories)
      addMemory(scope, memory, ports.get(memory.name) ?? [], byMemory.get(memory.name) ?? []);
  };

  const root = new Scope(netlist, top, '', locate);
  const isBoxed = ({ port, declaration }: Wire): boolean =>
    isBlackBox(top) ? port?.direction !== 'input' : Boolean(port && declaration?.isBoxOutput);
  if (top.wireList.some(isBoxed)) {
    throw new InputError('unsupported', `The top module ${quote(sourceName(top))} is a black box.`, root.placeOf(top));
  }
  addPorts(root);
  expand(root, 0);
  for (const instance of undeclared) addBlackBox(...instance);
  for (const scope of scopes) {
    for (const wire of scope.module.wireList) {
      driveTheRest(scope, wire);
      if (isDeclared(wire) && wire.width > 0 && !scope.unlisted.has(wire)) addSignals(scope, wire);
    }
  }
  return netlist;
}
