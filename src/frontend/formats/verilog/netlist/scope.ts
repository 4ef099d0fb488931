import { InputError, type Place } from '../../../../base/errors.js';
import { lookUp } from '../../../../base/lists.js';
import { FALSE, nodeOf, TRUE, type Lit } from '../../../../model/circuit/aig.js';
import { quote } from '../../text.js';
import { at, type Locate } from '../elaborated.js';
import type { Clocking, NetName, Netlist, NetOwner, Register } from './netlist.js';
import { constantBits, unquote } from './rtlil-parser.js';
import { isDeclared, ONE, STARTS_AS, wireOf, Z, ZERO } from './rtlil.js';
import type { Assignment, Bit, Bits, Module, Properties, Wire } from './rtlil.js';
import { nameOfBitIn, shapeOf } from './signals.js';

/** What some bits are used for. `cause` says why an `x` among them is there, if the user did not write it. */
type User = Partial<NetName> & { cause?: string };

/** One instance of a module: where its nets are in the netlist, and what they are called. */
export class Scope implements NetOwner {
  /** The wires that the module around this one already has under the same name. */
  readonly unlisted = new Set<Wire>();
  readonly base: number;
  private readonly starts = new Map<Wire, Bits>();
  private destinations?: Map<Bit, Bit>;

  constructor(
    readonly netlist: Netlist,
    readonly module: Module,
    /** The path of the instance, such as `core.alu.`. */
    readonly prefix: string,
    readonly locate: Locate,
  ) {
    this.base = netlist.nets(module.netCount);
    netlist.owners.push(this);
  }

  declared(net: Bit): ReturnType<NetOwner['declared']> {
    if (net >= this.module.netCount || !isDeclared(wireOf(this.module, net))) return undefined;
    return { name: this.nameOfBit(net), place: this.describe(net).place, start: this.startOf(net) };
  }

  placeOf({ attributes }: { attributes: Properties }): Place {
    return this.locate(attributes.get('src'));
  }

  /** The hierarchical name. Temporaries, such as `$1\count[3:0]` or `$count$7`, are named after their variable. */
  nameOf({ name }: { name: string }): string {
    if (name[0] === '\\') return this.prefix + name.slice(1);
    const variable = /\\([^$[]+)/.exec(name) ?? /^\$([A-Za-z_][^$:]*?)(\[[\d:]+\])?\$\d+$/.exec(name);
    return this.prefix + (variable?.[1] ?? 'an expression');
  }

  /** The wire that a net belongs to. */
  describe(net: Bit): NetName {
    const wire = wireOf(this.module, net);
    return { name: this.nameOf(wire), place: this.placeOf(wire) };
  }

  /** Such as `core.count[3]`. */
  nameOfBit(net: Bit): string {
    const wire = wireOf(this.module, net);
    const name = isDeclared(wire) || wire.declaration?.local ? this.nameOf(wire) : this.prefix + wire.name;
    return nameOfBitIn(name, shapeOf(wire), net - wire.first);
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
      return this.floating(name, place);
    });
  }

  floating(name: string | undefined, place: Place): Lit {
    const message = `${name ? quote(name) : 'A value'} can be z, and tristate logic is not supported.`;
    return this.netlist.refuse(() => ({ message, place }));
  }

  /** Notes that something waits for a rising or falling edge of a net. */
  clocking(net: Bit, rising: boolean, place: Place): Clocking {
    const [lit] = this.read([net], () => ({ place }));
    const name = net >= 0 ? this.describe(net).name : 'a constant';
    const clocking = { lit: lit ^ Number(!rising), ticks: 2 * this.netlist.nets(1), name, place };
    this.netlist.clockings.push(clocking);
    return clocking;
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
    const bit = lookUp(this.starts, wire, () => constantBits(written))[net - wire.first];
    return bit === ONE ? TRUE : bit === ZERO ? FALSE : undefined;
  }

  /** The name of a net that stores a value, and how it starts. */
  storageOf(net: Bit): Pick<Register, 'name' | 'start' | 'startsAs'> {
    const other = wireOf(this.module, net).attributes.get(STARTS_AS);
    return { name: this.nameOfBit(net), start: this.startOf(net), startsAs: other && this.prefix + unquote(other) };
  }

  /** Whether `value` is what the variable behind a temporary held before its block ran, and that is no register. */
  isOwnValue(temporary: Bit, value: Lit): boolean {
    const net = nodeOf(value) - this.base;
    if (net < 0 || net >= this.module.netCount || this.module.clocked?.has(net)) return false;
    const { name } = wireOf(this.module, net);
    const variable = wireOf(this.module, temporary).name.replace(/^\$(\d+\\)?/, '');
    return name[0] === '\\' && variable.startsWith(name.slice(1)) && /[$.[]/.test(variable[name.length - 1]);
  }

  isDriven(net: Bit): boolean {
    return this.netlist.driverOf(this.base + net) !== undefined;
  }

  /** Another driver is an error only if the net is read: blocks often share a loop counter or a function. */
  drive(net: Bit, value: Lit): void {
    if (net < 0) throw new InputError('model', 'An output drives a constant.', this.placeOf(this.module));
    if (!this.isDriven(net)) this.netlist.drivers[this.base + net] = value;
    else if (this.netlist.driverOf(this.base + net) !== value)
      this.refuse(net, 'has more than one driver, as on a tristate bus');
  }

  /** Makes a net an error to read. `why` follows its name in the message. */
  refuse(net: Bit, why: string): void {
    const refused = this.netlist.refuse(() => {
      const { name, place } = this.describe(net);
      return { message: `${quote(name)} ${why}.`, place };
    });
    this.netlist.redrive(this.base + net, refused);
  }

  /** Makes a net a register that has no start value and never changes. */
  hold(net: Bit): void {
    const shown = isDeclared(wireOf(this.module, net)) ? net : (this.destinationOf(net) ?? net);
    const register: Register = { kind: 'register', name: this.nameOfBit(shown), next: FALSE, clockings: [] };
    register.next = this.netlist.leaf(register);
    this.netlist.registers.set(this.base + shown, register.next);
    this.drive(net, register.next);
  }

  /** The net that a net is assigned to outside any `always` block, if there is one. */
  destinationOf(net: Bit): Bit | undefined {
    if (!this.destinations) {
      const destinations = (this.destinations = new Map<Bit, Bit>());
      for (const { target, value } of this.module.connections)
        value.forEach((bit, i) => destinations.set(bit, target[i]));
    }
    return this.destinations.get(net);
  }
}
