import { Lexer, REFUSED_SECTIONS, SPECIFICATIONS, words } from './lexer.js';
import { ExpressionParser } from './parse-expression.js';
import type { Source } from './source.js';
import type { Expression, Module, Role, Statement, TypeSyntax } from './syntax.js';

/** The names that are operators in a specification. */
const TEMPORAL = words('A E X F G Y Z H O U V S T AX AF AG EX EF EG BU ABF ABG EBF EBG MIN MAX NAME IN');

/** The modules of a file, by name. */
export function parse(source: Source): Map<string, Module> {
  return new Parser(source).modules();
}

class Parser {
  private readonly lexer: Lexer;
  private readonly expressions: ExpressionParser;

  constructor(private readonly source: Source) {
    this.lexer = new Lexer(source);
    this.expressions = new ExpressionParser(this.lexer);
  }

  modules(): Map<string, Module> {
    const modules = new Map<string, Module>();
    do {
      const module = this.module();
      if (modules.has(module.name)) {
        throw this.source.error('model', `The module "${module.name}" is declared twice.`, module.at);
      }
      modules.set(module.name, module);
    } while (this.lexer.token.kind !== 'end');
    return modules;
  }

  private module(): Module {
    const { lexer } = this;
    const first = lexer.tokens;
    lexer.expect('MODULE');
    const { text: name, at } = lexer.name("the module's name");
    const parameters: string[] = [];
    if (lexer.accept('(') && !lexer.accept(')')) {
      do parameters.push(lexer.name().text);
      while (lexer.accept(','));
      lexer.expect(')');
    }
    const statements: Statement[] = [];
    while (lexer.token.kind !== 'end' && !lexer.sees('MODULE')) {
      for (const statement of this.section()) statements.push(statement);
    }
    return { name, parameters, statements, tokens: lexer.tokens - first, at };
  }

  private section(): Statement[] {
    const { lexer } = this;
    if (!lexer.atSection()) throw lexer.unexpected('a section such as VAR, DEFINE or ASSIGN');
    const { text, at } = lexer.take();
    if (REFUSED_SECTIONS.has(text)) throw this.source.error('unsupported', `${text} is not supported.`, at);
    if (SPECIFICATIONS.has(text)) return this.skipSpecification(text);
    switch (text) {
      case 'INIT':
      case 'TRANS':
      case 'INVAR': {
        const value = this.expressions.expression();
        lexer.accept(';');
        return [{ kind: 'constraint', section: text, value, at }];
      }
      case 'ISA':
        return [{ kind: 'isa', module: lexer.name("a module's name").text, at }];
      case 'CONSTANTS':
        return this.constants();
      case 'DEFINE':
        return this.entries(() => this.define());
      case 'ASSIGN':
        return this.entries(() => this.assignment());
      default:
        return this.entries(() => this.variable(text as Role));
    }
  }

  private entries(entry: () => Statement): Statement[] {
    const statements: Statement[] = [];
    while (!this.lexer.atSection()) {
      statements.push(entry());
      this.lexer.expect(';');
    }
    return statements;
  }

  /** Passes over a formula, but not over a misspelt section after it: that would drop a part of the model unseen. */
  private skipSpecification(section: string): Statement[] {
    const { lexer } = this;
    if (lexer.accept('NAME')) {
      this.expressions.target();
      lexer.expect(':=');
    }
    for (let afterOperand = false; !lexer.atSection(); lexer.take()) {
      const { kind, text } = lexer.token;
      const isOperand = kind === 'name' && !TEMPORAL.has(text);
      const isCast = text === 'word';
      if (text === ':=' || text === '#' || (afterOperand && isOperand && !isCast && section !== 'PSLSPEC')) {
        throw lexer.unexpected('an operator or a new section');
      }
      afterOperand = isOperand || text === ')';
    }
    return [];
  }

  private constants(): Statement[] {
    const statements: Statement[] = [];
    if (this.lexer.accept(';')) return statements;
    do {
      const { text: name, at } = this.lexer.name();
      statements.push({ kind: 'constant', name, at });
    } while (this.lexer.accept(','));
    this.lexer.expect(';');
    return statements;
  }

  private define(): Statement {
    const target = this.expressions.target();
    this.lexer.expect(':=');
    return { kind: 'define', target, value: this.expressions.expression(), at: target.at };
  }

  private assignment(): Statement {
    const { lexer } = this;
    const { at } = lexer.token;
    const phase = lexer.accept('init') ? 'init' : lexer.accept('next') ? 'next' : 'always';
    if (phase !== 'always') lexer.expect('(');
    const target = this.expressions.target();
    if (phase !== 'always') lexer.expect(')');
    lexer.expect(':=');
    return { kind: 'assign', phase, target, value: this.expressions.expression(), at };
  }

  private variable(role: Role): Statement {
    const target = this.expressions.target();
    this.lexer.expect(':');
    return { kind: 'variable', role, target, type: this.type(0), at: target.at };
  }

  private type(depth: number): TypeSyntax {
    const { lexer, expressions, source } = this;
    const { text, at } = lexer.token;
    source.bound('levels of nesting in modules or arrays', depth, at);
    if (lexer.sees('process')) {
      throw source.error('unsupported', '"process" is not supported: the model must be synchronous.', at);
    }
    if (lexer.sees('integer') || lexer.sees('real')) {
      throw source.error('unsupported', `The type "${text}" is not supported. Use a range, such as 0..255.`, at);
    }
    if (lexer.accept('boolean')) return { kind: 'boolean', at };
    if (lexer.accept('{')) return this.enumeration(at);
    if (lexer.accept('array')) return this.array(depth, at);
    if (lexer.accept('signed') || lexer.accept('unsigned') || lexer.sees('word')) {
      return { kind: 'word', signed: text === 'signed', width: this.wordWidth(), at };
    }
    if (lexer.sees(';')) throw lexer.unexpected('a type');
    const first = expressions.bound();
    if (lexer.accept('..')) return { kind: 'range', min: first, max: expressions.bound(), at };
    if (first.op !== 'name' && first.op !== 'call') throw lexer.unexpected('".."');
    return { kind: 'instance', module: first.name, args: first.op === 'call' ? first.args : [], at };
  }

  private array(depth: number, at: number): TypeSyntax {
    const { lexer, expressions } = this;
    if (lexer.sees('integer')) {
      throw this.source.error('unsupported', '"array integer" is not supported. Give bounds, such as 0..7.', at);
    }
    let min: Expression = { op: 'integer', value: 0n, at };
    let max: Expression;
    // An array that words index ends at the word of all ones.
    if (lexer.sees('word')) max = { op: '!', args: [{ op: 'uwconst', args: [min, this.wordWidth()], at }], at };
    else {
      min = expressions.bound();
      lexer.expect('..');
      max = expressions.bound();
    }
    lexer.expect('of');
    return { kind: 'array', min, max, element: this.type(depth + 1), at };
  }

  private wordWidth(): Expression {
    this.lexer.expect('word');
    this.lexer.expect('[');
    const width = this.expressions.expression();
    this.lexer.expect(']');
    return width;
  }

  private enumeration(at: number): TypeSyntax {
    const values = new Set<string | number>();
    do values.add(this.enumerated());
    while (this.lexer.accept(','));
    this.lexer.expect('}');
    const booleans = Number(values.has('TRUE')) + Number(values.has('FALSE'));
    if (booleans === 0) return { kind: 'enum', values: [...values], at };
    if (booleans === 2 && values.size === 2) return { kind: 'boolean', at };
    throw this.source.error('model', 'TRUE and FALSE cannot be part of an enumeration.', at);
  }

  private enumerated(): string | number {
    const { lexer } = this;
    if (lexer.token.kind === 'name' || lexer.sees('TRUE') || lexer.sees('FALSE')) return lexer.take().text;
    const negative = lexer.accept('-');
    const value = /^\d+$/.test(lexer.token.text) ? Number(lexer.token.text) : NaN;
    if (!Number.isSafeInteger(value)) throw lexer.unexpected('a name, or an integer below 2^53');
    lexer.take();
    return negative ? 0 - value : value;
  }
}
