import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { addressSpaceLeft, NO_ADDRESS_SPACE } from '../../base/address-space.js';
import { type Budget, LimitReached, MIB } from '../../base/budget.js';

/** The address of a CUDD node. Its lowest bit negates it. */
export type Pointer = number & { readonly brand: 'pointer' };

/** What native/ exports. */
export interface Cudd {
  memory: WebAssembly.Memory;
  _initialize(): void;
  scratch(): number;
  open(mebibytes: number): number;
  close(): number;
  liveNodes(): number;
  level(variable: number): number;
  addVariables(count: number, beside: number): number;
  reorderFrom(threshold: number): void;
  ref(f: Pointer): Pointer;
  deref(f: Pointer): void;
  one(): Pointer;
  variable(variable: number): Pointer;
  top(f: Pointer): number;
  high(f: Pointer): Pointer;
  low(f: Pointer): Pointer;
  and(f: Pointer, g: Pointer): Pointer;
  xor(f: Pointer, g: Pointer): Pointer;
  ite(f: Pointer, g: Pointer, h: Pointer): Pointer;
  exists(f: Pointer, cube: Pointer): Pointer;
  andExists(f: Pointer, g: Pointer, cube: Pointer): Pointer;
  cofactor(f: Pointer, cube: Pointer): Pointer;
  restrict(f: Pointer, care: Pointer): Pointer;
  implies(f: Pointer, g: Pointer): number;
  size(f: Pointer): number;
  compose(f: Pointer, count: number): Pointer;
  rename(f: Pointer, count: number): Pointer;
  cube(count: number): Pointer;
  support(f: Pointer): number;
  numberBlocks(signature: Pointer, boundary: number, first: number, width: number): Pointer;
  blockCount(): number;
}

export const negated = (f: Pointer): Pointer => (f ^ 1) as Pointer;

const PAGE = 2 ** 16;
const ADDRESS_SPACE = 4096 * MIB;

let compiled: WebAssembly.Module | undefined;

/** One WebAssembly instance of CUDD, which serves one manager at a time. */
export class Instance {
  readonly cudd: Cudd;
  private readonly startBytes: number;

  /** @param budget is replaced when the instance is used again. */
  constructor(public budget: Budget) {
    compiled ??= new WebAssembly.Module(readFileSync(createRequire(import.meta.url).resolve('#cudd')));
    const imports: Record<string, WebAssembly.ModuleImports> = {};
    // The C library's own imports are reached only when CUDD prints or exits, which is a fault.
    for (const { module, name } of WebAssembly.Module.imports(compiled)) {
      (imports[module] ??= {})[name] = (): never => {
        throw new Error(`CUDD failed (it called ${name})`);
      };
    }
    imports.host = { poll: (nodes: number) => this.poll(nodes), grow: (bytes: number) => this.grow(bytes) };
    try {
      this.cudd = new WebAssembly.Instance(compiled, imports).exports as unknown as Cudd;
    } catch (error) {
      throw addressSpaceLeft() < Infinity ? new LimitReached('memory', NO_ADDRESS_SPACE) : error;
    }
    this.cudd._initialize();
    this.startBytes = this.cudd.memory.buffer.byteLength;
  }

  /** The memory added since the start. The rest is mostly stack, which is never touched. */
  get bytes(): number {
    return this.cudd.memory.buffer.byteLength - this.startBytes;
  }

  /** The first `length` entries of the buffer for lists. The view lasts until the next call into CUDD. */
  scratch(length: number): Int32Array {
    return new Int32Array(this.cudd.memory.buffer, this.cudd.scratch(), length);
  }

  private poll(nodes: number): void {
    this.budget.hold(nodes);
    this.budget.poll();
  }

  private grow(wanted: number): void {
    const size = this.cudd.memory.buffer.byteLength;
    if (wanted > ADDRESS_SPACE) throw new LimitReached('capacity', 'one BDD manager can address only 4 GiB');
    const needed = wanted - size;
    // Growing is slow, so take more than is needed while the budget has room.
    const extra = Math.min(this.budget.reserve(needed) / 2, this.bytes / 2 + 2 * MIB, ADDRESS_SPACE - wanted);
    const pages = Math.ceil((needed + extra) / PAGE);
    try {
      this.cudd.memory.grow(pages);
    } catch {
      throw new LimitReached('memory');
    }
    this.budget.bddBytes += pages * PAGE;
  }
}
