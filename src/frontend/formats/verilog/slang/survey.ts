// Looks through slang's syntax tree for what `read_slang` leaves out of the netlist, or drops without an error.
import type { Declaration } from '../elaborated.js';
import type { Symbols } from './symbols.js';
import { addressIn, child, childrenOf, nameIn, numberIn, type SlangNode } from './tree.js';

/** Something that the netlist would get wrong. `word` helps to find it in the source of `module`. */
export interface Finding {
  module: string;
  word: string;
  message: string;
}

/** Flags for the digits that a value may have. */
const [HAS_X, HAS_Z] = [1, 2];
const SELECTS = new Set(['ElementSelect', 'RangeSelect', 'MemberAccess']);
const MATCHING = /^(Wildcard|Case)(Equality|Inequality)$/;
const SIGN_MATTERS = /^((Less|Greater)Than(Equal)?|Divide|Mod|ArithmeticShiftRight)$/;
const UNREAD =
  'This kind of assumption cannot be read. Write it as "assume (…);" in an always block, or put it in the policy. ' +
  'To check the design without its assumptions, pass --ignore-constraints.';

function digitsOf(constant: string): number {
  const digits = /'s?[bodh]([\da-fxz]+)/i.exec(constant)?.[1] ?? '';
  return (/x/i.test(digits) ? HAS_X : 0) | (/z/i.test(digits) ? HAS_Z : 0);
}

/** References to the variables that an assignment to an expression changes. */
function targetsOf(node: SlangNode | undefined): string[] {
  if (!node) return [];
  if (SELECTS.has(node.kind)) return targetsOf(child(node, 'value'));
  return typeof node.symbol === 'string' ? [node.symbol] : childrenOf(node).flatMap(targetsOf);
}

function findAll(
  node: SlangNode | undefined,
  wanted: (node: SlangNode) => boolean,
  found: SlangNode[] = [],
): SlangNode[] {
  if (node && wanted(node)) found.push(node);
  for (const inner of node ? childrenOf(node) : []) findAll(inner, wanted, found);
  return found;
}

const changesVariable = ({ kind, op }: SlangNode): boolean =>
  kind === 'Assignment' || (kind === 'UnaryOp' && /crement$/.test(String(op)));

/** What a statement assigns with `<=`. Loop counters and temporaries are assigned with `=`. */
const registersIn = (statement?: SlangNode): string[] =>
  findAll(statement, ({ isNonBlocking }) => isNonBlocking === true).flatMap((each) => targetsOf(child(each, 'left')));

export class Survey {
  readonly findings: Finding[] = [];
  /** The assumptions that are still assumptions, and so would be skipped. */
  readonly assumptions: Finding[] = [];
  private module = '';
  /** An `x` as a start value is no value at all. */
  private isInitial = false;
  /** What the current block has assigned with `=` so far, and what it is assigning. */
  private assigned?: Set<Declaration>;
  private assigning: Declaration[] = [];
  /** The addresses of the nets behind the input ports of instances. */
  private readonly inputs = new Set<number>();

  constructor(
    root: SlangNode,
    private readonly symbols: Symbols,
    private readonly blackBoxes: readonly string[],
  ) {
    this.visit(root);
  }

  /** Gives the flags of an expression. */
  private visit(node: SlangNode | undefined): number {
    if (!node || node.isUninstantiated) return 0;
    if (node.constant !== undefined) {
      for (const operation of findAll(node, ({ op }) => SIGN_MATTERS.test(String(op)))) this.checkFolding(operation);
      return digitsOf(node.constant);
    }
    switch (node.kind) {
      case 'IntegerLiteral':
      case 'UnbasedUnsizedIntegerLiteral':
        return digitsOf(String(node.value));
      case 'NamedValue':
        return this.noteRead(node);
      case 'Instance':
        return this.visitInstance(node);
      case 'ProceduralBlock':
        return this.visitBlock(node);
      case 'Assignment':
        return this.visitAssignment(node);
      case 'Net':
      case 'Variable':
        return this.give([node.addr], this.visit(child(node, 'initializer')) & (node.kind === 'Net' ? ~0 : HAS_Z));
      case 'ImmediateAssertion':
      case 'ConcurrentAssertion':
        if (/^(Assume|Restrict)$/.test(String(node.assertionKind)))
          this.assumptions.push({
            module: this.module,
            word: String(node.assertionKind).toLowerCase(),
            message: UNREAD,
          });
        return 0;
      case 'Conditional':
      case 'ConditionalOp':
        return this.visitChoice(node);
      case 'Timed':
        if (child(node, 'timing')?.kind !== 'Delay') this.refuse('@', 'A block waits for an event in its middle');
        break;
      case 'Wait':
        this.refuse('wait', 'A block waits in its middle');
        break;
      case 'Case':
        if (/^Wildcard/.test(String(node.condition))) this.checkWildcards(node);
        break;
      case 'FormalArgument':
        if (node.direction === 'Ref' && !String(node.flags).includes('const'))
          this.refuse(node.name, `"${node.name}" is passed by reference`);
        break;
      case 'ElementSelect':
        this.noteIndex(node);
        break;
      case 'BinaryOp':
        if (/^Logical(And|Or)$/.test(String(node.op))) this.refuseEffects(child(node, 'right'));
    }
    const flags = childrenOf(node).reduce((all, inner) => all | this.visit(inner), 0);
    return node.kind === 'Inside' || MATCHING.test(String(node.op)) ? 0 : flags;
  }

  private visitInstance({ body, connections }: SlangNode): number {
    const outer = this.module;
    this.module = body?.name ?? '';
    for (const { kind, direction, internalSymbol } of outer === '' ? [] : (body?.members ?? []))
      if (kind === 'Port' && direction === 'In') this.inputs.add(addressIn(internalSymbol));
    if (!this.blackBoxes.includes(this.module)) this.visit(body);
    this.module = outer;
    for (const connection of (connections ?? []) as SlangNode[]) {
      const [port, outside] = [child(connection, 'port'), child(connection, 'expr')];
      // An inout port looks like an assignment, but need not drive.
      this.give([port?.internalSymbol], this.visit(port?.direction === 'InOut' ? child(outside, 'left') : outside));
    }
    return 0;
  }

  private visitBlock({ body, procedureKind }: SlangNode): number {
    if (procedureKind === 'Final') return 0;
    this.isInitial = procedureKind === 'Initial';
    const timing = body?.kind === 'Timed' && !this.isInitial ? child(body, 'timing') : undefined;
    const statement = timing ? child(body, 'stmt') : body;
    if (findAll(timing, ({ edge }) => /Edge$/.test(String(edge))).length > 1) this.checkReset(statement);
    this.assigned = this.isInitial ? undefined : new Set();
    this.visit(statement);
    [this.isInitial, this.assigned] = [false, undefined];
    return 0;
  }

  /** What a reset assigns must also be assigned at the clock's edge, which an edit sees to where it can. */
  private checkReset(statement?: SlangNode): void {
    const [choice] = findAll(statement, ({ kind }) => kind === 'Conditional');
    const clocked = new Set(registersIn(child(choice, 'ifFalse')));
    for (const symbol of registersIn(child(choice, 'ifTrue')).filter((each) => !clocked.has(each))) {
      const name = nameIn(symbol);
      this.refuse(name, `Only its asynchronous reset assigns "${name}"`);
    }
  }

  private visitAssignment(node: SlangNode): number {
    const targets = targetsOf(child(node, 'left'));
    // A simulator lets the value flow out through the port.
    for (const name of targets.filter((symbol) => this.inputs.has(addressIn(symbol))).map(nameIn))
      this.refuse(name, `The input "${name}" is driven from within its module`);
    const [effect] = node.op === undefined ? [] : findAll(child(node, 'left'), changesVariable);
    if (effect) this.refuse(nameIn(targets[0] ?? ''), 'An index on the left of "+=" or the like changes a variable');
    const outer = this.assigning;
    this.assigning = targets.flatMap((symbol) => this.symbols.byAddress.get(addressIn(symbol)) ?? []);
    this.visit(child(node, 'left'));
    this.give(targets, this.visit(child(node, 'right')) & (this.isInitial ? HAS_Z : ~0));
    if (!node.isNonBlocking) for (const declaration of this.assigning) this.assigned?.add(declaration);
    this.assigning = outer;
    return 0;
  }

  private visitChoice(node: SlangNode): number {
    const condition = child((node.conditions as SlangNode[])[0], 'expr');
    const sides = (node.kind === 'Conditional' ? ['ifTrue', 'ifFalse'] : ['left', 'right']).map((side) =>
      child(node, side),
    );
    if (node.kind === 'ConditionalOp') for (const side of sides) this.refuseEffects(side);
    const known = condition?.constant;
    if (known !== undefined && digitsOf(known) === 0)
      return this.visit(sides[/^(\d+'s?[bodh])?0+$/.test(known) ? 1 : 0]);
    this.visit(condition);
    return this.visit(sides[0]) | this.visit(sides[1]);
  }

  /** slang forgets that the remainder of two constants is signed, so that `-5 < 7 % 3` is false. */
  private checkFolding(operation: SlangNode): void {
    const operands = childrenOf(operation);
    const isNegative = ({ type, constant }: SlangNode): boolean => {
      const { width = 0, signed } = this.symbols.shapeOf(type) ?? {};
      return Boolean(signed) && BigInt.asIntN(width, numberIn(constant, width) ?? 0n) < 0n;
    };
    if (operands.some(isNegative) && operands.some((each) => findAll(each, ({ op }) => op === 'Mod').length > 0))
      this.refuse('%', 'A remainder of constants meets a negative number');
  }

  /** Only in a label that is a constant as a whole does `read_slang` take an `x` or `z` for a wildcard. */
  private checkWildcards(choice: SlangNode): void {
    const labels = ((choice.items ?? []) as SlangNode[]).flatMap(({ expressions }) => expressions as SlangNode[]);
    const isOpen = ({ constant }: SlangNode): boolean => digitsOf(constant ?? '') !== 0;
    const others = [child(choice, 'expr'), ...labels.filter((label) => this.readsSignal(label))];
    if (others.some((each) => findAll(each, isOpen).length > 0))
      this.refuse(
        choice.condition === 'WildcardJustZ' ? 'casez' : 'casex',
        'A wildcard stands outside a constant label',
      );
  }

  private readsSignal(node: SlangNode): boolean {
    if (node.constant !== undefined) return false;
    return (
      this.symbols.byAddress.has(addressIn(node.symbol)) || childrenOf(node).some((each) => this.readsSignal(each))
    );
  }

  /** `read_slang` works out both sides of `?:`, `&&` and `||`, whatever they assign. */
  private refuseEffects(operand?: SlangNode): void {
    while (operand && /^(Conversion|UnaryOp)$/.test(operand.kind) && !changesVariable(operand))
      operand = child(operand, 'operand');
    if (operand && changesVariable(operand)) {
      const name = nameIn(targetsOf(operand)[0] ?? '');
      this.refuse(name, `An operand that may be skipped assigns "${name}"`);
    }
  }

  private noteRead({ symbol }: SlangNode): number {
    const declaration = this.symbols.byAddress.get(addressIn(symbol));
    if (declaration && this.assigned?.has(declaration) && !this.assigning.includes(declaration))
      declaration.readEarly = true;
    return 0;
  }

  /** The address of a memory has no sign in the netlist. */
  private noteIndex(node: SlangNode): void {
    const declaration = this.symbols.byAddress.get(addressIn(child(node, 'value')?.symbol));
    if (declaration?.shape?.kind !== 'array' || declaration.shape.packed) return;
    const { width = 0, signed = false } = this.symbols.shapeOf(child(node, 'selector')?.type ?? '') ?? {};
    const known = (declaration.signedIndices ??= new Map()).get(width) ?? signed;
    declaration.signedIndices.set(width, known === signed ? signed : 'mixed');
  }

  private give(references: unknown[], flags: number): number {
    for (const reference of flags ? references : []) {
      const declaration = this.symbols.byAddress.get(addressIn(reference)) ?? {};
      declaration.givenX ||= Boolean(flags & HAS_X);
      declaration.floats ||= Boolean(flags & HAS_Z);
    }
    return 0;
  }

  private refuse(word: string, what: string): void {
    this.findings.push({ module: this.module, word, message: `${what}, which slang would not read faithfully.` });
  }
}
