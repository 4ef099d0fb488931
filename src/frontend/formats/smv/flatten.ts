import { suggest } from '../../../base/suggest.js';
import { counted } from '../../../base/words.js';
import type { SignalType } from '../../../model/circuit/signal.js';
import {
  type Domain,
  enumeration,
  type FlatModel,
  meaningOf,
  NO_ARGS,
  type Term,
  type Variable,
  widthOf,
} from './flat.js';
import { type Evaluate, type Meaning, Names, within } from './names.js';
import { run, type Task } from './recursion.js';
import type { Source } from './source.js';
import type { Expression, Module, Role, Statement, TypeSyntax } from './syntax.js';

type Declaration = Extract<Statement, { kind: 'variable' | 'define' }>;

/** A type with its bounds worked out: the dimensions of its arrays, outermost first, and what they hold. */
interface Shape {
  dimensions: { min: number; max: number }[];
  domain: Domain;
}

const innermost = (type: TypeSyntax): TypeSyntax => (type.kind === 'array' ? innermost(type.element) : type);

/** The variables and DEFINEs to cut, by their names as signals. */
export type CutTypes = ReadonlyMap<string, SignalType & { width: number }>;

/** Expands `main` and the instances in it, and resolves every name. */
export function flatten(modules: Map<string, Module>, source: Source, evaluate: Evaluate, cuts: CutTypes): FlatModel {
  return new Flattener(modules, source, evaluate, cuts).flatten();
}

class Flattener {
  private readonly names: Names;
  private readonly model: FlatModel = { variables: [], defines: [], assignments: [], constraints: [] };
  /** Declarations that need other names first: those in another instance, and arrays of instances. */
  private readonly postponed: (() => void)[] = [];
  /** What adds each statement to the model, once all names are declared. */
  private readonly additions: (() => void)[] = [];
  private readonly enumerations = new Map<string, Domain>();

  constructor(
    private readonly modules: Map<string, Module>,
    private readonly source: Source,
    evaluate: Evaluate,
    private readonly cuts: CutTypes,
  ) {
    this.names = new Names(source, evaluate);
  }

  flatten(): FlatModel {
    const main = this.modules.get('main');
    if (!main) throw this.source.error('model', 'There is no MODULE main.', [...this.modules.values()][0].at);
    if (main.parameters.length > 0) throw this.source.error('model', 'MODULE main cannot have parameters.', main.at);
    this.collectSymbols(main);
    this.expand(main, '', []);
    for (const declare of this.postponed) declare();
    for (const add of this.additions) add();
    return this.model;
  }

  /** Finds the symbolic constants of the modules that are used. */
  private collectSymbols(main: Module): void {
    const used = new Set([main]);
    for (const { statements } of used) {
      for (const statement of statements) {
        if (statement.kind === 'constant') this.names.symbols.add(statement.name);
        const part = statement.kind === 'variable' ? innermost(statement.type) : statement;
        if (part.kind === 'isa' || part.kind === 'instance') used.add(this.module(part.module, part.at));
        if (part.kind !== 'enum') continue;
        for (const value of part.values) if (typeof value === 'string') this.names.symbols.add(value);
      }
    }
  }

  private module(name: string, at: number): Module {
    const module = this.modules.get(name);
    if (module) return module;
    if (name === 'clock' || name === 'continuous') {
      throw this.source.error('unsupported', `The type "${name}" is not supported.`, at);
    }
    const known = ['boolean', ...this.modules.keys()];
    throw this.source.error('model', `There is no type or module "${name}".${suggest(name, known)}`, at);
  }

  private expand(module: Module, scope: string, outer: Module[]): void {
    const { names, model } = this;
    const chain = [...outer, module];
    this.source.count('tokens after flattening', module.tokens, module.at);
    for (const statement of module.statements) {
      const { at } = statement;
      if (statement.kind === 'isa') this.expand(this.enter(statement.module, 0, chain, at), scope, chain);
      else if (statement.kind === 'assign') {
        this.additions.push(() => {
          const [target, value] = [names.term(statement.target, scope), names.term(statement.value, scope)];
          model.assignments.push({ phase: statement.phase, target, value, at });
        });
      } else if (statement.kind === 'constraint') {
        const { section, value } = statement;
        this.additions.push(() => model.constraints.push({ section, value: names.term(value, scope) }));
      } else if (statement.kind !== 'constant') {
        if (statement.target.op === 'name') this.declare(statement, scope, chain);
        else this.postponed.push(() => this.declare(statement, scope, chain));
      }
    }
  }

  /** The module that an instance or an ISA names, if it may be expanded here. */
  private enter(name: string, args: number, chain: Module[], at: number): Module {
    const module = this.module(name, at);
    if (chain.includes(module)) throw this.source.error('model', `The module "${name}" contains itself.`, at);
    if (args !== module.parameters.length) {
      const message = `The module "${name}" has ${counted(module.parameters.length, 'parameter')}, and is given ${args}.`;
      throw this.source.error('model', message, at);
    }
    this.source.bound('levels of nesting in modules or arrays', chain.length, at);
    this.source.count('module instances', 1, at);
    return module;
  }

  private declare(statement: Declaration, scope: string, chain: Module[]): void {
    const { names, model } = this;
    const { at } = statement;
    const name = names.fullName(statement.target, scope);
    if (statement.kind === 'define') {
      names.declare(name, at, () => this.cutDefine(name, at) ?? names.resolve(statement.value, scope));
      this.additions.push(() => {
        const meaning = run(names.lookUp(name, at));
        if (meaning.op !== 'path' && this.cutOf(name)) return this.addVariables(meaning);
        // A DEFINE may be another name for an instance.
        if (meaning.op === 'path' && !meaning.symbol && names.has(meaning.name)) return;
        model.defines.push({ name, value: names.valued(meaning, statement.value.at) });
      });
    } else if (innermost(statement.type).kind !== 'instance') {
      names.declare(name, at, () => this.variable(name, statement.role, statement.type, scope, at));
      this.additions.push(() => this.addVariables(names.valued(run(names.lookUp(name, at)), at)));
    } else if (statement.role === 'VAR') this.instantiate(name, statement.type, scope, chain);
    else throw this.source.error('model', `A module instance must be declared under VAR, not ${statement.role}.`, at);
  }

  /** A signal's name has no quotes, unless another name is the same without them. */
  private cutOf(name: string): ReturnType<CutTypes['get']> {
    if (this.cuts.size === 0) return undefined;
    const bare = name.replaceAll('"', '');
    return this.cuts.get(this.names.has(bare) ? name : bare);
  }

  /** The variable that stands in for a DEFINE, if that is cut. */
  private cutDefine(name: string, at: number): Term | undefined {
    const type = this.cutOf(name);
    if (!type) return undefined;
    const domain = type.kind === 'enum' ? this.enumeration(type.values, at) : type;
    return {
      op: 'variable',
      variable: { name, role: 'VAR', domain, at, cut: 'define' },
      args: NO_ARGS,
      constant: false,
      at,
    };
  }

  private instantiate(name: string, type: TypeSyntax, scope: string, chain: Module[]): void {
    const { names } = this;
    names.declare(name, type.at, () => ({ op: 'path', name }));
    if (type.kind === 'instance') {
      const module = this.enter(type.module, type.args.length, chain, type.at);
      module.parameters.forEach((parameter, i) => {
        names.declare(within(name, parameter), module.at, () => names.resolve(type.args[i], scope));
      });
      this.expand(module, name, chain);
    } else if (type.kind === 'array') {
      this.postponed.push(() => {
        const { min, max } = this.range(names.integer(type.min, scope), names.integer(type.max, scope), type.at);
        this.source.bound('module instances', max - min + 1, type.at);
        for (let i = min; i <= max; i++) this.instantiate(`${name}[${i}]`, type.element, scope, chain);
      });
    }
  }

  private *variable(name: string, role: Role, declared: TypeSyntax, scope: string, at: number): Task<Meaning> {
    const shape = yield* this.shape(declared, scope);
    const elements = shape.dimensions.reduce((product, { min, max }) => product * (max - min + 1), 1);
    this.source.bound('elements in an array', elements, declared.at);
    this.source.count('bits in variables', elements * Math.max(widthOf(shape.domain), 1), declared.at);
    this.source.count('terms after flattening', elements * shape.dimensions.length, declared.at);
    this.source.spend(elements * name.length, at);
    const build = (full: string, depth: number): Term => {
      if (depth === shape.dimensions.length) {
        const variable: Variable = { name: full, role, domain: shape.domain, at, cut: this.cutOf(full) && 'variable' };
        return { op: 'variable', variable, args: NO_ARGS, constant: false, at };
      }
      const { min, max } = shape.dimensions[depth];
      const args = Array.from({ length: max - min + 1 }, (_, i) => build(`${full}[${min + i}]`, depth + 1));
      return { op: 'array', min, args, constant: false, at };
    };
    return build(name, 0);
  }

  private *shape(declared: TypeSyntax, scope: string): Task<Meaning, Shape> {
    const dimensions: Shape['dimensions'] = [];
    let type = declared;
    for (; type.kind === 'array' || type.kind === 'range'; type = type.element) {
      const bounds = this.range(yield* this.integer(type.min, scope), yield* this.integer(type.max, scope), type.at);
      if (type.kind === 'range') return { dimensions, domain: { kind: 'range', ...bounds } };
      dimensions.push(bounds);
    }
    if (type.kind === 'enum') return { dimensions, domain: this.enumeration(type.values, type.at) };
    if (type.kind !== 'word') return { dimensions, domain: { kind: 'boolean' } };
    const width = Number(yield* this.integer(type.width, scope));
    if (width < 1) throw this.source.error('model', 'A word needs a width of 1 or more.', type.width.at);
    this.source.bound('bits in a word or an integer', width, type.width.at);
    return { dimensions, domain: { kind: 'word', signed: type.signed, width } };
  }

  private *integer(expression: Expression, scope: string): Task<Meaning, bigint> {
    return this.names.constant(yield this.names.resolve(expression, scope), expression.at);
  }

  private range(low: bigint, high: bigint, at: number): { min: number; max: number } {
    const [min, max] = [Number(low), Number(high)];
    if (![min, max, max - min].every(Number.isSafeInteger)) {
      throw this.source.error('limit', 'The bounds and the size of a range must be below 2^53.', at);
    }
    if (min > max) throw this.source.error('model', `The range ${min}..${max} is empty.`, at);
    return { min, max };
  }

  private enumeration(values: (string | number)[], at: number): Domain {
    const key = JSON.stringify(values);
    this.source.spend(key.length, at);
    const domain = this.enumerations.get(key) ?? enumeration(values);
    this.enumerations.set(key, domain);
    return domain;
  }

  private addVariables(declared: Term): void {
    const term = meaningOf(declared);
    if (term.op === 'variable') this.model.variables.push(term.variable);
    else for (const element of term.args) this.addVariables(element);
  }
}
