// Brings the netlist of `read_slang` into the form that is flattened. slang writes an `x` wherever it has no value to
// give, and those that stand for nothing in the source are taken out here, or the policy would have to place them.
import { InputError } from '../../../../base/errors.js';
import { lookUp } from '../../../../base/lists.js';
import { quote } from '../../text.js';
import type { Declaration, Locate } from '../elaborated.js';
import { memoryOf } from '../netlist/memories.js';
import { filterBits, isDeclared, isSet, portOf, wireOf, X, ZERO } from '../netlist/rtlil.js';
import type { Bit, Cell, Design, Module, Named } from '../netlist/rtlil.js';
import { BROKEN_ASSUMPTION, CONSTANT_RESET, UNDECLARED } from './edits/marks.js';

type Declarations = ReadonlyMap<string, Declaration>;

/** A variable of a block that has no name. */
const NAMELESS = /(^|[\\.])\$\d+\./;

function declare(named: Named, prefix: string, declarations: Declarations): void {
  if (NAMELESS.test(named.name)) named.declaration = { local: true };
  else if (named.name[0] === '\\') named.declaration = declarations.get(prefix + named.name.slice(1));
  const src = named.declaration?.src;
  if (src && !named.attributes.has('src')) named.attributes = new Map([...named.attributes, ['src', src]]);
}

/** Buffers are plain connections. Those that drive an `x` into a variable that nothing assigns are dropped. */
function connectBuffers(module: Module): void {
  const isAssigned = (net: Bit, bit: Bit): boolean => {
    if (bit !== X || net < 0) return true;
    const { declaration } = wireOf(module, net);
    return !declaration || Boolean(declaration.givenX);
  };
  for (const cell of module.cells.filter(({ type }) => type === '$buf')) {
    const connection = { target: portOf(cell, 'Y'), value: portOf(cell, 'A') };
    module.connections.push(connection.value.includes(X) ? filterBits(connection, isAssigned) : connection);
  }
  module.cells = module.cells.filter(({ type }) => type !== '$buf');
}

/** The data of a latch is `x` on the paths that leave it closed. */
function dropClosedData(module: Module): void {
  const data = new Set(module.cells.flatMap((cell) => (cell.type === '$dlatch' ? portOf(cell, 'D') : [])));
  for (const { body } of data.size > 0 ? module.processes : [])
    body.assignments = body.assignments.map((each) => filterBits(each, (net, bit) => bit !== X || !data.has(net)));
}

/** A write to `a[i +: n]` shifts the value, with `x` around it, and a mask alike, which never lets that `x` through. */
function fillShiftedValues({ cells }: Module): void {
  const shifts = new Map<string | undefined, [Cell[], Cell[]]>();
  for (const cell of cells.filter(({ type }) => type === '$shiftx' || type === '$shift'))
    lookUp(shifts, cell.attributes.get('src'), (): [Cell[], Cell[]] => [[], []])[Number(cell.type === '$shift')].push(
      cell,
    );
  for (const [values, masks] of shifts.values()) {
    // A read has no mask, so where one has the place of a write, as in `a[i +: n] += 1`, the `x` stays.
    if (values.length !== masks.length) continue;
    values.forEach((cell, i) => {
      const mask = portOf(masks[i], 'A');
      cell.type = '$shift';
      cell.ports.set(
        'A',
        portOf(cell, 'A').map((bit, k) => (mask[k] === ZERO ? ZERO : bit)),
      );
    });
  }
}

/** Puts each address in two's complement. */
function signAddresses({ cells, memories }: Module, locate: Locate): void {
  const byName = new Map(memories.map((memory) => [memory.name, memory]));
  for (const cell of cells.filter(({ type }) => /^\$mem(rd|wr)/.test(type))) {
    const memory = byName.get(memoryOf(cell));
    const address = portOf(cell, 'ADDR');
    const signed = memory?.declaration?.signedIndices?.get(address.length);
    const signMatters = memory && (memory.offset < 0 || memory.offset + memory.size > 2 ** (address.length - 1));
    if (signed === 'mixed' && signMatters) {
      const message = `${quote(memory.name.slice(1))} has both signed and unsigned indices of one width, which slang does not tell apart.`;
      throw new InputError('unsupported', message, locate(cell.attributes.get('src') ?? memory.attributes.get('src')));
    }
    cell.ports.set('ADDR', [...address, signed === true ? address[address.length - 1] : ZERO]);
    cell.parameters.set('ADDR_SIGNED', '1');
  }
}

/**
 * In a block such as `q <= rst ? 0 : d`, a register that the reset does not make constant would follow its data for as
 * long as the reset lasts, where a simulator has it wait for an edge.
 */
function confirmConstantResets(module: Module, locate: Locate): void {
  for (const cell of module.cells.filter(
    ({ attributes, ports }) => attributes.has(CONSTANT_RESET) && ports.has('AD'),
  )) {
    const values = portOf(cell, 'AD');
    const net = portOf(cell, 'Q').find((own, i) => values[i] >= 0 && values[i] !== own);
    if (net === undefined || !isDeclared(wireOf(module, net))) continue;
    const name = quote(wireOf(module, net).name.slice(1));
    const message = `${name} is assigned under an asynchronous reset, but no constant. Test the reset in an outermost "if".`;
    throw new InputError('unsupported', message, locate(cell.attributes.get('src')));
  }
}

function restoreAssumptions({ cells }: Module): void {
  for (const cell of cells.filter(
    ({ type, parameters }) => type === '$print' && parameters.get('FORMAT') === `"${BROKEN_ASSUMPTION}"`,
  )) {
    cell.type = '$assume';
    cell.ports.set('A', [ZERO]);
  }
}

/** Mends a module and those within it. slang keeps only the modules that have an `inout` port, each for one instance. */
export function mendSlang(
  design: Design,
  module: Module,
  declarations: Declarations,
  locate: Locate,
  prefix = '',
): void {
  for (const list of [module.wireList, module.memories, module.cells])
    for (const named of list) declare(named, prefix, declarations);
  connectBuffers(module);
  dropClosedData(module);
  fillShiftedValues(module);
  signAddresses(module, locate);
  confirmConstantResets(module, locate);
  restoreAssumptions(module);
  module.clocked = new Set(module.cells.flatMap((cell) => (/dffe?$/.test(cell.type) ? portOf(cell, 'Q') : [])));
  for (const { type, name } of module.cells) {
    const inner = design.get(type);
    if (inner?.attributes.has(UNDECLARED)) inner.isUndeclared = true;
    if (inner && !isSet(inner.attributes, 'blackbox') && type.includes('$'))
      mendSlang(design, inner, declarations, locate, `${prefix}${name.slice(1)}.`);
  }
}
