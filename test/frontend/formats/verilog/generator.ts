// Random Verilog modules that have no race, and in which no `x` reaches a condition, so that any simulator must agree.
import type { Random } from '../../../../src/base/random.js';

/** `on` is 1, but unknown before the first cycle, when a simulator sees edges that are none. */
export const INPUTS = { clk: 1, ca: 1, cb: 1, on: 1, rst: 1, a: 8, b: 8, c: 3 };

export interface Variable {
  name: string;
  left: number;
  right: number;
  signed?: boolean;
}

export const widthOf = ({ left, right }) => Math.abs(left - right) + 1;
/** Icarus loses the sign of an array's word on its way into a port. */
const isWhole = ({ name }) => !name.includes('[');
export const typeOf = ({ left, right, signed }: Variable) => `${signed ? 'signed ' : ''}[${left}:${right}]`;

export class Generator {
  protected readonly lines: string[] = [];
  /** What stands before the module. */
  protected readonly outside: string[] = [];
  /** What any expression may read. */
  protected readable: Variable[] = ['a', 'b', 'c'].map((name) => ({ name, left: INPUTS[name] - 1, right: 0 }));
  /** Those that no logic drives, so that a derived clock may sample them. */
  protected readonly direct = [...this.readable];
  protected readonly shown: Variable[] = [];
  protected readonly functions: string[] = [];
  protected names = 0;
  protected hasNegativeWords = false;
  protected hasTwoClocks: boolean;

  constructor(
    protected readonly name: string,
    protected readonly random: Random,
  ) {
    this.hasTwoClocks = this.chance(0.1);
  }

  /** The module's text. Its output `o` shows every variable, and `names` says whose each bit is, from the top. */
  generate() {
    if (this.hasTwoClocks)
      for (const clock of ['posedge ca', `${this.pick('posedge', 'negedge')} cb`]) this.register(clock);
    const items = this.items();
    for (let count = this.between(2, 5); count > 0 || this.shown.length === 0; count--) this.pick(...items).call(this);
    const width = this.shown.reduce((sum, each) => sum + widthOf(each), 0);
    const ports = Object.entries(INPUTS).map(([name, bits]) => `input [${bits - 1}:0] ${name}`);
    const text = [
      ...this.outside,
      `module ${this.name}_part(input signed [4:0] i, output [5:0] o); assign o = i; endmodule`,
      `module ${this.name}(${ports.join(', ')}, output [${width - 1}:0] o);`,
      ...this.lines,
      `assign o = {${this.shown.map(({ name }) => name).join(', ')}};`,
      'endmodule',
    ];
    const names = this.shown.flatMap((each) => Array(widthOf(each)).fill(each.name));
    return { text: text.join('\n'), width, names, hasNegativeWords: this.hasNegativeWords };
  }

  protected items() {
    const items = [
      this.wire,
      this.block,
      this.register,
      this.memory,
      this.select,
      this.routine,
      this.instance,
      this.lanes,
      this.parameter,
      this.table,
      this.pair,
    ];
    return this.hasTwoClocks ? items : [...items, this.latch, this.derivedClock];
  }

  protected between = (low: number, high: number) => low + this.random.below(high - low + 1);
  protected chance = (probability: number) => this.random.below(100) < 100 * probability;
  protected pick = <T>(...options: T[]): T => this.random.pick(options);

  protected bounds(size: number, odd = 0.3) {
    const low = this.chance(odd) ? this.between(-3, 4) : 0;
    return this.chance(odd) ? { left: low, right: low + size - 1 } : { left: low + size - 1, right: low };
  }

  protected variable(odd?: number): Variable {
    return { name: `v${this.names++}`, ...this.bounds(this.between(1, 9), odd), signed: this.chance(0.3) };
  }

  protected publish(variable: Variable) {
    this.readable.push(variable);
    this.shown.push(variable);
  }

  protected constant(): string {
    const width = this.between(1, 9);
    const value = this.between(0, 2 ** width - 1);
    return this.pick(`${width}'d${value}`, `${width}'sh${value.toString(16)}`, `32'sd${value % 9}`);
  }

  /** A fixed range within a variable. */
  protected slice({ left, right }: Variable): string {
    const ends = [0, 0].map(() => this.between(Math.min(left, right), Math.max(left, right)));
    ends.sort((x, y) => (left < right ? x - y : y - x));
    return this.chance(0.3) ? `[${ends[0]}]` : `[${ends[0]}:${ends[1]}]`;
  }

  protected macro(text: string): string {
    if (!this.chance(0.1)) return text;
    this.lines.unshift(`\`define ${this.name}_${++this.names} ${text}`);
    return `\`${this.name}_${this.names} `;
  }

  protected expression(depth = 2): string {
    const inner = () => this.expression(depth - 1);
    const variable = this.pick(...this.readable);
    if (depth <= 0)
      return this.pick(variable.name, variable.name, variable.name + this.slice(variable), this.constant());
    const binary = () =>
      `(${inner()} ${this.pick(...'+ - * & | ^ ~^ + - == != < <= > >= && ||'.split(' '))} ${inner()})`;
    const shift = () => `(${inner()} ${this.pick('<<', '>>', '>>>', '<<<')} ${this.pick('c', 'b[1:0]', "2'd1")})`;
    const forms = [
      ...[binary, binary, binary, shift, () => this.expression(0)],
      () => `(${this.pick(...'- ~ ! & | ^ ~& ~| ~^'.split(' '))}${inner()})`,
      () => `(${inner()} ? ${inner()} : ${inner()})`,
      () => `{${inner()}, {2{${inner()}}}}`,
      () => `${this.pick('$signed', '$unsigned')}(${inner()})`,
      () => `(${inner()} ${this.pick('/', '%')} ${this.pick("3'd5", "4'sd3", "-4'sd3", "{c, 1'b1}")})`,
      () => `(${inner()} ** ${this.pick("2'd2", "2'd3", "1'd0")})`,
      () => (this.functions.length > 0 ? `${this.pick(...this.functions)}(${inner()})` : inner()),
    ];
    return this.macro(this.pick(...forms)());
  }

  /** A small number, which may be negative or out of range. */
  protected index(ofArray = false): string {
    const base = this.pick('c', 'a[1:0]', 'b[0]', 'b[3:0]', '$signed(c)', '$signed(a[1:0])', '{a[0], c}');
    // Icarus keeps the carry of a sum in an array's index, which the standard drops.
    const sum = ofArray ? `{${base} + 1'b1}` : `${base} + 1'b1`;
    return this.macro(
      this.pick(
        base,
        base,
        `~${base}`,
        `${base} + 1`,
        sum,
        `2 * ${base}`,
        `(b[7] ? ${base} : c)`,
        `$signed({1'b0, ${base}}) - 2`,
      ),
    );
  }

  protected varying(): string {
    return `[${this.index()}${this.pick('', '', ` +: ${this.between(1, 3)}`, ` -: ${this.between(1, 3)}`)}]`;
  }

  protected statement(assignment: () => string, depth = 2): string {
    const inner = () => this.statement(assignment, depth - 1);
    if (depth === 0) return assignment();
    const label = (digits: string) => `3'b${[0, 0, 0].map(() => this.pick(...digits)).join('')}`;
    const choice = ([keyword, digits]: string[]) => {
      const subject = this.pick('c', 'a[2:0]', 'b[5:3]', 'c', label('01'));
      const branches = `${label(digits)}: ${inner()} ${label(digits)}, ${label(digits)}: ${inner()}`;
      return `${keyword} (${subject}) ${branches} ${this.chance(0.5) ? `default: ${inner()}` : ''} endcase`;
    };
    const forms = [
      assignment,
      () => `begin ${inner()} ${inner()} end`,
      () => `if (${this.expression(1)}) begin ${inner()} end ${this.chance(0.5) ? `else begin ${inner()} end` : ''}`,
      () => choice(this.pick(['case', '01'], ['casez', '01?'], ['casex', '01x'])),
      () => {
        const counter = `i${this.names++}`;
        this.lines.push(`integer ${counter};`);
        return `for (${counter} = 0; ${counter} < 2; ${counter} = ${counter} + 1) if (a[${counter}]) begin ${inner()} end`;
      },
    ];
    return this.pick(...forms)();
  }

  protected writesTo(variable: Variable, operator: string): () => string {
    const part = () => this.pick('', '', this.slice(variable), this.varying());
    return () => `${variable.name}${part()} ${operator} ${this.expression()};`;
  }

  protected clock(): string {
    return this.hasTwoClocks
      ? this.pick('posedge ca', 'posedge cb')
      : this.pick('posedge clk', 'posedge clk', 'negedge clk');
  }

  protected wire() {
    const variable = this.variable();
    const value = this.expression(3);
    this.lines.push(`wire ${typeOf(variable)} ${variable.name} = ${value};`);
    this.publish(variable);
  }

  protected parameter() {
    const variable = this.variable();
    this.lines.push(`localparam ${typeOf(variable)} ${variable.name} = ${this.constant()} - ${this.constant()};`);
    this.readable.push(variable);
  }

  /** An array that holds no state: of wires, or of variables that a block fills and then changes. */
  protected table() {
    const word = this.variable(0);
    const indices = [0, 1, 2];
    const fill = indices.map((i) => `${word.name}[${i}] = a ^ ${this.expression(1)};`);
    const access = () => `${word.name}[${this.index(true)}]`;
    const declared = `${typeOf(word)} ${word.name} [${this.pick('0:2', '2:0')}];`;
    const text = this.chance(0.5)
      ? `wire ${declared} ${fill.map((each) => `assign ${each}`).join(' ')}`
      : `reg ${declared} always @* begin ${fill.join(' ')} ${access()} = ${this.expression(1)}; end`;
    this.lines.push(text);
    this.showOnly(access(), widthOf(word));
  }

  /** Two variables that are assigned together, by a task or as a concatenation. */
  protected pair() {
    const variables = [this.variable(), this.variable()];
    const [first, second] = variables.map(({ name }) => name);
    const value = `a ^ ${this.expression()}`;
    const text = this.chance(0.5)
      ? `always @* {${first}, ${second}} = ${value};`
      : `task t${first}(input signed [5:0] i, output ${typeOf(variables[0])} p, output ${typeOf(variables[1])} q); begin p = i; q = i >>> 1; end endtask
         always @* t${first}(${value}, ${first}, ${second});`;
    this.lines.push(...variables.map((each) => `reg ${typeOf(each)} ${each.name};`), text);
    for (const variable of variables) this.publish(variable);
  }

  protected block() {
    const variable = this.variable();
    this.lines.push(`reg ${typeOf(variable)} ${variable.name};`);
    const first = `${variable.name} = a ^ ${this.expression(1)};`;
    this.publish(variable);
    const rest = this.statement(this.writesTo(variable, '='));
    this.lines.push(`always @* begin ${first} ${rest} end`);
  }

  protected register(clock = this.clock()) {
    const [variable, temporary] = [this.variable(), this.variable()];
    this.lines.push(
      `reg ${typeOf(variable)} ${variable.name} = ${this.constant()}; reg ${typeOf(temporary)} ${temporary.name};`,
    );
    this.publish(variable);
    const first = `${temporary.name} = ${this.expression()};`;
    this.readable.push(temporary);
    const body = `if (on) begin ${first} ${this.statement(this.writesTo(variable, '<='))} end`;
    this.readable.pop();
    const [edge, test] = this.pick(['posedge', 'rst'], ['negedge', '!rst']);
    const reset = `or ${edge} rst) if (${test}) ${variable.name} <= 2; else`;
    this.lines.push(`always @(${clock} ${this.chance(0.3) ? reset : ')'} ${body}`);
    this.direct.push(variable);
  }

  protected derivedClock() {
    const clock = `g${this.names++}`;
    const all = this.readable;
    if (this.chance(0.5)) {
      const enable = this.expression(1);
      this.lines.push(
        `reg ${clock}_open = 0; always @* if (!clk) ${clock}_open = (${enable}) || a[0]; wire ${clock} = clk & ${clock}_open;`,
      );
      return this.register(`posedge ${clock}`);
    }
    this.lines.push(`reg ${clock} = 0; always @(${this.clock()}) if (on && b[6]) ${clock} <= !${clock};`);
    // Whether logic has settled when a divided clock rises is a race.
    this.readable = [...this.direct];
    this.register(`${this.pick('posedge', 'negedge')} ${clock}`);
    this.readable = [...all, this.direct.pop() as Variable];
  }

  protected latch() {
    const variable = this.variable();
    const [enable, value] = [this.pick('clk', '!clk', 'a[7]', '!b[0]'), this.expression()];
    this.lines.push(
      `reg ${typeOf(variable)} ${variable.name} = 1; always @* if (${enable}) ${variable.name} <= ${value};`,
    );
    this.publish(variable);
  }

  protected memory() {
    const word = this.variable(0.15);
    const dimensions = (this.chance(0.2) ? [3, 2] : [this.between(1, 6)]).map((size) => this.bounds(size));
    const indicesOf = ({ left, right }) =>
      Array.from({ length: widthOf({ left, right }) }, (_, i) => `[${Math.min(left, right) + i}]`);
    const words = dimensions.reduce(
      (names, each) => names.flatMap((name) => indicesOf(each).map((index) => name + index)),
      [word.name],
    );
    this.hasNegativeWords ||= words.some((name) => name.includes('-'));
    const declared = dimensions.map(({ left, right }) => `[${this.macro(`${left}:${right}`)}]`).join('');
    this.lines.push(
      `${this.pick('', '', '(* mem2reg *) ')}reg ${typeOf(word)} ${word.name} ${declared}${this.pick('', ' /* ram */')};`,
    );
    this.lines.push(`initial begin ${words.map((name) => `${name} = ${this.constant()};`).join(' ')} end`);
    // Against the standard, Icarus lets an inner index run on into the next row, and it crashes below a word's bit 0.
    const inner = ({ left, right }) => `[$signed({1'b0, ${this.pick('a[3]', '~b[1]')}}) + ${Math.min(left, right)}]`;
    // It also takes a large unsigned index for a negative one.
    const outer = () => (this.hasNegativeWords ? `$signed(${this.index(true)})` : this.index(true));
    // And it takes the first index from a short signed one without widening that.
    const widening = Math.min(dimensions[0].left, dimensions[0].right) > 0 ? ' + 0' : '';
    const access = () => `${word.name}[${outer()}${widening}]${dimensions.slice(1).map(inner)}`;
    const lane = () =>
      word.right === 0 && word.left > 0 ? `[${this.pick('c', '2 * b[1:0]')}${this.pick('', ' +: 2')}]` : '';
    const write = () =>
      `${this.chance(0.8) ? access() : this.pick(...words)}${this.pick('', '', '', '', this.slice(word), this.slice(word), lane())} <= ${this.expression(this.between(0, 2))};`;
    const body = this.statement(write, 1);
    this.lines.push(`always @(${this.clock()}) if (on) begin ${body} end`);
    for (const name of words) this.shown.push({ ...word, name });
    this.readable.push({ ...word, name: this.pick(...words) });
    this.showOnly(access(), widthOf(word));
  }

  /** What may be an `x` is shown, and read by nothing. */
  protected showOnly(value: string, width: number) {
    const variable = { name: `x${this.names++}`, left: width - 1, right: 0 };
    this.lines.push(`reg ${typeOf(variable)} ${variable.name}; always @* ${variable.name} = ${value};`);
    this.shown.push(variable);
  }

  protected select() {
    const source = this.pick(...this.readable).name;
    this.showOnly(source + this.varying(), 3);
  }

  protected routine() {
    const [result, argument] = [this.variable(), this.variable()];
    const outer = this.readable;
    this.readable = [argument];
    const [first, second] = [this.expression(1), this.expression(1)];
    const body = `begin ${result.name} = ${first}; if (${argument.name}${this.slice(argument)}) ${result.name}${this.slice(result)} = ${second}; end`;
    this.readable = outer;
    // A function that reads an input is not run again when only that changes.
    if (/\b[abc]\b|`/.test(body)) return;
    this.lines.push(
      `function automatic ${typeOf(result)} ${result.name}(input ${typeOf(argument)} ${argument.name}); ${body} endfunction`,
    );
    this.functions.push(result.name);
  }

  protected instance() {
    const [variable, source] = [this.variable(), this.pick(...this.readable.filter(isWhole))];
    this.lines.push(
      `wire ${typeOf(variable)} ${variable.name}; ${this.name}_part u${variable.name}(${source.name}, ${variable.name});`,
    );
    this.publish(variable);
  }

  protected lanes() {
    const variable = { name: `v${this.names++}`, left: 5, right: 0 };
    const [{ name }, value] = [variable, this.expression(1)];
    this.lines.push(`wire [5:0] ${name}; genvar k${name};`);
    this.lines.push(
      `for (k${name} = 0; k${name} < 3; k${name} = k${name} + 1) begin : g${name} assign ${name}[2 * k${name} + 1 -: 2] = ${value} + k${name}; end`,
    );
    this.publish(variable);
  }
}
