// Goes through all of slang's tree that the netlist is made of. It accepts what is known to be read rightly and refuses
// the rest, and it notes in each variable's declaration what the netlist does not say.
import { lookUp } from '../../../../../base/lists.js';
import { REMEMBERS, type Declaration } from '../../elaborated.js';
import { BLOCK_NUMBER } from '../edits/marks.js';
import type { Region } from '../places.js';
import type { Symbols } from '../symbols.js';
import { addressIn, attributeOf, child, conditionIn, digitsOf, findAll, HAS_X, HAS_Z, listIn } from '../tree.js';
import { nameIn, numberIn, type SlangNode } from '../tree.js';
import { ACCEPTED, constructOf, describe, INERT, mayChangeIn } from './accepted.js';
import { CHECKS, type Fault } from './combinations.js';
import { assignedBy, EffectFinder, targetsOf } from './effects.js';
import { ResetCheck } from './resets.js';
import { faultOfStart } from './starts.js';

/** Why a design is refused. One of the `words` stands at that place in the region. */
export interface Finding {
  region: Region;
  words: string[];
  message: string;
}

/** The operators whose result has no `x` or `z`, whatever their operands have. */
const MATCHING = /^(Wildcard|Case)(Equality|Inequality)$/;
/** The fields that hold no part of what a node does. */
const ASIDE = new Set(['attributes', 'netType', 'delay', 'loopDims', 'conditionExpression', 'caseItemExpressions']);
const UNREAD =
  'This kind of assumption cannot be read. Write it as "assume (…);" in an always block, or put it in the policy. ' +
  'To check the design without its assumptions, pass --ignore-constraints.';

export class Survey {
  readonly findings: Finding[] = [];
  /** The assumptions that are still assumptions, and so would be skipped. */
  readonly assumptions: Finding[] = [];
  /** What matters only if the design depends on it, or if `read_slang` did not survive it. */
  readonly doubts: Finding[] = [];
  /** The constructs that were met. */
  readonly constructs = new Set<string>();
  private readonly effects: EffectFinder;
  private region: Region = { module: '' };
  /** An `x` as a start value is no value at all. */
  private isInitial = false;
  /** Whether the current statement is in a block, or in something that a block calls. */
  private isProcedural = false;
  /** What the current block has assigned with `=` so far, and what it is assigning. */
  private assigned?: Set<Declaration>;
  private assigning: Declaration[] = [];
  /** The digits of all that each subroutine assigns or returns, and those of the current one so far. */
  private readonly results = new Map<SlangNode, number>();
  private given = 0;
  /** The variables behind the ports of instances, those that are connected to black boxes, and so on. */
  private readonly marked = {
    inputs: new Set<Declaration>(),
    outputs: new Set<Declaration>(),
    atUndeclared: new Set<Declaration>(),
    driven: new Set<Declaration>(),
    read: new Set<Declaration>(),
  };

  constructor(
    top: SlangNode,
    private readonly symbols: Symbols,
    private readonly boxes: { named: readonly string[]; undeclared: ReadonlySet<string> },
  ) {
    this.effects = new EffectFinder(symbols);
    this.visit(top);
    const { outputs, atUndeclared, driven, read } = this.marked;
    // A simulator lets a value flow in through such a port.
    for (const output of outputs)
      if (read.has(output) && !driven.has(output))
        output.unreadable = 'is an output that its module reads and does not drive';
    for (const variable of atUndeclared)
      if (!driven.has(variable))
        variable.unreadable = 'has a start value, and so cannot be the output of a black box with no declaration';
  }

  /**
   * Gives the flags for the digits that an expression may have.
   *
   * @param mayChange says whether the expression may change a variable where it stands.
   */
  private visit(node: SlangNode | undefined, mayChange = false): number {
    if (!node || node.isUninstantiated || INERT.has(node.kind) || node.procedureKind === 'Final') return 0;
    if (node.constant !== undefined) return digitsOf(node.constant);
    if (node.kind === 'ImmediateAssertion' || node.kind === 'ConcurrentAssertion') return this.skipAssertion(node);
    if (node.kind?.endsWith('Literal')) return digitsOf(String(node.value));
    if (node.kind === 'ProceduralBlock') return this.visitBlock(node);
    if (node.kind !== undefined) this.admit(node);
    if (assignedBy(node)) return this.visitAssignment(node, mayChange);
    switch (node.kind) {
      case 'NamedValue':
      case 'HierarchicalValue':
        return this.noteRead(addressIn(node.symbol));
      case 'Instance':
        return this.visitInstance(node);
      case 'GenerateBlockArray':
      case 'StatementBlock':
        return this.visitMembers(node);
      case 'ContinuousAssign':
      case 'PrimitiveInstance':
        for (const part of [child(node, 'assignment'), ...listIn(node, 'ports')]) this.visitDriver(part);
        return 0;
      case 'Net':
      case 'Variable':
        return node.lifetime === 'Automatic' ? 0 : this.visitInitializer(node, false);
      case 'VariableDeclaration':
        return this.visitDeclaration(this.symbols.nodes.get(addressIn(node.symbol)));
      case 'Conditional':
      case 'ConditionalOp':
        return this.visitChoice(node);
      case 'Call':
        return this.visitFields(node, mayChange) | this.visitCall(node, mayChange);
      case 'Return':
        return this.give([], this.visitFields(node, mayChange));
      case 'Timed':
        if (child(node, 'timing')?.kind !== 'Delay') this.refuse(['A block waits for an event in its middle', '@']);
        break;
      case 'ElementSelect':
        this.noteIndex(node);
    }
    const flags = this.visitFields(node, mayChange);
    return flags === 0 || node.kind === 'Inside' || MATCHING.test(String(node.op)) ? 0 : flags;
  }

  private admit(node: SlangNode): void {
    const construct = constructOf(node);
    this.constructs.add(construct);
    const fault = CHECKS[node.kind]?.(node, this.symbols);
    if (fault) this.refuse(fault);
    if (ACCEPTED.has(construct)) return;
    const { name, words } = describe(construct);
    const message = `This ${name} is not among the constructs that slang is known to read rightly.`;
    this.findings.push({ region: this.region, words: [node.name, ...words].filter(Boolean), message });
  }

  private visitFields(node: SlangNode, mayChange: boolean): number {
    // A statement starts afresh. An object without a kind only groups the fields of the node around it.
    const isAllowed = node.kind === undefined || node.type !== undefined ? mayChange : true;
    let flags = 0;
    for (const field in node) {
      if (typeof node[field] !== 'object' || ASIDE.has(field)) continue;
      const mayHere = isAllowed && (node.kind === undefined || mayChangeIn(node, field));
      for (const inner of listIn(node, field)) flags |= this.visit(inner, mayHere);
    }
    return flags;
  }

  private visitMembers({ members = [] }: SlangNode): number {
    for (const member of members) this.visit(member);
    return 0;
  }

  private visitInstance({ body, connections = [] }: SlangNode): number {
    const outer = this.region;
    this.region = { module: body?.name ?? '' };
    for (const { kind, direction, internalSymbol } of outer.module === '' ? [] : (body?.members ?? [])) {
      const isNet = kind === 'Port' && this.symbols.nodes.get(addressIn(internalSymbol))?.kind === 'Net';
      if (direction === 'In') this.mark('inputs', [addressIn(internalSymbol)]);
      else if (direction === 'Out' && isNet) this.mark('outputs', [addressIn(internalSymbol)]);
    }
    if (body && !this.boxes.named.includes(body.name)) this.visitMembers(body);
    this.region = outer;
    for (const connection of connections as SlangNode[]) {
      const [port, outside] = [child(connection, 'port'), child(connection, 'expr')];
      // An inout port looks like an assignment, but need not drive.
      const flags = port?.direction === 'InOut' ? this.visit(child(outside, 'left')) : this.visitDriver(outside);
      if (port?.direction === 'InOut') this.mark('driven', targetsOf(child(outside, 'left')));
      this.give([addressIn(port?.internalSymbol)], flags);
      if (this.boxes.undeclared.has(body?.name ?? ''))
        this.mark(
          'atUndeclared',
          targetsOf(outside).filter((address) => this.symbols.hasStartValue(address)),
        );
    }
    return 0;
  }

  /** An assignment outside any block. Nothing within it may change a variable. */
  private visitDriver(node?: SlangNode): number {
    if (node?.kind !== 'Assignment') return this.visit(node);
    this.admit(node);
    return this.assign(node, false);
  }

  private visitBlock(block: SlangNode): number {
    const outer = this.region;
    const number = numberIn(attributeOf(block, BLOCK_NUMBER), 32);
    this.region = { ...outer, block: number === undefined ? undefined : Number(number) };
    this.admit(block);
    const { body, procedureKind } = block;
    [this.isInitial, this.isProcedural] = [procedureKind === 'Initial', true];
    const timing = body?.kind === 'Timed' && !this.isInitial ? child(body, 'timing') : undefined;
    const statement = timing ? child(body, 'stmt') : body;
    this.visit(timing);
    const edges = findAll(timing, ({ edge }) => /Edge$/.test(String(edge)));
    if (edges.length > 1) this.confirmReset(block, edges, statement);
    if (this.isInitial) this.checkStart(block);
    this.assigned = this.isInitial ? undefined : new Set();
    this.visit(statement);
    [this.isInitial, this.isProcedural, this.assigned, this.region] = [false, false, undefined, outer];
    return 0;
  }

  /** For an `initial` block, or a variable that is declared with a start value. */
  private checkStart(node: SlangNode): void {
    const why = faultOfStart(node, this.symbols, this.effects);
    if (!why) return;
    this.forbid([node.addr, ...this.effects.of(node).changes], `gets its start value ${why}`);
    this.doubts.push({ region: this.region, words: [node.name], message: `A variable gets its start value ${why}.` });
  }

  private confirmReset(block: SlangNode, edges: SlangNode[], statement?: SlangNode): void {
    const check = new ResetCheck(this.symbols);
    if (!check.confirms(block, edges, statement))
      this.refuse(['A block has several edges, and does not test each asynchronous reset by itself']);
    this.forbid(check.doubled, 'is declared within what an asynchronous reset does, and keeps its value');
  }

  /** `read_slang` leaves an assertion out, and with it all that its condition and actions would change. */
  private skipAssertion(node: SlangNode): number {
    for (const { assertionKind } of findAll(node, (each) => /^(Assume|Restrict)$/.test(String(each.assertionKind))))
      this.assumptions.push({ region: this.region, words: [String(assertionKind).toLowerCase()], message: UNREAD });
    this.forbid(this.effects.of(node).changes, 'is assigned in an assertion or in the arguments of a call that prints');
    return 0;
  }

  private visitInitializer(variable: SlangNode, mayChange: boolean): number {
    const value = child(variable, 'initializer');
    if (value && variable.kind === 'Net') this.mark('driven', [variable.addr]);
    else if (value && value.constant === undefined && variable.lifetime === 'Static') this.checkStart(variable);
    return this.give([variable.addr], this.visit(value, mayChange) & (variable.lifetime === 'Static' ? HAS_Z : ~0));
  }

  private visitDeclaration(variable?: SlangNode): number {
    return variable?.lifetime === 'Automatic' ? this.visitInitializer(variable, true) : 0;
  }

  private visitAssignment(node: SlangNode, mayChange: boolean): number {
    if (!mayChange) this.refuseChange(targetsOf(assignedBy(node))[0]);
    return this.assign(node, mayChange);
  }

  private assign(node: SlangNode, mayChange: boolean): number {
    const target = assignedBy(node);
    const targets = targetsOf(target);
    const outer = this.assigning;
    this.assigning = this.declarationsOf(targets);
    // A simulator lets the value flow out through the port.
    for (const address of targets.filter((each) => this.marked.inputs.has(this.declarationsOf([each])[0]))) {
      const { name = '' } = this.symbols.nodes.get(address) ?? {};
      this.refuse([`The input "${name}" is driven from within its module`, name]);
    }
    this.mark('driven', targets);
    // The elements of a pattern on the left are assignments of their own.
    const parts = target?.kind === 'SimpleAssignmentPattern' ? listIn(target, 'elements') : undefined;
    if (parts) for (const part of parts) this.assign(part, false);
    else this.visit(target, mayChange && mayChangeIn(node, 'left'));
    const flags = this.visit(child(node, 'right'), mayChange);
    this.give(targets, flags & (this.isInitial ? HAS_Z : ~0));
    if (!node.isNonBlocking) for (const declaration of this.assigning) this.assigned?.add(declaration);
    this.assigning = outer;
    return 0;
  }

  private visitChoice(node: SlangNode): number {
    const isStatement = node.kind === 'Conditional';
    const condition = conditionIn(node);
    if (listIn(node, 'conditions').some(({ pattern }, i) => pattern || i > 0))
      this.refuse(['A condition has a pattern', 'matches', '&&']);
    const sides = (isStatement ? ['ifTrue', 'ifFalse'] : ['left', 'right']).map((side) => child(node, side));
    const known = numberIn(condition?.constant, 1 << 16);
    const taken = known === undefined ? sides : [sides[Number(known === 0n)]];
    this.visit(condition, isStatement);
    // `read_slang` leaves out the dead branch of a statement, but works out both sides of `?:`.
    const flags = (isStatement ? taken : sides).map((side) => this.visit(side) & (taken.includes(side) ? ~0 : 0));
    return flags.reduce((all, each) => all | each);
  }

  private visitCall({ subroutine: reference }: SlangNode, mayChange: boolean): number {
    if (!/^\d/.test(String(reference))) return 0;
    const [subroutine, name] = [this.symbols.nodes.get(addressIn(reference)), nameIn(String(reference))];
    if (subroutine?.kind !== 'Subroutine' || /dpi/i.test(String(subroutine.flags))) {
      this.refuse([`"${name}" is a method of a class, or has no body`, name]);
      return 0;
    }
    const { changes, reads, locals, assumes } = this.effects.ofCall(subroutine);
    if (!mayChange) {
      for (const address of changes) this.refuseChange(address, name);
      if (assumes && this.isProcedural)
        this.refuse([`"${name}" has an assumption, and is called where it may be skipped`, name]);
      this.forbid(locals, REMEMBERS);
    }
    for (const address of reads) this.noteRead(address);
    for (const declaration of this.declarationsOf([...changes])) this.assigned?.add(declaration);
    return lookUp(this.results, subroutine, () => this.visitSubroutine(subroutine));
  }

  private visitSubroutine(subroutine: SlangNode): number {
    const outer = [this.region, this.isProcedural, this.isInitial, this.assigned, this.given] as const;
    this.results.set(subroutine, 0);
    this.region = { module: this.symbols.moduleOf(subroutine) };
    [this.isProcedural, this.isInitial, this.assigned, this.given] = [true, false, undefined, 0];
    this.visitMembers(subroutine);
    this.visit(subroutine.body);
    const flags = this.given;
    [this.region, this.isProcedural, this.isInitial, this.assigned, this.given] = outer;
    return flags;
  }

  /** In the block that has just assigned a variable, the netlist has the value that it was given. */
  private noteRead(address: number): number {
    const declaration = this.symbols.byAddress.get(address);
    if (!declaration || this.assigning.includes(declaration)) return 0;
    this.marked.read.add(declaration);
    if (!this.assigned?.has(declaration)) return 0;
    declaration.readEarly = true;
    return declaration.floats ? HAS_Z : 0;
  }

  /** The address of a memory has no sign in the netlist. */
  private noteIndex(node: SlangNode): void {
    const address = addressIn(child(node, 'value')?.symbol);
    if (!this.symbols.isArray(this.symbols.nodes.get(address))) return;
    const { width = 0, signed = false } = this.symbols.shapeOf(child(node, 'selector')?.type ?? '') ?? {};
    for (const declaration of this.declarationsOf([address])) {
      const known = (declaration.signedIndices ??= new Map()).get(width) ?? signed;
      declaration.signedIndices.set(width, known === signed ? signed : 'mixed');
    }
  }

  private declarationsOf(addresses: readonly number[]): Declaration[] {
    return addresses.map((address) => this.symbols.byAddress.get(address)).filter((found) => found !== undefined);
  }

  private mark(kind: keyof Survey['marked'], addresses: readonly number[]): void {
    for (const declaration of this.declarationsOf(addresses)) this.marked[kind].add(declaration);
  }

  /** Notes an `x` or `z` that is written out. The netlist has an `x` for both, and for much else. */
  private give(addresses: readonly number[], flags: number): number {
    this.given |= flags;
    for (const declaration of flags ? this.declarationsOf(addresses) : []) {
      declaration.givenX ||= Boolean(flags & HAS_X);
      declaration.floats ||= Boolean(flags & HAS_Z);
    }
    return 0;
  }

  /** Makes it an error if the design depends on what these variables hold. */
  private forbid(addresses: Iterable<number>, why: string): void {
    for (const declaration of this.declarationsOf([...addresses])) declaration.unreadable ??= why;
  }

  private refuseChange(address: number, through?: string): void {
    const { name = '' } = this.symbols.nodes.get(address) ?? {};
    const where = this.isProcedural ? 'in an operand that may be skipped or repeated' : 'outside any always block';
    this.refuse([
      `${through ? `A call of "${through}" assigns` : 'An expression assigns'} "${name}" ${where}`,
      through ?? name,
    ]);
  }

  private refuse([what, ...words]: Fault): void {
    this.findings.push({ region: this.region, words, message: `${what}, which slang would not read faithfully.` });
  }
}
