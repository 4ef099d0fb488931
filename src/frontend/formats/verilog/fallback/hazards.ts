// The constructs that `read_verilog` is not known to read rightly, or reads otherwise than the language defines them.
import { lookUp } from '../../../../base/lists.js';
import { ACCEPTED, hasEffects } from './accepted.js';
import { isVariable } from './declarations.js';
import { MARK } from './indices.js';
import { allIn, digitsOf, has, numberOf, rangesIn, targetsOf, WIDTH_FREE, type ParsedNode } from './tree.js';

export interface Hazard {
  /** The first node within the construct that has a line. */
  src?: string;
  what: string;
}

/** Operators in which no bit depends on a higher one. */
const UPWARD = /^(ADD|SUB|MUL|NEG|POS|BIT_\w+|TERNARY)$/;

export class Hazards {
  readonly found: Hazard[] = [];
  /** A name may be declared in several scopes, and is taken to be any of those. */
  private readonly variables = new Map<string, ParsedNode[]>();
  private readonly routines = new Map<string, ParsedNode>();
  private readonly types = new Map<string, ParsedNode>();
  /** Those of the loops around the current node, which Yosys unrolls. */
  private readonly counters: string[] = [];

  /** @param losesOverrides says whether this Yosys has the fault of {@link checkOverrides}. */
  constructor(
    module: ParsedNode,
    private readonly losesOverrides: boolean,
  ) {
    for (const node of allIn(module)) {
      if (isVariable(node) || /^(STRUCT|UNION)$/.test(node.kind))
        lookUp(this.variables, node.name, () => []).push(node);
      else if (node.kind === 'TASK' || node.kind === 'FUNCTION') this.routines.set(node.name, node);
      else if (node.kind === 'TYPEDEF') this.types.set(node.name, node.children[0]);
    }
    this.visit(module);
  }

  private visit(node: ParsedNode, parent?: ParsedNode): void {
    const { kind, children } = node;
    if (kind === 'FCALL' || kind === 'ALWAYS') this.checkEffects(node, parent);
    if (!ACCEPTED.has(kind)) this.add(node, `this ${kind.toLowerCase().replaceAll('_', ' ')}`);
    else if (kind === 'IDENTIFIER') this.checkSelect(node);
    else if (kind === 'CASE' && this.isConstant(children[0]) && hasWildcard(node))
      this.add(node, 'a casez or casex on a constant');
    else if (isVariable(node) && children[0]?.kind === 'WIRETYPE' && children.length > 1)
      this.add(node, `"${node.name}", an array of a named type`);
    else if (kind === 'FCALL') this.checkCall(node);
    else if (kind === 'ALWAYS') this.checkOrder(node, new Set());
    else if (kind.startsWith('ASSIGN')) this.checkWrite(node);
    if (kind === 'ALWAYS' && this.losesOverrides) this.checkOverrides(node, new Set(), false);
    if (kind === 'FOR') this.counters.push(children[0].children[0].name);
    for (const inner of children) this.visit(inner, node);
    if (kind === 'FOR') this.counters.pop();
  }

  private add(node: ParsedNode, what: string): void {
    this.found.push({ src: allIn(node).find(({ src }) => !/:0\./.test(src))?.src, what });
  }

  private declarationsOf({ name }: ParsedNode): ParsedNode[] {
    const own = this.variables.get(name) ?? this.variables.get(name.slice(name.lastIndexOf('.') + 1)) ?? [];
    const typeOf = ({ kind, children: [first] }: ParsedNode): ParsedNode[] =>
      kind === 'WIRE' && first?.kind === 'WIRETYPE' ? [this.types.get(first.name) ?? []].flat().filter(isVariable) : [];
    return [...own, ...own.flatMap(typeOf)];
  }

  private isConstant(node: ParsedNode): boolean {
    const isVarying = (inner: ParsedNode): boolean =>
      inner.kind === 'IDENTIFIER' &&
      !this.counters.includes(inner.name) &&
      (inner.name.includes('.') || this.variables.has(inner.name));
    return !allIn(node).some(isVarying);
  }

  /** For each array that a name may stand for: the brackets that pick its word, and those within the word. */
  private accessesOf(name: ParsedNode): { array: ParsedNode; indices: ParsedNode[]; slices: ParsedNode[] }[] {
    const ranges = rangesIn(name.children[0]);
    return this.declarationsOf(name)
      .filter(({ kind }) => kind === 'MEMORY')
      .map((array) => {
        const { length } = rangesIn(array.children[1]);
        return { array, indices: ranges.slice(0, length), slices: ranges.slice(length) };
      });
  }

  private checkSelect(name: ParsedNode): void {
    const ranges = rangesIn(name.children[0]);
    if (ranges.length > 0 && name.name.includes('.') && this.variables.has(name.name.split('.')[0]))
      this.add(name, `a select within the member "${name.name}"`);
    const accesses = this.accessesOf(name);
    for (const { array, indices, slices } of accesses) {
      const [first, ...inner] = indices.map((range) => (this.isConstant(range) ? undefined : range));
      if (first && !isMarked(first)) this.add(name, `this index of "${name.name}"`);
      if (inner.some(Boolean) || (first && inner.length > 0))
        this.add(name, `a varying index of "${name.name}", which has several dimensions`);
      if (slices.length > 0 && !countsDownToZero(array))
        this.add(name, `a slice of a word of "${name.name}", whose bits do not count down to 0`);
    }
    if (accesses.length > 0) return;
    // The braces of a mark take the sign away, which only an array's index gets back.
    if (ranges.some(({ children: [index] }) => index?.kind === 'CONCAT' && isMarked(index)))
      this.add(name, `this index of "${name.name}"`);
    if (ranges.every((range) => this.isConstant(range))) return;
    const declarations = this.declarationsOf(name);
    if (
      ranges.length > 1 ||
      name.name.includes('.') ||
      declarations.some(({ children }) => children[0]?.kind === 'MULTIRANGE')
    )
      this.add(name, `a varying index within "${name.name}"`);
    else if (!declarations.every(countsDownToZero) && !isPlainIndex(ranges[0]))
      this.add(name, `a varying index of "${name.name}", whose bits do not count down to 0`);
  }

  /**
   * Yosys works out what goes into a slice of a word at its own width, where the language widens it first. What goes
   * into a varying slice of a vector it works out unsigned, and at the width of the whole vector.
   */
  private checkWrite({ children: [target, value] }: ParsedNode): void {
    for (const name of targetsOf(target)) {
      const accesses = this.accessesOf(name);
      const slices = accesses.flatMap((access) => access.slices);
      const varying =
        accesses.length > 0 ? undefined : rangesIn(name.children[0]).find((each) => !this.isConstant(each));
      if (varying && !this.keepsLowBits(value, name === target && varying.children.length === 1))
        this.add(name, `this write to a varying slice of "${name.name}"`);
      if (slices.some((slice) => !this.isConstant(slice)))
        this.add(name, `a write to a varying slice of a word of "${name.name}"`);
      if (slices.some(({ children }) => children.length > 1) && !this.isWidthFree(value))
        this.add(name, `this write to a slice of a word of "${name.name}"`);
    }
  }

  private isWidthFree(node: ParsedNode): boolean {
    const { kind, children } = node;
    if (kind === 'CONSTANT')
      return (
        !has(node, 'unsized') &&
        (!has(node, 'signed') || digitsOf(node).startsWith('0')) &&
        !/^[xz]/.test(digitsOf(node))
      );
    if (kind === 'IDENTIFIER') {
      const declarations = this.declarationsOf(node);
      const isSlice = children.length > 0 && declarations.every((each) => each.kind === 'WIRE');
      return (
        isSlice ||
        (declarations.length > 0 &&
          declarations.every((each) => !has(each, 'signed') && each.children[0]?.kind !== 'WIRETYPE'))
      );
    }
    // A function's result is a variable of its name.
    if (kind === 'FCALL') return this.isWidthFree({ ...node, kind: 'IDENTIFIER', children: [] });
    if (/^(TERNARY|BIT_(AND|OR|XOR))$/.test(kind))
      return children.slice(-2).every((operand) => this.isWidthFree(operand));
    return WIDTH_FREE.test(kind);
  }

  /** Whether an expression has the same low bits if it is worked out unsigned, and at a greater width. */
  private keepsLowBits(node: ParsedNode, justOne: boolean): boolean {
    const { kind, children } = node;
    if (UPWARD.test(kind)) return children.slice(-2).every((operand) => this.keepsLowBits(operand, justOne));
    if (/^SHIFT_S?LEFT$/.test(kind)) return this.keepsLowBits(children[0], justOne);
    if (/^SHIFT_S?RIGHT$/.test(kind)) return this.isWidthFree(children[0]);
    if (/^(DIV|MOD|POW)$/.test(kind)) return kind !== 'POW' && children.every((operand) => this.isWidthFree(operand));
    return justOne || has(node, 'unsized') || this.isWidthFree(node);
  }

  /** Yosys makes every call of an expression, skipped or not, and some versions assume even while a reset is active. */
  private checkEffects(node: ParsedNode, parent?: ParsedNode): void {
    const routine = node.kind === 'FCALL' ? this.routines.get(node.name) : undefined;
    const isWholeValue = /^ASSIGN_(EQ|LE)$/.test(parent?.kind ?? '') && parent?.children[1] === node;
    if (routine && !isWholeValue && hasEffects(routine, this.routines))
      this.add(node, `this call of "${node.name}", which does more than give a value`);
    if (node.children.filter(({ kind }) => kind === 'POSEDGE' || kind === 'NEGEDGE').length < 2) return;
    const called = allIn(node).flatMap(({ kind, name }) => (/^[FT]CALL$/.test(kind) && this.routines.get(name)) || []);
    const assumption = [node, ...called].flatMap((each) => allIn(each)).find(({ kind }) => kind === 'ASSUME');
    if (assumption) this.add(assumption, 'an assumption in a block with an asynchronous reset');
  }

  private checkCall(call: ParsedNode): void {
    const routine = this.routines.get(call.name);
    if (!routine || !this.isConstant(call)) return;
    const parts = allIn(routine);
    if (parts.some(hasWildcard)) this.add(call, 'a casez or casex on a constant');
    const odd = new Set(parts.filter((part) => isVariable(part) && !countsDownToZero(part)).map(({ name }) => name));
    if (parts.some(({ kind, name, children }) => kind === 'IDENTIFIER' && children.length > 0 && odd.has(name)))
      this.add(call, `this call of "${call.name}" on constants, as it selects bits that do not count down to 0`);
  }

  /** A `<=` takes effect after every `=` of its block, but Yosys lets the later one win. `pending` gains its targets. */
  private checkOrder(node: ParsedNode, pending: Set<string>, depth = 0): void {
    const { kind, children } = node;
    if (kind === 'ASSIGN_LE') for (const { name } of targetsOf(children[0])) pending.add(name);
    else if (kind === 'ASSIGN_EQ') {
      for (const { name } of targetsOf(children[0]))
        if (pending.has(name)) this.add(node, `a "=" to "${name}" after a "<="`);
    } else if (kind === 'CASE') {
      const assignsAtOnce = allIn(node).some((inner) => inner.kind === 'ASSIGN_EQ' || inner.kind === 'TCALL');
      const branches = children.map((branch) => ({ branch, own: assignsAtOnce ? new Set(pending) : pending }));
      for (const { branch, own } of branches) this.checkOrder(branch, own, depth);
      for (const { own } of branches) if (own !== pending) for (const name of own) pending.add(name);
    } else for (const [inner, calls] of this.stepsOf(node, depth)) this.checkOrder(inner, pending, calls);
  }

  /**
   * In `if (a) begin if (b) r <= 1; r <= 0; end`, some versions let the first `<=` win. `conditional` gains what the
   * current branch may assign, and the result is all that the node does.
   */
  private checkOverrides(node: ParsedNode, conditional: Set<string>, inBranch: boolean, depth = 0): string[] {
    const { kind, children } = node;
    if (kind === 'CASE') {
      const names = new Set(children.flatMap((branch) => this.checkOverrides(branch, new Set(), true, depth)));
      for (const name of names) conditional.add(name);
      return [...names];
    }
    if (kind !== 'ASSIGN_LE')
      return this.stepsOf(node, depth).flatMap(([step, calls]) =>
        this.checkOverrides(step, conditional, inBranch, calls),
      );
    return targetsOf(children[0]).map((target) => {
      const { name } = target;
      const varies = !target.children.every((range) => this.isConstant(range));
      const picksWord = this.accessesOf(target).some(({ indices }) => !indices.every((each) => this.isConstant(each)));
      if (inBranch && conditional.has(name) && !picksWord)
        this.add(node, `a "<=" to "${name}" after a conditional one`);
      if (varies) conditional.add(name);
      return name;
    });
  }

  /** What a statement does in turn, each with the number of calls around it. A loop goes round twice. */
  private stepsOf(node: ParsedNode, depth: number): [ParsedNode, number][] {
    const { kind, name, children } = node;
    const called = kind === 'TCALL' && depth < this.routines.size ? this.routines.get(name) : undefined;
    const steps = /^(FOR|WHILE|REPEAT)$/.test(kind) ? [...children, ...children] : (called ?? node).children;
    return steps.map((step) => [step, depth + Number(Boolean(called))]);
  }
}

/** Only brackets, and the braces of the edit, may stand between an index and its mark. */
const isMarked = ({ kind, attributes, children }: ParsedNode): boolean =>
  attributes.includes(MARK) || (/^(RANGE|CONCAT)$/.test(kind) && children.length === 1 && isMarked(children[0]));

const hasWildcard = ({ kind, children }: ParsedNode): boolean =>
  kind === 'CASE' &&
  children.some(
    (branch) =>
      /^COND[XZ]$/.test(branch.kind) &&
      branch.children.slice(0, -1).some((label) => label.kind !== 'DEFAULT' && numberOf(label) === undefined),
  );

/** Whether a variable's bits are declared as `[n:0]`. */
const countsDownToZero = ({ children: [range] }: ParsedNode): boolean =>
  range?.kind !== 'MULTIRANGE' &&
  (range?.kind !== 'RANGE' || range.children.length === 0 || numberOf(range.children[1]) === 0);

/** Whether a bracket has just a name, which has no operator for Yosys to work out at too great a width. */
const isPlainIndex = ({ children }: ParsedNode): boolean =>
  children.length === 1 && (children[0].kind === 'IDENTIFIER' || isMarked(children[0]));
