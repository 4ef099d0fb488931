import { InputError, type Place } from '../../../../base/errors.js';
import { lookUp, range } from '../../../../base/lists.js';
import { FALSE, nodeOf, not, TRUE, type Aig, type Lit } from '../../../../model/circuit/aig.js';
import { choose, type Word } from '../../../../model/circuit/words.js';
import { checkLimit, LIMITS } from '../../limits.js';
import { quote } from '../../text.js';
import { at } from '../elaborated.js';
import { divisionOf, LargeMemory, type Starts } from './large-memories.js';
import type { MemoryWrite, Register } from './netlist.js';
import { Resolver } from './resolve.js';
import { constantBits, unquote } from './rtlil-parser.js';
import { isDeclared, isSet, ONE, portOf, ZERO, type Bits, type Cell, type Memory } from './rtlil.js';
import type { Scope } from './scope.js';
import { nameOfBitIn, signalsOf, wordShapeOf } from './signals.js';

const numberOf = (bits: boolean[]): number => bits.reduceRight((sum, bit) => 2 * sum + Number(bit), 0);
const priorityOf = ({ parameters }: Cell): number =>
  numberOf(constantBits(parameters.get('PRIORITY') ?? '0').map((bit) => bit === ONE));

/** An address in two's complement. Where its sign is not known, it has one if the memory has negative addresses. */
export function addressOf(scope: Scope, memory: string, bits: Bits, place: Place): Word {
  const isSigned = scope.module.memories.some(({ name, offset }) => name === memory && offset < 0);
  return scope.read(scope.module.indices?.get(bits[0]) ?? (isSigned ? bits : [...bits, ZERO]), () => ({ place }));
}

export const memoryOf = ({ parameters }: Cell): string => unquote(parameters.get('MEMID') ?? '');

/** The address of a port. The front end may have noted that it is in two's complement already. */
function addressOfPort(scope: Scope, cell: Cell, place: Place): Word {
  const bits = portOf(cell, 'ADDR');
  if (cell.parameters.has('ADDR_SIGNED')) return scope.read(bits, () => ({ place }));
  return addressOf(scope, memoryOf(cell), bits, place);
}

/** A write port. Its mask of priorities names the earlier ports of the same block. */
export function writeOf(scope: Scope, cell: Cell): MemoryWrite {
  const { parameters } = cell;
  const place = scope.placeOf(cell);
  const clocking = scope.clocking(portOf(cell, 'CLK')[0], isSet(parameters, 'CLK_POLARITY'), place);
  const first = constantBits(parameters.get('PRIORITY_MASK') ?? '0').indexOf(ONE);
  const [data, enable] = ['DATA', 'EN'].map((port) => scope.read(portOf(cell, port), () => ({ place })));
  return {
    memory: memoryOf(cell),
    block: first < 0 ? Number(parameters.get('PORTID')) : first,
    clockings: [clocking],
    address: addressOfPort(scope, cell, place),
    data,
    enable: enable.map((bit) => scope.netlist.and(clocking.ticks, bit)),
  };
}

/** Whether an address is `value`. The high bits come first, so that neighbouring words share their gates. */
function isAddress(aig: Aig, address: Word, value: number): Lit {
  const half = 2 ** (address.length - 1);
  if (value >= half || value < -half) return FALSE;
  return address.reduceRight((match, bit, i) => aig.and(match, Math.floor(value / 2 ** i) & 1 ? bit : not(bit)), TRUE);
}

function startValues(scope: Scope, memory: Memory, cells: Cell[]): Starts {
  const starts = new Map<number, (Lit | undefined)[]>();
  const inits = cells.toSorted((a, b) => priorityOf(a) - priorityOf(b));
  const operands = inits.map((cell) =>
    ['ADDR', 'DATA', 'EN'].map((port) => scope.read(cell.ports.get(port) ?? [], () => ({}))),
  );
  let resolver: Resolver | undefined;
  inits.forEach((cell, index) => {
    const constant = (lit: Lit, mayBeX = false): Lit | undefined => {
      if (lit <= TRUE) return lit;
      const value = (resolver ??= new Resolver(scope.netlist)).resolve(lit);
      if (value <= TRUE) return value;
      if (mayBeX && resolver.leaves.get(nodeOf(value))?.kind === 'undefined') return undefined;
      const message = `The start values of ${quote(scope.nameOf(memory))} are not constant.`;
      throw new InputError('unsupported', message, scope.placeOf(cell));
    };
    const [address, data, enable] = operands[index];
    const unsigned = numberOf(address.map((bit) => constant(bit) === TRUE));
    const wraps = memory.offset < 0 && unsigned >= memory.offset + memory.size;
    const first = unsigned - (wraps ? 2 ** address.length : 0) - memory.offset;
    data.forEach((lit, i) => {
      const [word, bit] = [first + Math.floor(i / memory.width), i % memory.width];
      if (word >= 0 && word < memory.size && constant(enable[bit] ?? TRUE) === TRUE)
        lookUp(starts, word, () => [])[bit] = constant(lit, true);
    });
  });
  return starts;
}

/** A word after the writes of one cycle. Where two blocks write one bit, either may win, or neither. */
function written(scope: Scope, word: Word, address: number, writes: MemoryWrite[], origin: string): Word {
  const { netlist } = scope;
  const hits = writes.map((write) => isAddress(netlist, write.address, address));
  return word.map((value, bit) => {
    let [byOthers, byThis, clash] = [FALSE, FALSE, FALSE];
    writes.forEach(({ block, data, enable }, i) => {
      if (block !== writes[i - 1]?.block) [byOthers, byThis] = [netlist.or(byOthers, byThis), FALSE];
      const active = netlist.and(hits[i], enable[bit]);
      if (block !== writes.at(-1)?.block) byThis = netlist.or(byThis, active);
      clash = netlist.or(clash, netlist.and(byOthers, active));
      value = netlist.ite(active, data[bit], value);
    });
    return clash === FALSE ? value : netlist.ite(clash, netlist.undefinedWord(1, origin)[0], value);
  });
}

/** A tree of multiplexers over the address bits, with `beyond` where there is no word. */
function read(aig: Aig, { offset, size }: Memory, words: Word[], address: Word, beyond: Word): Word {
  const subtree = (first: number, levels: number): Word => {
    const hasSign = levels === address.length;
    if (!hasSign && (first >= offset + size || first + 2 ** levels <= offset)) return beyond;
    if (levels === 0) return words[first - offset];
    const bit = address[levels - 1];
    const step = (hasSign ? -1 : 1) * 2 ** (levels - 1);
    if (bit <= TRUE) return subtree(bit === TRUE ? first + step : first, levels - 1);
    return choose(aig, bit, subtree(first + step, levels - 1), subtree(first, levels - 1));
  };
  return subtree(0, address.length);
}

/** Turns a memory, or some words of a large one, into registers. `cells` are its read ports and its start values. */
export function addMemory(scope: Scope, memory: Memory, cells: Cell[], writes: MemoryWrite[]): void {
  const { netlist } = scope;
  const { size, width, offset } = memory;
  const name = scope.nameOf(memory);
  const division = divisionOf(scope, memory, writes);
  const spans = division?.registers ?? [{ first: 0, last: size - 1 }];
  const count = spans.reduce((sum, { first, last }) => sum + last - first + 1, 0);
  checkLimit(count * width, LIMITS.signals, `bits in the memory ${quote(name)}`, scope.placeOf(memory));
  const starts = startValues(
    scope,
    memory,
    cells.filter(({ type }) => type.startsWith('$meminit')),
  );
  const clockings = [...new Set(writes.flatMap((write) => write.clockings))];
  netlist.memoryClockings.push(clockings);
  const shape = wordShapeOf(memory);
  const { unreadable, floats } = memory.declaration ?? {};
  const place = scope.placeOf(memory);
  const refused = floats
    ? scope.floating(name, place)
    : unreadable === undefined
      ? undefined
      : netlist.refuse(() => ({ message: `${quote(name)} ${unreadable}.`, place }));
  const large = division && new LargeMemory(scope, memory, division, starts, writes);
  const indices = spans.flatMap(({ first, last }) => range(last - first + 1).map((i) => first + i));
  const words = indices.map((index): Word => {
    const wordName = `${name}[${offset + index}]`;
    const registers = range(width).map((bit): Register => {
      const start = starts.get(index)?.[bit];
      return { kind: 'register', name: nameOfBitIn(wordName, shape, bit), next: FALSE, start, clockings };
    });
    // What is never written and has a start value is a constant.
    const stored = registers.map(
      (register) => (writes.length === 0 ? register.start : undefined) ?? netlist.leaf(register),
    );
    const bits = stored.map((lit) => netlist.alias(refused ?? lit));
    const next = written(scope, stored, offset + index, writes, `two writes at once to ${name}`);
    registers.forEach((register, bit) => (register.next = next[bit]));
    if (isDeclared(memory)) netlist.signals.push(...signalsOf(wordName, 'register', shape, bits));
    return bits;
  });
  const byIndex = new Map(large && indices.map((index, i) => [index, words[i]]));
  if (memory.declaration?.flattened) netlist.flattened.add(name);
  for (const cell of cells.filter(({ type }) => type.startsWith('$memrd'))) {
    const place = scope.placeOf(cell);
    const address = addressOfPort(scope, cell, place);
    checkLimit(address.length, LIMITS.verilogNesting, 'bits in an address', place);
    const beyond = netlist.undefinedWord(width, `out-of-range read of ${name}${at(place)}`);
    const data = large ? large.read(address, byIndex, beyond) : read(netlist, memory, words, address, beyond);
    cell.ports.get('DATA')?.forEach((net, bit) => scope.drive(net, data[bit]));
  }
}
