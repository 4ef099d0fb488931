import fc from 'fast-check';
import { expect, test } from 'vitest';
import { check, CircuitBuilder, InputError } from '../../dist/index.js';
import { range } from '../../src/base/lists.js';
import { Board } from '../../src/api/board.js';
import { Wires } from '../../src/api/wires.js';
import { Simulator } from '../../src/model/circuit/aig.js';
import { verdicts } from '../cli/command.js';

const OPERATORS = [
  [(a) => a.not(), (a) => ~a],
  [(a, b) => a.and(b), (a, b) => a & b],
  [(a, b) => a.or(b), (a, b) => a | b],
  [(a, b) => a.xor(b), (a, b) => a ^ b],
  [(a, b) => a.add(b), (a, b) => a + b],
  [(a, b) => a.sub(b), (a, b) => a - b],
  [(a, b) => a.mul(b), (a, b) => a * b],
  [(a, b) => a.eq(b), (a, b) => BigInt(a === b)],
  [(a, b) => a.lt(b), (a, b) => BigInt(a < b)],
  [(a, b) => a.bit(0).select(b, a), (a, b) => (a & 1n ? b : a)],
  [
    (a) => a.concat(a.not()).slice(a.width, 1),
    (a, _, width) => ((a << width) | BigInt.asUintN(Number(width), ~a)) >> 1n,
  ],
];

test('each operator agrees with arithmetic, on words and on constants', () => {
  const operands = fc.integer({ min: 1, max: 70 }).chain((width) => {
    const value = fc.bigInt(0n, 2n ** BigInt(width) - 1n);
    return fc.tuple(fc.constant(width), value, value);
  });
  fc.assert(
    fc.property(operands, ([width, x, y]) => {
      const board = new Board();
      const { aig } = board;
      const [a, b] = [x, y].map(() => new Wires(board, board.leaf(range(width).map(() => aig.variable()))));
      const built = OPERATORS.flatMap(([build, plain]) => [b, y].map((other) => [build(a, other), plain]));
      const simulator = new Simulator(aig.gates());
      for (const [word, value] of [
        [a, x],
        [b, y],
      ])
        word.step.bits.forEach((lit, i) => simulator.set(lit, Number((value >> BigInt(i)) & 1n)));
      simulator.run();
      for (const [word, plain] of built) {
        const value = word.step.bits.reduceRight((high, lit) => 2n * high + BigInt(simulator.get(lit) & 1), 0n);
        expect(value).toBe(BigInt.asUintN(width, plain(x, y, BigInt(width))));
      }
    }),
  );
});

test('start values and next values give a leak its time', async () => {
  const circuit = new CircuitBuilder();
  const timer = circuit.register('timer', 4, 9);
  const key = circuit.register('__proto__', 4);
  timer.next(timer.sub(1));
  key.next(key);
  circuit.output('debug', timer.eq(2).select(key, 0));
  const high = { initial: ['__proto__'] };
  const machine = circuit.build({ high, low: { observes: ['debug'] } });

  // What is added later is no part of a machine already built.
  circuit.input('late');
  expect((await check(machine)).results[0].witness.time).toBe(7);
  expect(verdicts(await check(circuit.build({ high, low: { observes: ['timer'] } })))).toBe('holds holds holds');
});

test.each([
  [(c) => c.input('a'), /already taken/],
  [(c) => c.input('b[0]'), /no space, bracket/],
  [(c) => c.input('b', 0), /width must be/],
  [(c) => c.register('b', 2, 4), /does not fit/],
  [(c, a) => a.add(-1), /does not fit/],
  [(c, a) => a.add(0.5), /whole number/],
  [(c, a) => a.add(null), /Expected a word/],
  [(c, a) => a.add(a.bit(0)), /widths differ/],
  [(c, a) => a.add(new CircuitBuilder().input('a', 4)), /another CircuitBuilder/],
  [(c, a) => a.bit(4), /from 0 to 3/],
  [(c, a) => a.slice(1, 2), /from 0 to 1/],
  [(c, a) => a.select(a, a), /width 1/],
  [(c, a) => a.bit(0).select(1, 0), /Expected a word/],
  [(c) => c.output('b', 1), /Expected a word/],
  [(c, a, r) => r.next(a), /already has a next/],
  [(c) => c.build({ high: { inputs: ['b'] } }), /"b"/],
])('misuse %# is a typed error, and leaves the circuit usable', async (misuse, message) => {
  const circuit = new CircuitBuilder();
  const [a, r] = [circuit.input('a', 4), circuit.register('r', 4, 0)];
  r.next(a);
  expect(() => misuse(circuit, a, r)).toThrow(InputError);
  expect(() => misuse(circuit, a, r)).toThrow(message);
  const machine = circuit.build({ high: { inputs: ['a'] }, low: { observes: ['r'] } });
  expect((await check(machine)).results[0].witness.time).toBe(1);
});

test('a register needs a next value', () => {
  const circuit = new CircuitBuilder();
  circuit.register('r');
  expect(() => circuit.build({})).toThrow('The register "r" has no next value.');
});
