import type { InputError } from '../../../base/errors.js';
import { type Domain, integerOf, meaningOf, type Term } from './flat.js';
import { run, type Step, type Task } from './recursion.js';
import type { Source } from './source.js';
import type { Operator } from './syntax.js';

/** `mixed` values are integers or symbolic constants. */
type Simple = { kind: 'boolean' | 'integer' | 'symbolic' | 'mixed' } | { kind: 'word'; signed: boolean; width: number };

export type Type = (Simple | { kind: 'array'; min: number; length: number; element: Type }) & {
  /** Whether the term offers a choice of such values. */
  set?: boolean;
};

export interface Typing {
  type: Type;
  /** A `next()` in the term, if it has one. */
  next?: Term;
  /** A use of an IVAR in the term, if it has one. */
  input?: { name: string; at: number };
}

const BOOLEAN: Type = { kind: 'boolean' };
const INTEGER: Type = { kind: 'integer' };
const SYMBOLIC: Type = { kind: 'symbolic' };
const MIXED: Type = { kind: 'mixed' };

/** The commonest typings, made once. */
const PLAIN = new Map<Type, Typing>([BOOLEAN, INTEGER, SYMBOLIC].map((type) => [type, { type }]));

const isScalar = ({ kind }: Type): boolean => kind === 'integer' || kind === 'symbolic' || kind === 'mixed';

export function describe(type: Type): string {
  if (type.set) return `a set of ${describe({ ...type, set: false })}`;
  if (type.kind === 'word') return `${type.signed ? 'signed' : 'unsigned'} word[${type.width}]`;
  if (type.kind === 'array') return `array ${type.min}..${type.min + type.length - 1} of ${describe(type.element)}`;
  return type.kind === 'mixed' ? 'integer or symbolic' : type.kind;
}

/** The type that holds the values of both, if there is one. It is not a set. */
export function join(a: Type, b: Type): Type | undefined {
  if (a.kind === 'array' && b.kind === 'array') {
    const element = a.min === b.min && a.length === b.length && join(a.element, b.element);
    return element ? { ...a, element } : undefined;
  }
  if (a.kind === 'word' && b.kind === 'word' && (a.width !== b.width || a.signed !== b.signed)) return undefined;
  if (a.kind === b.kind) return a.set ? { ...a, set: false } : a;
  return isScalar(a) && isScalar(b) ? MIXED : undefined;
}

/** Gives each term its type, or refuses it. */
export class Types {
  private readonly known = new Map<Term, Typing>();
  private readonly domains = new Map<Domain, Type>();

  constructor(private readonly source: Source) {}

  of(term: Term): Type {
    return this.typing(term).type;
  }

  typing(term: Term): Typing {
    return run(this.find(term));
  }

  private find(term: Term): Step<Typing> {
    const meaning = meaningOf(term);
    if (meaning.op !== 'variable') return this.known.get(meaning) ?? this.infer(meaning);
    const { name, role, domain } = meaning.variable;
    return { type: this.ofDomain(domain), input: role === 'IVAR' ? { name, at: term.at } : undefined };
  }

  private *infer(term: Term): Task<Typing> {
    const args: Type[] = [];
    let next: Typing['next'];
    let input: Typing['input'];
    for (const arg of term.args) {
      const typing = yield this.find(arg);
      args.push(typing.type);
      next ??= typing.next;
      input ??= typing.input;
    }
    if (term.op === 'next') {
      if (next) throw this.source.error('model', 'next() cannot be nested.', term.at);
      if (input) throw this.source.error('model', `The IVAR "${input.name}" has no next value.`, term.at);
      next = term;
    }
    const type = this.typeOf(term, args);
    const typing = term.constant || (!next && !input) ? (PLAIN.get(type) ?? { type }) : { type, next, input };
    this.known.set(term, typing);
    return typing;
  }

  private ofDomain(domain: Domain): Type {
    if (domain.kind === 'boolean') return BOOLEAN;
    if (domain.kind === 'range') return INTEGER;
    if (domain.kind !== 'enum') return domain;
    let type = this.domains.get(domain);
    if (!type) {
      const numbers = domain.values.filter((value) => typeof value === 'number').length;
      type = numbers === 0 ? SYMBOLIC : numbers === domain.values.length ? INTEGER : MIXED;
      this.domains.set(domain, type);
    }
    return type;
  }

  private typeOf(term: Term, args: Type[]): Type {
    switch (term.op) {
      case 'boolean':
        return BOOLEAN;
      case 'integer':
        return INTEGER;
      case 'symbol':
        return SYMBOLIC;
      case 'word':
        return this.word(term.signed, term.width, term);
      case 'variable':
        return this.ofDomain(term.variable.domain);
      case 'use':
      case 'next':
        return args[0];
      case 'array':
        return this.array(term, term.min, args);
      case 'case':
        return this.selection(term, args);
      case 'union':
        return this.set(this.common(term.args, args), term);
      case '..': {
        const [min, max] = term.args.map(integerOf);
        if (min > max) throw this.source.error('model', `The range ${min}..${max} is empty.`, term.at);
        return this.set(INTEGER, term);
      }
      default: {
        const type = term.op !== 'in' && args.some((arg) => arg.set) ? undefined : this.result(term.op, term, args);
        if (!type) throw this.mismatch(term, args);
        return type;
      }
    }
  }

  /** The type of an operator's result, if it applies to such arguments. */
  private result(op: Operator, term: Term, args: Type[]): Type | undefined {
    const [a, b = a] = args;
    const both = join(a, b);
    const isNumeric = both?.kind === 'integer' || both?.kind === 'word';
    switch (op) {
      case '!':
      case '&':
      case '|':
      case 'xor':
      case 'xnor':
      case '->':
      case '<->':
        return both?.kind === 'boolean' || both?.kind === 'word' ? both : undefined;
      case 'negate':
      case '+':
      case '-':
      case '*':
      case '/':
      case 'mod':
      case 'abs':
      case 'min':
      case 'max':
        return isNumeric ? both : undefined;
      case '<':
      case '<=':
      case '>':
      case '>=':
        return isNumeric ? BOOLEAN : undefined;
      case '=':
      case '!=':
      case 'in':
        return both && BOOLEAN;
      case 'index':
        return a.kind === 'array' && (b.kind === 'integer' || b.kind === 'word') ? a.element : undefined;
      case 'WRITE': {
        if (a.kind !== 'array' || !this.result('index', term, args)) return undefined;
        return join(a, { ...a, element: args[2] });
      }
      case 'count':
        return args.every((arg) => arg.kind === 'boolean') ? INTEGER : undefined;
      case 'floor':
        return a.kind === 'integer' ? a : undefined;
      case 'toint':
        return isNumeric || a.kind === 'boolean' ? INTEGER : undefined;
      case 'bool':
        return a.kind === 'boolean' || a.kind === 'integer' || (a.kind === 'word' && a.width === 1)
          ? BOOLEAN
          : undefined;
      case 'word1':
        return a.kind === 'boolean' ? this.word(false, 1, term) : undefined;
      case 'swconst':
      case 'uwconst':
        return a.kind === 'integer' ? this.word(op === 'swconst', Number(integerOf(term.args[1])), term) : undefined;
      default:
        return a.kind === 'word' ? this.wordResult(op, term, a, b) : undefined;
    }
  }

  private wordResult(op: Operator, term: Term, a: Type & { kind: 'word' }, b: Type): Type | undefined {
    const constant = (position: number): number => Number(integerOf(term.args[position]));
    switch (op) {
      case '<<':
      case '>>':
        return b.kind === 'integer' || (b.kind === 'word' && !b.signed) ? a : undefined;
      case '::':
        return b.kind === 'word' ? this.word(false, a.width + b.width, term) : undefined;
      case 'signed':
      case 'unsigned':
        return this.word(op === 'signed', a.width, term);
      case 'sizeof':
        return INTEGER;
      case 'resize':
        return this.word(a.signed, constant(1), term);
      case 'extend':
        if (constant(1) >= 0) return this.word(a.signed, a.width + constant(1), term);
        throw this.source.error('model', 'A word cannot be extended by a negative number of bits.', term.at);
      case 'slice': {
        const [high, low] = [constant(1), constant(2)];
        if (low >= 0 && low <= high && high < a.width) return this.word(false, high - low + 1, term);
        throw this.source.error('model', `[${high}:${low}] is not a slice of ${describe(a)}.`, term.at);
      }
      default:
        return undefined;
    }
  }

  private word(signed: boolean, width: number, { at }: Term): Type {
    if (width < 1) throw this.source.error('model', 'A word needs a width of 1 or more.', at);
    this.source.bound('bits in a word or an integer', width, at);
    return { kind: 'word', signed, width };
  }

  private set(member: Type, { at }: Term): Type {
    if (member.kind === 'array') throw this.source.error('unsupported', 'Sets of arrays are not supported.', at);
    return { ...member, set: true };
  }

  private array(term: Term, min: number, args: Type[]): Type {
    if (args.some((arg) => arg.set))
      throw this.source.error('unsupported', 'Arrays of sets are not supported.', term.at);
    const element = this.common(term.args, args);
    let [depth, elements] = [1, args.length];
    for (let inner = element; inner.kind === 'array'; inner = inner.element, depth++) elements *= inner.length;
    this.source.bound('levels of nesting in modules or arrays', depth, term.at);
    this.source.bound('elements in an array', elements, term.at);
    return { kind: 'array', min, length: args.length, element };
  }

  private selection(term: Term, args: Type[]): Type {
    for (let i = 0; i < args.length; i += 2) this.requireBoolean(term.args[i], 'A condition');
    const isValue = (_: unknown, position: number): boolean => position % 2 === 1;
    const type = this.common(term.args.filter(isValue), args.filter(isValue));
    return args.some((arg) => arg.set) ? this.set(type, term) : type;
  }

  requireBoolean(term: Term, what: string): void {
    const type = this.of(term);
    if (type.kind === 'boolean' && !type.set) return;
    const hint = term.op === 'integer' ? ' Write TRUE and FALSE for 1 and 0.' : '';
    throw this.source.error('model', `${what} must be boolean, but this is ${describe(type)}.${hint}`, term.at);
  }

  private common(terms: readonly Term[], types: Type[]): Type {
    return types.reduce((sofar, type, i) => {
      const both = join(sofar, type);
      if (both) return both;
      const message = `This is ${describe(type)}, but the values before it are ${describe(sofar)}.`;
      throw this.source.error('model', message, terms[i].at);
    }, types[0]);
  }

  private mismatch({ op, at }: Term, args: Type[]): InputError {
    const subject = op === 'index' ? 'An index' : op === 'slice' ? 'A slice' : `"${op === 'negate' ? '-' : op}"`;
    const given = (op === 'slice' ? args.slice(0, 1) : args.slice(0, 4)).map(describe).join(' and ');
    let hint = '';
    if (op === '=' && args[1].set) hint = ' Use "in" to test for membership.';
    if (op === 'index' && args[0].kind === 'word') hint = ' One bit of a word is written like w[3:3].';
    return this.source.error('model', `${subject} cannot be applied to ${given}.${hint}`, at);
  }
}
