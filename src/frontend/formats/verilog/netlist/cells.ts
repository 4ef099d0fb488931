// The cells that are neither instances nor ports of memories: operators, storage and assumptions.
import { InputError } from '../../../../base/errors.js';
import { FALSE, nodeOf, not, TRUE, type Lit } from '../../../../model/circuit/aig.js';
import { choose, resize, wordOf, type Word } from '../../../../model/circuit/words.js';
import { quote } from '../../text.js';
import { at } from '../elaborated.js';
import type { NetName, Register } from './netlist.js';
import { OPERATORS, type Operands } from './operators.js';
import { constantBits } from './rtlil-parser.js';
import { isSet, ONE, portOf, wireOf, X, Z, ZERO, type Bits, type Cell } from './rtlil.js';
import type { Scope } from './scope.js';
import { addStorage } from './storage.js';

/** Assertions, printing and timing, none of which changes what a design does. */
const INERT = /^\$(assert|cover|live|fair|check|print|scopeinfo|specify[23]|specrule)$/;

/** With a constant distance, index or exponent, these only route their operand's bits. */
const INDEXED = /^\$(ss?h[lr]|shiftx?|bmux|demux|pow)$/;

const isUnknown = (bit: number): boolean => bit === X || bit === Z;

/**
 * A multiplexer that slang has made of an index, and padded with `x` for the indices that are out of range. Whether
 * that can be chosen is looked at closely, and the rest is built without it.
 */
function selectInRange(operands: Operands, written: Bits): Word {
  const { aig, s, width } = operands;
  const select = OPERATORS.get('$bmux') as (operands: Operands) => Word;
  const holes = wordOf(written.length / width, (k) =>
    Number(written.slice(k * width, (k + 1) * width).every(isUnknown)),
  );
  const beyond = aig.guard(select({ ...operands, a: holes, width: 1 })[0]);
  const value = select({ ...operands, s });
  return beyond === FALSE ? value : choose(aig, beyond, operands.undefinedBy('out-of-range select'), value);
}

/** For `===`: a real value never equals an `x` or `z` that is written out. */
const neverEqual = (a: Bits, b: Bits): boolean => a.some((bit, i) => isUnknown(bit) !== isUnknown(b[i] ?? ZERO));

function addOperator(scope: Scope, cell: Cell): void {
  const { type, parameters } = cell;
  const output = portOf(cell, 'Y');
  const place = scope.placeOf(cell);
  const user = (): Partial<NetName> => {
    const target = scope.destinationOf(output[0]);
    const wire = target === undefined ? undefined : scope.describe(target);
    return { name: wire?.name, place: place.line === undefined ? wire?.place : place };
  };
  const undefinedBy = (cause: string): Lit[] => {
    // Yosys gives some cells no line, a select among them, so a name has to point the way.
    const net = portOf(cell, 'A').find((bit) => bit >= 0) ?? scope.destinationOf(output[0]);
    const where = at(place) || (net === undefined ? '' : ` of ${scope.describe(net).name}`);
    return scope.netlist.undefinedWord(output.length, cause + where);
  };
  const drive = (result: Word): void => resize(result, output.length).forEach((lit, i) => scope.drive(output[i], lit));

  let written = ['A', 'B', 'S'].map((port) => portOf(cell, port));
  const isTristate = type === '$tribuf' || type === '$_TBUF_';
  if (isTristate) written = [output.map(() => Z), written[0], portOf(cell, type === '$tribuf' ? 'EN' : 'E')];
  if (/^\$(eqx|nex)$/.test(type) && neverEqual(written[0], written[1])) return drive([Number(type === '$nex')]);
  const operator = OPERATORS.get(isTristate ? '$mux' : type);
  if (!operator) {
    throw new InputError('unsupported', `Yosys made a ${quote(type)} cell, which is not supported.`, place);
  }
  const isSelect = type === '$bmux';
  const [a, b, s] = written.map((bits, port) => {
    const lits = scope.read(isSelect ? bits.map((bit) => (bit === X ? ZERO : bit)) : bits, user);
    return lits.map((lit) => (port > 0 && lit <= TRUE && INDEXED.test(type) ? lit : scope.netlist.operand(lit)));
  });
  for (const net of scope.netlist.origins ? output : [])
    scope.netlist.origins?.set(scope.base + net, { name: type.replace(/^\$_?|_$/g, '').toLowerCase(), place });
  const [aSigned, bSigned] = [isSet(parameters, 'A_SIGNED'), isSet(parameters, 'B_SIGNED')];
  const operands = { aig: scope.netlist, a, b, s, aSigned, bSigned, width: output.length, undefinedBy };
  drive(isSelect ? selectInRange(operands, written[0]) : operator(operands));
}

function addAssumption(scope: Scope, cell: Cell): void {
  const { netlist } = scope;
  const place = scope.placeOf(cell);
  const [[kept], [enable]] = ['A', 'EN'].map((port) => scope.read(portOf(cell, port), () => ({ place })));
  const registers = [kept, enable].map((lit) =>
    netlist.leaves.get(nodeOf(netlist.registers.get(nodeOf(lit)) ?? FALSE)),
  );
  // Old versions of Yosys pass a clocked assumption through registers, which would make it count a cycle late.
  if (
    registers.every((leaf) => leaf?.kind === 'register') &&
    wireOf(scope.module, portOf(cell, 'EN')[0]).name[0] === '$'
  ) {
    const [{ next, clockings }, reached] = registers as Register[];
    netlist.assumptions.push({ broken: netlist.and(reached.next, not(next)), clockings, place });
    return;
  }
  const triggers = portOf(cell, 'TRG');
  if (triggers.length > 1) throw new InputError('unsupported', 'This assumption waits for several edges.', place);
  const isRising = constantBits(cell.parameters.get('TRG_POLARITY') ?? '0')[0] === ONE;
  const clockings = triggers.map((clock) => scope.clocking(clock, isRising, place));
  const isInitial = triggers.length === 0 && isSet(cell.parameters, 'TRG_ENABLE');
  const when = [enable, ...clockings.map(({ ticks }) => ticks), isInitial ? firstCycle(scope) : TRUE];
  netlist.assumptions.push({ broken: netlist.all([...when, not(kept)]), clockings, place });
}

const firstCycle = ({ netlist }: Scope): Lit =>
  netlist.leaf({ kind: 'register', name: '$initstate', start: TRUE, next: FALSE, clockings: [] });

export function addCell(scope: Scope, cell: Cell): void {
  const { type, parameters } = cell;
  if (type === '$assume' || parameters.get('FLAVOR') === '"assume"') addAssumption(scope, cell);
  else if (type === '$anyconst') for (const net of portOf(cell, 'Y')) scope.hold(net);
  else if (type === '$initstate') scope.drive(portOf(cell, 'Y')[0], firstCycle(scope));
  else if (!INERT.test(type) && !addStorage(scope, cell)) addOperator(scope, cell);
}
