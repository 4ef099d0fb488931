import { range } from '../base/lists.js';
import { LIMITS } from '../frontend/formats/limits.js';
import { bind } from '../frontend/policy/bind.js';
import { cutCircuit } from '../frontend/policy/cut.js';
import { policyFromObject } from '../frontend/policy/read.js';
import { Aig, type Lit } from '../model/circuit/aig.js';
import { type Circuit, type Cuts, type Input, type Latch, unconstrained } from '../model/circuit/circuit.js';
import { nameOfBit, type Signal, type SignalKind } from '../model/circuit/signal.js';
import type { Policy } from '../model/policy.js';
import { Board, replay, type Step, wiringOf } from './board.js';
import { toMachine, type Machine } from './machine.js';
import { checkRange, constantBits, Latches, misuse, stepOf, Wires } from './wires.js';
import type { Register, Word } from './word.js';

interface Declaration {
  name: string;
  kind: SignalKind;
  step: Step;
  register?: Latches;
  /** For a register whose start value is fixed. */
  start?: Lit[];
}

/** Brackets and stars mean bits and patterns in a policy. */
const NAME = /^[^\s[\]*]+$/;

/**
 * Makes a circuit in code. Misuse throws an `InputError` with the code `usage`, and changes nothing.
 *
 * ```ts
 * const circuit = new CircuitBuilder('masking');
 * const sent = circuit.register('sent', 8, 0);
 * sent.next(circuit.input('secret', 8).xor(circuit.input('pad', 8)));
 * const machine = circuit.build({ high: { inputs: ['secret'] }, random: ['pad'], low: { observes: ['sent'] } });
 * ```
 */
export class CircuitBuilder {
  readonly #name: string;
  readonly #board = new Board();
  readonly #declared = new Map<string, Declaration>();
  readonly #named = new Set<Step>();

  constructor(name = 'circuit') {
    this.#name = String(name);
  }

  /** A value that is chosen afresh in each cycle. The policy says by whom. */
  input(name: string, width = 1): Word {
    const step = this.#variables(name, width);
    this.#declare({ name, kind: 'input', step });
    return new Wires(this.#board, step);
  }

  /** State. If it has no `start` value, the policy must say who picks one. */
  register(name: string, width = 1, start?: number | bigint): Register {
    checkWidth(width);
    const fixed = start === undefined ? undefined : constantBits(start, width);
    const register = new Latches(this.#board, this.#variables(name, width), name);
    this.#declare({ name, kind: 'register', step: register.step, register, start: fixed });
    return register;
  }

  /**
   * Names a value, so that a policy can observe it or use it in an expression. To cut the name is to cut the word, unless
   * that already has another name.
   */
  output(name: string, value: Word): void {
    this.#checkName(name);
    const step = stepOf(value, this.#board);
    this.#declare({
      name,
      kind: 'output',
      step: this.#named.has(step) ? this.#board.derive([step], (_, bits) => bits) : step,
    });
  }

  constant(value: number | bigint, width: number): Word {
    checkWidth(width);
    return new Wires(this.#board, this.#board.leaf(constantBits(value, width)));
  }

  /** The circuit so far, under a policy. It may be called again with another. */
  build(policy: Policy): Machine {
    const [board, declared] = [this.#board, [...this.#declared.values()]];
    const cutter = (cuts: Cuts, wired = false): Circuit => circuitOf(board, declared, cuts, wired);
    const [circuit, checked] = [cutter(new Map()), policyFromObject(policy)];
    const model = bind(cutCircuit(circuit, checked, cutter), checked);
    return toMachine({ name: this.#name, format: 'code', model, lacksPolicy: false, circuit, cutter });
  }

  #checkName(name: string): void {
    if (typeof name !== 'string' || !NAME.test(name)) misuse('A name is a string with no space, bracket or "*" in it.');
    if (this.#declared.has(name)) misuse(`The name "${name}" is already taken.`);
  }

  #variables(name: string, width: number): Step {
    this.#checkName(name);
    checkWidth(width);
    return this.#board.leaf(range(width).map(() => this.#board.aig.variable()));
  }

  #declare(declaration: Declaration): void {
    this.#declared.set(declaration.name, declaration);
    this.#named.add(declaration.step);
  }
}

function checkWidth(width: number): void {
  checkRange('A width', width, 1, LIMITS.signals);
}

function circuitOf(board: Board, declared: readonly Declaration[], cuts: Cuts, wired: boolean): Circuit {
  const nextOf = (register: Latches): Step =>
    register.nextStep ?? misuse(`The register "${register.name}" has no next value.`);
  const aig = new Aig();
  const cutAt = new Map(declared.map(({ name, step }) => [step, new Set(cuts.get(name))]));
  const isCut = (step: Step, position: number): boolean => cutAt.get(step)?.has(position) ?? false;
  const steps = board.leadingTo(
    declared.flatMap(({ step, register }) => (register ? [step, nextOf(register)] : [step])),
  );
  const bitsOf = replay(steps, aig, isCut);
  const [inputs, latches]: [Input[], Latch[]] = [[], []];
  const signals = declared.map(({ name, kind, step, register, start }): Signal => {
    const isWhollyCut = cutAt.get(step)?.size === step.bits.length;
    const signal: Signal = {
      name,
      kind: isWhollyCut ? 'input' : kind,
      type: { kind: 'word', signed: false },
      bits: bitsOf(step),
    };
    signal.bits.forEach((lit, i) => {
      const bit = { lit, name: nameOfBit(signal, i) };
      if (kind === 'input' || cutAt.get(step)?.has(i)) inputs.push({ ...bit, kind: 'port' });
      else if (register) {
        const first = start?.[i] ?? aig.variable();
        if (!start) inputs.push({ ...bit, lit: first, kind: 'uninitialised' });
        latches.push({ ...bit, next: bitsOf(nextOf(register))[i], start: first, pick: start ? undefined : first });
      }
    });
    return signal;
  });
  const circuit = { gates: aig.gates(), inputs, latches, signals, ...unconstrained(), warnings: [] };
  if (!wired) return circuit;
  const named = declared.map(({ step, register }, i) => ({ step, signal: signals[i], next: register?.nextStep }));
  return { ...circuit, wiring: wiringOf(steps, named, bitsOf, isCut) };
}
