// Circuits built in code and written as binary AIGER, which both nondeduce and ABC read.
import { range } from '../src/base/lists.js';
import { writeAiger } from '../src/frontend/formats/aiger/write.js';
import { Aig, FALSE, type Lit } from '../src/model/circuit/aig.js';

/** Least significant bit first. */
export type Word = Lit[];

interface Named {
  name: string;
  lit: Lit;
}

/** A circuit whose registers all start at zero. */
export class Netlist {
  readonly aig = new Aig();
  private readonly inputs: Named[] = [];
  private readonly latches: Named[] = [];
  private readonly outputs: Named[] = [];
  private readonly next = new Map<Lit, Lit>();

  input(name: string, width = 1): Word {
    return this.declare(this.inputs, name, this.variables(width));
  }

  register(name: string, width = 1): Word {
    return this.declare(this.latches, name, this.variables(width));
  }

  output(name: string, value: Word): void {
    this.declare(this.outputs, name, value);
  }

  drive(register: Word, value: Word): void {
    register.forEach((lit, bit) => this.next.set(lit, value[bit] ?? FALSE));
  }

  /** An output that shows a value one cycle late. */
  delayed(name: string, value: Word): void {
    const register = this.register(`${name}_register`, value.length);
    this.drive(register, value);
    this.output(name, register);
  }

  xor(a: Word, b: Word): Word {
    return a.map((lit, bit) => this.aig.xor(lit, b[bit]));
  }

  /** One bit wider than `a`. Missing bits of `b` are zero. */
  add(a: Word, b: Word): Word {
    let carry = FALSE;
    const sum = a.map((lit, bit) => {
      const differ = this.aig.xor(lit, b[bit] ?? FALSE);
      const digit = this.aig.xor(differ, carry);
      carry = this.aig.ite(differ, carry, lit);
      return digit;
    });
    return [...sum, carry];
  }

  is(word: Word, value: number): Lit {
    return this.aig.all(word.map((lit, bit) => lit ^ ((~value >> bit) & 1)));
  }

  /** The word of the first case whose condition is true, else `otherwise`. Missing bits are zero. */
  choose(cases: [Lit, Word][], otherwise: Word): Word {
    return cases.reduceRight(
      (rest, [condition, word]) =>
        range(Math.max(word.length, rest.length)).map((bit) =>
          this.aig.ite(condition, word[bit] ?? FALSE, rest[bit] ?? FALSE),
        ),
      otherwise,
    );
  }

  toAiger(): Buffer {
    const { aig, inputs, outputs } = this;
    const latches = this.latches.map((latch) => ({
      ...latch,
      next: this.next.get(latch.lit) ?? latch.lit,
      initial: false,
    }));
    return writeAiger({ gates: aig.gates(), inputs, latches, outputs });
  }

  private variables(width: number): Word {
    return range(width).map(() => this.aig.variable());
  }

  private declare(list: Named[], name: string, word: Word): Word {
    word.forEach((lit, bit) => list.push({ name: `${name}[${bit}]`, lit }));
    return word;
  }
}
