import { range } from '../base/lists.js';
import { LIMITS } from '../frontend/formats/limits.js';
import { policyFromObject } from '../frontend/policy/read.js';
import { Aig, type Lit } from '../model/circuit/aig.js';
import type { Circuit, Input, InputKind, Latch } from '../model/circuit/circuit.js';
import type { Policy } from '../model/policy.js';
import { nameOfBit, type Signal, type SignalKind } from '../model/circuit/signal.js';
import { bind } from '../frontend/policy/bind.js';
import { toMachine, type Machine } from './machine.js';
import { bitsOf, checkRange, constantBits, Latches, misuse, Wires } from './wires.js';
import type { Register, Word } from './word.js';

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
  readonly #aig = new Aig();
  readonly #signals = new Map<string, Signal>();
  readonly #inputs: Input[] = [];
  readonly #registers: { signal: Signal; word: Latches; start: Lit[]; free: boolean }[] = [];

  constructor(name = 'circuit') {
    this.#name = String(name);
  }

  /** A value that is chosen afresh in each cycle. The policy says by whom. */
  input(name: string, width = 1): Word {
    const signal = this.#declare(name, 'input', this.#variables(name, width));
    this.#addInputs(signal, signal.bits, 'port');
    return new Wires(this.#aig, signal.bits);
  }

  /** State. If it has no `start` value, the policy must say who picks one. */
  register(name: string, width = 1, start?: number | bigint): Register {
    checkWidth(width);
    const fixed = start === undefined ? undefined : constantBits(start, width);
    const signal = this.#declare(name, 'register', this.#variables(name, width));
    const startBits = fixed ?? signal.bits.map(() => this.#aig.variable());
    if (!fixed) this.#addInputs(signal, startBits, 'uninitialised');
    const word = new Latches(this.#aig, signal.bits, name);
    this.#registers.push({ signal, word, start: startBits, free: !fixed });
    return word;
  }

  /** Names a value, so that a policy can observe it. */
  output(name: string, value: Word): void {
    this.#checkName(name);
    this.#declare(name, 'output', [...bitsOf(value, this.#aig)]);
  }

  constant(value: number | bigint, width: number): Word {
    checkWidth(width);
    return new Wires(this.#aig, constantBits(value, width));
  }

  /** The circuit so far, under a policy. It may be called again with another. */
  build(policy: Policy): Machine {
    const circuit: Circuit = {
      gates: this.#aig.gates(),
      inputs: [...this.#inputs],
      latches: this.#latches(),
      signals: [...this.#signals.values()],
      start: { constraints: [], faults: [] },
      step: { constraints: [], faults: [] },
      warnings: [],
    };
    const model = bind(circuit, policyFromObject(policy));
    return toMachine({ name: this.#name, format: 'code', model, lacksPolicy: false });
  }

  #latches(): Latch[] {
    return this.#registers.flatMap(({ signal, word, start, free }) => {
      const next = word.nextBits ?? misuse(`The register "${signal.name}" has no next value.`);
      return signal.bits.map((lit, i) => ({
        lit,
        name: nameOfBit(signal, i),
        next: next[i],
        start: start[i],
        pick: free ? start[i] : undefined,
      }));
    });
  }

  #checkName(name: string): void {
    if (typeof name !== 'string' || !NAME.test(name)) misuse('A name is a string with no space, bracket or "*" in it.');
    if (this.#signals.has(name)) misuse(`The name "${name}" is already taken.`);
  }

  /** Checks first, since every variable of the graph must end up as an input or a latch. */
  #variables(name: string, width: number): Lit[] {
    this.#checkName(name);
    checkWidth(width);
    return range(width).map(() => this.#aig.variable());
  }

  #declare(name: string, kind: SignalKind, bits: Lit[]): Signal {
    const signal: Signal = { name, kind, type: { kind: 'word', signed: false }, bits };
    this.#signals.set(name, signal);
    return signal;
  }

  #addInputs(signal: Signal, lits: Lit[], kind: InputKind): void {
    lits.forEach((lit, i) => this.#inputs.push({ lit, name: nameOfBit(signal, i), kind }));
  }
}

function checkWidth(width: number): void {
  checkRange('A width', width, 1, LIMITS.signals);
}
