import { basename } from 'node:path';
import { InputError, type Place } from '../../../base/errors.js';
import { FALSE, TRUE, type Lit } from '../../../model/circuit/aig.js';
import { quote } from '../text.js';
import { indicesOf } from './indices.js';
import type { NetName, Netlist, Register } from './netlist.js';
import { constantBits } from './rtlil-parser.js';
import { indexOf, isDeclared, ONE, wireOf, Z, ZERO } from './rtlil.js';
import type { Assignment, Bit, Bits, Module, Properties, Wire } from './rtlil.js';

/** Turns a `src` attribute into a place in the user's files. */
export type Locate = (src: string | undefined) => Place;

/** Such as " at uart.v:12", or nothing if the place is not known. */
export function at({ file, line }: Place): string {
  if (line === undefined) return '';
  return file === undefined ? ` at line ${line}` : ` at ${basename(file)}:${line}`;
}

/** What some bits are used for. `cause` says why an `x` among them is there, if the user did not write it. */
type User = Partial<NetName> & { cause?: string };

/** One instance of a module: where its nets are in the netlist, and what they are called. */
export class Scope {
  /** The wires that the module around this one already has under the same name. */
  readonly unlisted = new Set<Wire>();
  /** The whole index behind each address, by the address's lowest net. */
  readonly indices: ReadonlyMap<Bit, Bits>;
  private readonly base: number;
  /** The nets that an `always` block drives. */
  private readonly assigned = new Set<Bit>();
  private readonly starts = new Map<Wire, Bits>();
  private destinations?: Map<Bit, Bit>;

  constructor(
    readonly netlist: Netlist,
    readonly module: Module,
    /** The path of the instance, such as `core.alu.`. */
    readonly prefix: string,
    readonly locate: Locate,
  ) {
    this.indices = indicesOf(module);
    this.base = netlist.nets(module.netCount);
    netlist.namers.push({
      node: this.base,
      nameOf: (net) => (net < module.netCount && isDeclared(wireOf(module, net)) ? this.describe(net) : undefined),
    });
  }

  placeOf({ attributes }: { attributes: Properties }): Place {
    return this.locate(attributes.get('src'));
  }

  /** The hierarchical name. Yosys's temporaries, such as `$1\count[3:0]`, are named after their variable. */
  nameOf({ name }: { name: string }): string {
    return this.prefix + (name[0] === '\\' ? name.slice(1) : (/\\([^$[]+)/.exec(name)?.[1] ?? 'an expression'));
  }

  /** The wire that a net belongs to. */
  describe(net: Bit): NetName {
    const wire = wireOf(this.module, net);
    return { name: this.nameOf(wire), place: this.placeOf(wire) };
  }

  /** Such as `core.count[3]`. */
  nameOfBit(net: Bit): string {
    const wire = wireOf(this.module, net);
    const name = isDeclared(wire) ? this.nameOf(wire) : this.prefix + wire.name;
    return wire.width === 1 && wire.offset === 0 ? name : `${name}[${indexOf(wire, net - wire.first)}]`;
  }

  litOf(net: Bit): Lit {
    return 2 * (this.base + net);
  }

  /** The literals of some bits. `user` tells what uses them, in case one is an `x` or a `z`. */
  read(bits: Bits, user: (position: number) => User): Lit[] {
    return bits.map((bit, position) => {
      if (bit >= 0) return this.litOf(bit);
      if (bit === ZERO || bit === ONE) return bit === ONE ? TRUE : FALSE;
      const { name, place = {}, cause } = user(position);
      if (bit !== Z && (cause || !this.module.hidesZ)) {
        return this.netlist.undefinedWord(1, (cause ?? (name ? `x in ${name}` : 'x')) + at(place))[0];
      }
      return this.refuse(`${name ? quote(name) : 'A value'} can be z, and tristate logic is not supported.`, place);
    });
  }

  /** The literals that an assignment gives. */
  readAssigned({ target, value }: Assignment, place?: Place): Lit[] {
    return this.read(value, (i) => {
      const wire = wireOf(this.module, target[i]);
      const name = this.nameOf(wire);
      const cause = wire.name.includes('$mem2reg_rd$') ? `out-of-range read of ${name}` : undefined;
      return { name, place: place ?? this.placeOf(wire), cause };
    });
  }

  /** The start value that the source gives a net. */
  startOf(net: Bit): Lit | undefined {
    const wire = wireOf(this.module, net);
    const written = wire.attributes.get('init');
    if (written === undefined) return undefined;
    if (!this.starts.has(wire)) this.starts.set(wire, constantBits(written));
    const bit = this.starts.get(wire)?.[net - wire.first];
    return bit === ONE ? TRUE : bit === ZERO ? FALSE : undefined;
  }

  isDriven(net: Bit): boolean {
    return this.netlist.driverOf(this.base + net) !== undefined;
  }

  drive(net: Bit, value: Lit): void {
    if (net < 0) throw new InputError('model', 'An output drives a constant.', this.placeOf(this.module));
    if (this.isDriven(net)) throw this.conflict(net);
    this.netlist.drivers[this.base + net] = value;
  }

  /** Drives a net from an `always` block. Blocks often share a loop counter, which is harmless while nothing reads it. */
  assign(net: Bit, value: Lit): void {
    if (!this.assigned.has(net)) this.drive(net, value);
    else
      this.netlist.drivers[this.base + net] = this.netlist.leaf({ kind: 'refused', error: () => this.conflict(net) });
    this.assigned.add(net);
  }

  /** Makes a net a register that has no start value and never changes. */
  hold(net: Bit): void {
    const shown = isDeclared(wireOf(this.module, net)) ? net : (this.destinationOf(net) ?? net);
    const register: Register = { kind: 'register', name: this.nameOfBit(shown), next: FALSE };
    register.next = this.netlist.leaf(register);
    this.netlist.registers.set(this.base + shown, register.next);
    this.drive(net, register.next);
  }

  /** The net that a net is assigned to outside any `always` block, if there is one. */
  destinationOf(net: Bit): Bit | undefined {
    this.destinations ??= new Map(
      this.module.connections.flatMap(({ target, value }) => value.map((bit, i) => [bit, target[i]] as const)),
    );
    return this.destinations.get(net);
  }

  private refuse(message: string, place: Place): Lit {
    return this.netlist.leaf({ kind: 'refused', error: () => new InputError('unsupported', message, place) });
  }

  private conflict(net: Bit): InputError {
    const { name, place } = this.describe(net);
    return new InputError('unsupported', `${quote(name)} has more than one driver, as on a tristate bus.`, place);
  }
}
