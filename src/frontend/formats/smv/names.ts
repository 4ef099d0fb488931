import { suggest } from '../../../base/suggest.js';
import { counted } from '../../../base/words.js';
import { elementOf, literal, meaningOf, NO_ARGS, operation, type Term, use } from './flat.js';
import { run, type Step, type Task } from './recursion.js';
import type { Source } from './source.js';
import { type Expression, FUNCTIONS, type Operator } from './syntax.js';

/** The value of a constant term, if it is one integer. */
export type Evaluate = (term: Term) => bigint | undefined;

/** A full name that has no value: an instance, the `a` of a variable called `a[0]`, or a mistake. */
interface Path {
  op: 'path';
  name: string;
  /** The symbolic constant that is spelt the same, which is what is meant where a value is needed. */
  symbol?: Term;
}

export type Meaning = Term | Path;

interface Entry {
  /** Works the meaning out, when it is first asked for: declarations may come in any order. */
  find: () => Step<Meaning>;
  meaning?: Meaning;
  busy: boolean;
}

/** For each operator that has them, the position from which its arguments must be constants. */
const FIRST_CONSTANT: Partial<Record<Operator, number>> = {
  '..': 0,
  slice: 1,
  extend: 1,
  resize: 1,
  swconst: 1,
  uwconst: 1,
};

/** A suggestion compares every name, which would take seconds in the largest models. */
const MOST_SUGGESTED = 20_000;

/** A scope is the full name of an instance. That of `main` is empty. */
export const within = (scope: string, name: string): string => (scope ? `${scope}.${name}` : name);

/** The name before a dot. It may be a variable's, since generated models declare both `x` and `x.1`. */
function ownerName(meaning: Meaning): string | undefined {
  if (meaning.op === 'path') return meaning.name;
  const term = meaningOf(meaning);
  return term.op === 'variable' ? term.variable.name : undefined;
}

/** The table of full names, which turns expressions into terms. */
export class Names {
  /** The symbolic constants, which all modules share. */
  readonly symbols = new Set<string>();
  private readonly entries = new Map<string, Entry>();

  constructor(
    private readonly source: Source,
    private readonly evaluate: Evaluate,
  ) {}

  declare(name: string, at: number, find: () => Step<Meaning>): void {
    this.source.count('names after flattening', 1, at);
    this.source.bound('characters in a name', name.length, at);
    this.source.spend(name.length, at);
    if (this.entries.has(name)) throw this.source.error('model', `"${name}" is declared twice.`, at);
    this.entries.set(name, { find, meaning: undefined, busy: false });
  }

  /** Whether a full name is declared. */
  has(name: string): boolean {
    return name === '' || this.entries.has(name);
  }

  /** The full name that the left side of a declaration gives. It may lie in another instance. */
  fullName(target: Expression, scope: string): string {
    if (target.op === 'name') return within(scope, target.name);
    if (target.op === 'field' || target.op === 'index') {
      const base = run(this.resolve(target.op === 'field' ? target.base : target.args[0], scope));
      const owner = ownerName(base);
      if (owner !== undefined && target.op === 'field') return within(owner, target.name);
      if (base.op === 'path' && target.op === 'index') return `${base.name}[${this.integer(target.args[1], scope)}]`;
    }
    throw this.source.error('model', 'This cannot be declared: it is not a new name.', target.at);
  }

  term(expression: Expression, scope: string): Term {
    return this.valued(run(this.resolve(expression, scope)), expression.at);
  }

  integer(expression: Expression, scope: string): bigint {
    return this.constant(run(this.resolve(expression, scope)), expression.at);
  }

  /** The value of what must be a constant integer. */
  constant(meaning: Meaning, at: number): bigint {
    const value = this.tryConstant(this.valued(meaning, at));
    if (value === undefined) throw this.source.error('model', 'A constant integer is needed here.', at);
    return value;
  }

  /** The term of a meaning that must have one. */
  valued(meaning: Meaning, at: number): Term {
    if (meaning.op !== 'path') return meaning;
    const { name, symbol } = meaning;
    if (symbol) return symbol;
    if (this.has(name)) {
      throw this.source.error(
        'model',
        `"${name || 'self'}" is a module instance or an array of them, not a value.`,
        at,
      );
    }
    const known = this.entries.size > MOST_SUGGESTED ? [] : [...this.entries.keys(), ...this.symbols];
    const hint = /-\d*$/.test(name) ? ' A "-" is part of a name: put spaces around a minus.' : suggest(name, known);
    throw this.source.error('model', `"${name}" is not declared.${hint}`, at);
  }

  resolve(expression: Expression, scope: string): Step<Meaning> {
    const { at } = expression;
    this.source.count('terms after flattening', 1, at);
    switch (expression.op) {
      case 'boolean':
      case 'integer':
      case 'word':
        return literal(expression, at);
      case 'self':
        return { op: 'path', name: scope };
      case 'name':
        return this.simpleName(expression.name, scope, at);
      case 'field':
        return this.field(expression.base, expression.name, scope);
      case 'index':
        return this.index(expression.args, scope, at);
      case 'filled':
        return this.filled(expression.args, scope, at);
      case 'call': {
        const { name, args } = expression;
        const op = this.builtIn(name, args.length, at);
        return op === 'READ' ? this.index(args, scope, at) : this.compound(op, args, scope, at);
      }
      default:
        return this.compound(expression.op, expression.args, scope, at);
    }
  }

  lookUp(name: string, at: number): Step<Meaning> {
    this.source.bound('characters in a name', name.length, at);
    const entry = this.entries.get(name);
    if (!entry) return { op: 'path', name };
    if (!entry.meaning) return this.workOut(entry, name, at);
    return entry.meaning.op === 'path' ? entry.meaning : use(entry.meaning, at);
  }

  private *workOut(entry: Entry, name: string, at: number): Task<Meaning> {
    if (entry.busy) throw this.source.error('model', `"${name}" is defined in terms of itself.`, at);
    entry.busy = true;
    const meaning = yield entry.find();
    entry.busy = false;
    // A path that names nothing so far may yet be declared.
    if (meaning.op !== 'path' || this.has(meaning.name)) entry.meaning = meaning;
    return meaning.op === 'path' ? meaning : use(meaning, at);
  }

  private simpleName(name: string, scope: string, at: number): Step<Meaning> {
    const full = within(scope, name);
    if (!this.symbols.has(name)) return this.lookUp(full, at);
    const symbol: Term = { op: 'symbol', name, args: NO_ARGS, constant: true, at };
    return this.entries.has(full) ? this.alsoSymbol(full, symbol) : symbol;
  }

  /** An instance may share its name with a constant, since only one of them is a value. */
  private *alsoSymbol(full: string, symbol: Term & { op: 'symbol' }): Task<Meaning> {
    const { name, at } = symbol;
    const declared = yield this.lookUp(full, at);
    if (declared.op === 'path' && this.has(declared.name)) return { op: 'path', name: declared.name, symbol };
    throw this.source.error('model', `"${name}" is ambiguous: it is declared, and is also a symbolic constant.`, at);
  }

  private *field(base: Expression, name: string, scope: string): Task<Meaning> {
    const owner = ownerName(yield this.resolve(base, scope));
    if (owner !== undefined) return yield this.lookUp(within(owner, name), base.at);
    throw this.source.error('model', `What stands before ".${name}" is not a module instance.`, base.at);
  }

  private *index([base, subscript]: Expression[], scope: string, at: number): Task<Meaning> {
    const array = yield this.resolve(base, scope);
    const index = this.valued(yield this.resolve(subscript, scope), subscript.at);
    const fixed = this.tryConstant(index);
    if (fixed === undefined) return operation('index', [this.valued(array, at), index], at);
    return array.op === 'path' ? yield this.lookUp(`${array.name}[${fixed}]`, at) : elementOf(array, fixed, at);
  }

  private *filled([like, element]: Expression[], scope: string, at: number): Task<Meaning> {
    const array = meaningOf(this.valued(yield this.resolve(like, scope), like.at));
    if (array.op !== 'array') throw this.source.error('model', 'An array variable is needed here.', like.at);
    const value = use(this.valued(yield this.resolve(element, scope), element.at), element.at);
    this.source.count('terms after flattening', array.args.length, at);
    return { op: 'array', min: array.min, args: array.args.map(() => value), constant: value.constant, at };
  }

  private *compound(op: Operator | 'table', operands: Expression[], scope: string, at: number): Task<Meaning> {
    const firstConstant = (op !== 'table' ? FIRST_CONSTANT[op] : undefined) ?? Infinity;
    // An array that grows by pushing would take several times the memory of the term.
    const args = new Array<Term>(operands.length);
    for (let i = 0; i < operands.length; i++) {
      const { at } = operands[i];
      const meaning = yield this.resolve(operands[i], scope);
      args[i] =
        i < firstConstant
          ? this.valued(meaning, at)
          : literal({ op: 'integer', value: this.constant(meaning, at) }, at);
    }
    if (op !== 'table') return operation(op, args, at);
    return { op: 'array', min: 0, args, constant: args.every((arg) => arg.constant), at };
  }

  private builtIn(name: string, given: number, at: number): keyof typeof FUNCTIONS {
    if (!Object.hasOwn(FUNCTIONS, name)) {
      throw this.source.error('unsupported', `The function "${name}" is not supported.`, at);
    }
    const op = name as keyof typeof FUNCTIONS;
    const wanted = FUNCTIONS[op] || Math.max(given, 1);
    if (given === wanted) return op;
    throw this.source.error('model', `"${name}" takes ${counted(wanted, 'argument')}.`, at);
  }

  private tryConstant(term: Term): bigint | undefined {
    if (term.op === 'integer') return term.value;
    return term.constant ? this.evaluate(term) : undefined;
  }
}
