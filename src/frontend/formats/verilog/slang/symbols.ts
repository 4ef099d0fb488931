// The variables, nets and constants of slang's syntax tree, by the names that they have in the netlist.
import { lookUp } from '../../../../base/lists.js';
import type { Constant } from '../../../../model/circuit/circuit.js';
import type { Declaration, Shape } from '../elaborated.js';
import { ADDED, EMPTIED, RESET_COPY } from './edits/marks.js';
import type { Places } from './places.js';
import { addressIn, child, findAll, numberIn, type SlangNode } from './tree.js';
import { parseType } from './types.js';

type LazyShape = () => Shape | undefined;

interface Context {
  /** Such as `core.lane[2].`, or `pkg::`. */
  prefix: string;
  module: string;
  /** A use of a type parameter has an address that the tree does not list, so these go by `module.name`. */
  typeParameters: ReadonlyMap<string, LazyShape>;
  local?: boolean;
}

export class Symbols {
  readonly declarations = new Map<string, Declaration>();
  /** Every symbol, by its address. */
  readonly nodes = new Map<number, SlangNode>();
  readonly byAddress = new Map<number, Declaration>();
  /** The nets that are used without a declaration, as a mistyped name is. */
  readonly implicit: { name: string; src?: string }[] = [];
  private readonly types = new Map<number, LazyShape>();
  private readonly homes = new Map<SlangNode, string>();
  private readonly madeOfBits = new Map<string, boolean>();
  private readonly shapes = new Map<string, Shape | undefined>();
  /** Types may be used before the tree lists them, so what needs them waits until all are known. */
  private readonly pending: (() => void)[] = [];
  private readonly values: (Constant & { bare: string })[] = [];

  constructor(
    root: SlangNode,
    private readonly places: Places,
  ) {
    this.addMembers(root, { prefix: '', module: '', typeParameters: new Map() });
    for (const finish of this.pending) finish();
  }

  shapeOf(text: string, typeParameters?: Context['typeParameters']): Shape | undefined {
    const find = (address: number, name: string): Shape | undefined =>
      (this.types.get(address) ?? typeParameters?.get(name.replace(/\..*\./, '.')))?.();
    if (!this.shapes.has(text)) {
      // A type parameter that a recursive module passes on would otherwise be looked up for ever.
      this.shapes.set(text, undefined);
      this.shapes.set(text, parseType(text, find));
    }
    return this.shapes.get(text);
  }

  /** Whether a type has no part that the netlist would take for bits and that is none. */
  isBits(type: string): boolean {
    return lookUp(this.madeOfBits, type, () => {
      const aliases = [...type.matchAll(/(?<![\w\]])(\d+) /g)].map(
        ([, address]) => this.nodes.get(Number(address))?.target,
      );
      const isOwnBits = !/(^|[{;])((short)?real(time)?\b|union(?! packed)|union[ \w]* tagged)/.test(type);
      return isOwnBits && aliases.every((target) => typeof target !== 'string' || this.isBits(target));
    });
  }

  /** Whether a variable is an unpacked array, which the netlist may have as a memory. */
  isArray(variable?: SlangNode): boolean {
    const shape = variable && this.byAddress.get(variable.addr)?.shape;
    return shape?.kind === 'array' && !shape.packed;
  }

  /** Whether a variable is given a start value where it is declared, or may have one by its type. */
  hasStartValue(address: number): boolean {
    const { kind, initializer, type = '' }: Partial<SlangNode> = this.nodes.get(address) ?? {};
    const resolved = /^\d/.test(type) ? String(this.nodes.get(addressIn(type))?.target) : type;
    return kind === 'Variable' && (initializer !== undefined || !/\b(logic|reg|integer)\b/.test(resolved));
  }

  /** The name of the module or package that declares a subroutine. */
  moduleOf(subroutine: SlangNode): string {
    return this.homes.get(subroutine) ?? '';
  }

  /** Each has its full name. It has its bare name too, unless that has several values. */
  constants(): Constant[] {
    const all = new Map(this.values.map(({ name, value, width }) => [name, { name, value, width }]));
    const byBareName = new Map<string, Constant[]>();
    for (const constant of this.values) lookUp(byBareName, constant.bare, () => []).push(constant);
    for (const [name, [{ value, width }, ...others]] of byBareName) {
      const isClear = !all.has(name) && !this.declarations.has(name) && others.every((other) => other.value === value);
      if (isClear) all.set(name, { name, value, width });
    }
    return [...all.values()];
  }

  private addConstant({ name, value }: SlangNode, type: unknown, { prefix, typeParameters, local }: Context): void {
    this.pending.push(() => {
      const width = this.shapeOf(String(type), typeParameters)?.width;
      const number = width && !local ? numberIn(value, width) : undefined;
      if (width && number !== undefined) this.values.push({ name: prefix + name, bare: name, value: number, width });
    });
  }

  private addEnumeration({ addr, members = [], baseType }: SlangNode, context: Context): void {
    for (const member of members) this.addConstant(member, baseType, context);
    this.types.set(addr, () => {
      const base = this.shapeOf(String(baseType), context.typeParameters);
      if (!base) return undefined;
      const labels = Object.fromEntries(members.map(({ name, value }) => [String(numberIn(value, base.width)), name]));
      return { kind: 'enum', base, labels, width: base.width, signed: base.signed };
    });
  }

  private addVariable({ kind, name, addr, type, isImplicit }: SlangNode, context: Context): void {
    const holds = kind === 'Variable' && /^reg\b/.test(type);
    const declaration: Declaration = {
      holds,
      local: context.local || name.startsWith(ADDED),
      src: this.places.mention(context.module, name),
    };
    this.byAddress.set(addr, declaration);
    if (isImplicit) this.implicit.push({ name, src: declaration.src });
    this.declarations.set(context.prefix + name, declaration);
    this.pending.push(() => (declaration.shape = this.shapeOf(type, context.typeParameters)));
  }

  private addInstance(node: SlangNode, name: string, context: Context): void {
    const { kind, members = [], body } = node;
    if (kind === 'InstanceArray') {
      const first = Math.min(...(String(node.range).match(/-?\d+/g) ?? []).map(Number));
      return members.forEach((element, i) => this.addInstance(element, `${name}[${first + i}]`, context));
    }
    if (!body) return;
    // The top module's name is no part of any path.
    const prefix = context.module === '' ? '' : `${context.prefix}${name}.`;
    this.addMembers(body, { prefix, module: body.name, typeParameters: context.typeParameters });
    const ports = new Map<string, Declaration>();
    const isEmptied = body.members?.some((member) => member.name === EMPTIED);
    for (const port of body.members?.filter((member) => member.kind === 'Port') ?? []) {
      const declaration = this.byAddress.get(addressIn(port.internalSymbol)) ?? {};
      ports.set(`\\${port.name}`, Object.assign(declaration, { position: ports.size }));
      if (isEmptied && port.direction === 'Out') declaration.isBoxOutput = true;
    }
    if (prefix !== '') this.declarations.set(prefix.slice(0, -1), { ports });
  }

  /** To assign or read a port of a modport is to do so with the variable behind it. */
  private addModport({ members = [] }: SlangNode): void {
    for (const port of members) {
      const [variable] = findAll(child(port, 'explicitConnection'), ({ symbol }) => symbol !== undefined);
      const declaration = this.byAddress.get(addressIn(port.internalSymbol ?? variable?.symbol));
      if (declaration) this.byAddress.set(port.addr, declaration);
    }
  }

  private addMembers({ members = [] }: SlangNode, outer: Context): void {
    const context = { ...outer };
    const inner = (name: string, local = context.local): Context => ({
      ...context,
      prefix: `${context.prefix}${name}.`,
      local,
    });
    for (const node of members) {
      const { kind, name } = node;
      const { typeParameters } = context;
      this.nodes.set(node.addr, node);
      if (kind === 'Subroutine') this.homes.set(node, context.module);
      const shapeIn =
        (field: string): LazyShape =>
        () =>
          this.shapeOf(String(node[field]), typeParameters);
      if (kind === 'Variable' || kind === 'Net' || kind === 'FormalArgument') this.addVariable(node, context);
      else if (kind === 'Parameter') this.addConstant(node, node.type, context);
      else if (kind === 'EnumType') this.addEnumeration(node, context);
      else if (kind === 'TypeAlias') this.types.set(node.addr, shapeIn('target'));
      else if (kind === 'TypeParameter')
        context.typeParameters = new Map(typeParameters).set(`${context.module}.${name}`, shapeIn('type'));
      else if (kind === 'CompilationUnit') this.addMembers(node, context);
      else if (kind === 'Package') this.addMembers(node, { ...context, prefix: `${name}::`, module: name });
      else if (kind === 'Instance' || kind === 'InstanceArray') this.addInstance(node, name, context);
      else if (kind === 'Subroutine') this.addMembers(node, inner(name, true));
      else if (kind === 'Modport') this.pending.push(() => this.addModport(node));
      else if (kind === 'ClockingBlock') this.addMembers(node, inner(name));
      else if (kind === 'StatementBlock')
        this.addMembers(node, inner(name, context.local || name.startsWith(RESET_COPY)));
      else if (kind === 'GenerateBlock' && !node.isUninstantiated) this.addMembers(node, inner(name));
      else if (kind === 'GenerateBlockArray') {
        for (const block of node.members?.filter((member) => member.kind === 'GenerateBlock') ?? []) {
          const index = BigInt.asIntN(32, numberIn(block.members?.[0]?.value, 32) ?? 0n);
          if (!block.isUninstantiated) this.addMembers(block, inner(`${name}[${index}]`));
        }
      }
    }
  }
}
