// A processor with 16 registers of any width, whose program is public and whose memory is secret.
import { bitsFor, range } from '../src/base/lists.js';
import { FALSE, type Lit, not, TRUE } from '../src/model/circuit/aig.js';
import { equal, shiftLeft } from '../src/model/circuit/words.js';
import type { Policy } from '../src/model/policy.js';
import type { Netlist, Word } from './netlist.js';

/** An instruction is an operation in 3 bits, and then the registers d, a and b in 4 bits each. */
const [ADD, XOR, CONSTANT, LOAD, SHIFT, MULTIPLY, BRANCH, JUMP] = range(8);
const [FETCH, DECODE, READ, EXECUTE, WAIT, SHIFTING, MULTIPLYING, WRITE] = range(8);
const INSTRUCTION_BITS = 15;

/** L watches the bus. The program has no branch, and loads only from the address in register 0, which stays zero. */
export const PROCESSOR_POLICY: Policy = {
  high: { inputs: ['secret'] },
  low: { observes: ['request', 'address'] },
  assume: [`instruction[2:0] != ${BRANCH}`, `instruction[2:0] == ${LOAD} -> instruction[10:7] == 0`],
  otherInputs: 'low',
};

/** A `serial shifter` takes a cycle for each place. A `memo` skips a product whose factors are those of the last one. */
export type Flaw = 'serial shifter' | 'memo';

/** Instructions and data pass through one register, so a proof has to learn when that is the same in two copies. */
export function processor(net: Netlist, width: number, flaw?: Flaw): void {
  const { aig } = net;
  const [[ready], instruction] = [net.input('ready'), net.input('instruction', INSTRUCTION_BITS)];
  const [state, bus] = [net.register('state', 3), net.register('bus', Math.max(width, INSTRUCTION_BITS))];
  const [decoded, count] = [net.register('decoded', INSTRUCTION_BITS), net.register('count', bitsFor(width))];
  const [pc, a, b, result] = ['pc', 'a', 'b', 'result'].map((name) => net.register(name, width));
  const file = range(16).map((index) => (index === 0 ? [] : net.register(`r${index}`, width)));

  const during = (phase: number): Lit => net.is(state, phase);
  const executing = (operation: number): Lit => aig.and(during(EXECUTE), net.is(decoded.slice(0, 3), operation));
  const update = (register: Word, ...cases: [Lit, Word][]): void => net.drive(register, net.choose(cases, register));
  const [target, ...sources] = [3, 7, 11].map((from) => decoded.slice(from, from + 4));
  const [first, second] = sources.map((source) =>
    net.choose(
      file.map((word, index) => [net.is(source, index), word]),
      [],
    ),
  );
  const [fetched, loaded] = [FETCH, WAIT].map((phase) => aig.and(during(phase), ready));
  const [shifting, multiplying, isLast] = [during(SHIFTING), during(MULTIPLYING), net.is(count, 0)];
  const doubled = (word: Word): Word => [FALSE, ...word];
  const distance = b.slice(0, count.length);

  let remembered = FALSE;
  let product: Word = [];
  if (flaw === 'memo') {
    const [factors, [valid]] = [net.register('factors', 2 * width), net.register('valid')];
    product = net.register('product', width);
    remembered = aig.and(valid, equal(aig, factors, [...a, ...b]));
    update(factors, [executing(MULTIPLY), [...a, ...b]]);
    update([valid], [executing(MULTIPLY), [TRUE]]);
    update(product, [aig.and(during(WRITE), net.is(decoded.slice(0, 3), MULTIPLY)), result]);
  }
  const serial = flaw === 'serial shifter';
  const number = (value: number, bits = 3): Word => range(bits).map((bit) => (value >> bit) & 1);
  update(
    state,
    [fetched, number(DECODE)],
    [during(DECODE), number(READ)],
    [during(READ), number(EXECUTE)],
    [executing(LOAD), number(WAIT)],
    [serial ? executing(SHIFT) : FALSE, number(SHIFTING)],
    [aig.and(executing(MULTIPLY), not(remembered)), number(MULTIPLYING)],
    [aig.any([executing(BRANCH), executing(JUMP), during(WRITE)]), number(FETCH)],
    [aig.any([during(EXECUTE), loaded, aig.and(aig.or(shifting, multiplying), isLast)]), number(WRITE)],
  );
  update(bus, [fetched, instruction], [loaded, net.input('secret', width)]);
  update(decoded, [during(DECODE), bus]);
  update(
    pc,
    [fetched, net.add(pc, [TRUE])],
    [aig.or(executing(JUMP), aig.and(executing(BRANCH), not(aig.any(a)))), net.add(pc, target)],
  );
  update(a, [during(READ), first], [multiplying, doubled(a)]);
  update(b, [during(READ), second], [multiplying, b.slice(1)]);
  update(
    count,
    [serial ? executing(SHIFT) : FALSE, distance],
    [executing(MULTIPLY), number(width - 1, count.length)],
    [
      aig.or(shifting, multiplying),
      net.add(
        count,
        count.map(() => TRUE),
      ),
    ],
  );
  update(
    result,
    [executing(ADD), net.add(a, b)],
    [executing(XOR), net.xor(a, b)],
    [executing(CONSTANT), decoded.slice(7)],
    [executing(SHIFT), serial ? a : shiftLeft(aig, a, distance)],
    [executing(MULTIPLY), product.map((bit) => aig.and(bit, remembered))],
    [aig.and(shifting, not(isLast)), doubled(result)],
    [aig.and(multiplying, b[0]), net.add(result, a)],
  );
  const written = net.choose([[net.is(decoded.slice(0, 3), LOAD), bus]], result);
  file.forEach((word, index) => update(word, [aig.and(during(WRITE), net.is(target, index)), written]));
  net.output('request', [aig.or(during(FETCH), during(WAIT))]);
  net.output(
    'address',
    net.choose(
      [
        [during(FETCH), pc],
        [during(WAIT), a],
      ],
      [],
    ),
  );
}
