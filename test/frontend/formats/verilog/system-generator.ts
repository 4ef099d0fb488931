// Random SystemVerilog modules for Verilator, which has no `x`. So every index is in range, and every variable has a
// value before it is read.
import { Generator, typeOf, widthOf, type Variable } from './generator.js';

const COMPOUND = '+ - * & | ^ << >> <<< >>>'.split(' ');

export class SystemGenerator extends Generator {
  protected hasTwoClocks = false;

  protected items() {
    return [
      ...[this.wire, this.resets, this.resets, this.resets, this.effects, this.effects, this.loops, this.choices],
      ...[this.record, this.arrays, this.link, this.constants, this.start, this.streams, this.gates, this.hierarchy],
      ...[this.macros, this.openLatch],
    ];
  }

  private fresh = (prefix: string) => `${prefix}${this.names++}`;

  /** A name outside the module, which no other design of the batch has. */
  private global = (prefix: string) => `${this.name}_${this.fresh(prefix)}`;

  /** Declares a variable of so many bits, or of any type. It is not yet readable. */
  private declare(width?: number, start = ''): Variable {
    const variable = width ? { name: this.fresh('v'), left: width - 1, right: 0 } : this.variable();
    this.lines.push(`logic ${typeOf(variable)} ${variable.name}${start && ` = ${start}`};`);
    return variable;
  }

  private assign(value: string, width?: number) {
    const variable = this.declare(width);
    this.lines.push(`assign ${variable.name} = ${value};`);
    this.publish(variable);
  }

  /** Does something while an expression may also read these. */
  private seeing<T>(variables: Variable[], make: () => T): T {
    const outer = this.readable;
    this.readable = [...outer, ...variables, ...variables];
    const made = make();
    this.readable = outer;
    return made;
  }

  protected expression(depth = 2): string {
    if (depth <= 0 || this.chance(0.75)) return super.expression(depth);
    const inner = () => this.expression(depth - 1);
    const small = () => this.pick('c', 'a[2:0]', 'b[6:4]');
    const item = () => this.pick(`3'd${this.between(0, 7)}`, "3'b1?0", `[3'd2:3'd${this.between(2, 7)}]`, "[c:3'd6]");
    const forms = [
      () => `(${small()} inside {${item()}, ${item()}})`,
      () => `(${small()} ${this.pick('==?', '!=?')} 3'b${this.pick('1?0', 'x01', '111')})`,
      () => `(${inner()} ${this.pick('===', '!==', '->', '<->')} ${inner()})`,
      () =>
        `${this.pick('$countones', '$onehot', '$onehot0', '$clog2', '$isunknown')}(${this.pick('a', 'b[4:1]', 'c')})`,
      () => `${this.pick('signed', 'unsigned', 'byte', 'int', '3', '7')}'({${inner()}})`,
      () => `(+${inner()})`,
      () => `${this.pick('a', 'b')}[${this.pick('c', "3'(a[1:0]) +: 3", "3'(b[1:0]) + 3'd2 -: 2")}]`,
    ];
    return this.pick(...forms)();
  }

  /** Some fixed bits of a variable, or a bit that varies. */
  private part(variable: Variable): string {
    const low = Math.min(variable.left, variable.right);
    const varying = low >= 0 && widthOf(variable) > 1 ? `[${low} + int'(a[0])]` : '';
    return variable.name + this.pick('', this.slice(variable), this.slice(variable), varying);
  }

  private talk(): string {
    const forms = [
      '$display("");',
      'assert (on || !on) else $error("no");',
      'if (0) $finish;',
      '$write("%d", a[0] + 1);',
    ];
    return this.chance(0.3) ? this.pick(...forms.slice(0, 3), `if (0) ${forms[3]}`) : '';
  }

  /** Registers of which an asynchronous reset sets some bits, and the clock others. */
  private resets() {
    const registers = [0, 1].map(() => this.declare(undefined, this.constant()));
    const [first] = registers;
    const [edge, ...tests] = this.pick(
      ['posedge rst', 'rst', "rst == 1'b1", 'rst != 0'],
      ['negedge rst', '!rst', '~rst', 'rst == 0', "1'b0 === (rst)"],
    );
    const test = this.pick(...tests);
    const fixedPart = (each = this.pick(...registers)) => each.name + this.pick('', this.slice(each), this.slice(each));
    const setting = () => `${fixedPart()} <= ${this.constant()};`;
    const counter = this.fresh('i');
    const [low, high] = [first.left, first.right].sort((x, y) => x - y);
    const filling = `for (${counter} = ${low}; ${counter} <= ${high}; ${counter}++) ${first.name}[${counter}] <= ${counter}[0];`;
    const reset = this.pick(
      setting,
      () => `begin ${setting()} ${this.talk()} ${setting()} end`,
      () => `begin : ${this.fresh('named')} integer ${counter}; ${filling} end`,
      () => `begin\n// synopsys translate_off\n$display("");\n// synopsys translate_on\n${setting()} end`,
      () => `begin\n\`ifdef NEVER\n${setting()}\n\`else\n${setting()}\n\`endif\nend`,
    )();
    const [clocked, value] = this.seeing(registers, () => [
      this.statement(() => `${this.part(this.pick(...registers))} <= ${this.expression(1)};`, 1),
      this.expression(),
    ]);
    const clock = this.pick('posedge clk', 'posedge clk', 'negedge clk');
    const events = this.pick(`${clock} or ${edge}`, `${edge}, ${clock}`);
    const head = `${this.pick('always', 'always_ff')} @(${this.chance(0.3) ? this.macroFor(events) : events})`;
    const second = this.fresh('r');
    const forms = [
      () => `${head} if (${test}) ${reset} else begin ${clocked} ${this.talk()} end`,
      () => `${head} begin : ${this.fresh('named')} logic unused; if (${test}) ${reset} else ${clocked} end`,
      () => `${head} if (${test}) ${reset}`,
      () => `${head} ${first.name} <= (${test}) ? ${this.constant()} : ${value};`,
      () => `${head} begin ${first.name} <= ${value}; if (${test}) ${first.name} <= ${this.constant()}; end`,
      () => `${head} if (!(${test})) begin ${clocked} end else ${setting()}`,
      () => `${this.macroFor(`${head} if (${test}) q <= 1; else q <= d;`, '(q, d)')}(${fixedPart()}, ${value})`,
      // A simulator does not see the end of the first reset, so the second is made to rise then.
      () => `wire ${second} = ca && cb && !(${test});
        always @(${events} or posedge ${second}) if (${test}) ${reset} else if (${second}) ${setting()} else ${clocked}`,
    ];
    this.lines.push(this.pick(...forms)());
    for (const register of registers) this.publish(register);
  }

  private macroFor(text: string, formals = ''): string {
    const name = this.global('M');
    this.lines.push(`\`define ${name}${formals} ${text}`);
    return `\`${name}${formals ? '' : ' '}`;
  }

  /** Calls and operators that change a variable, in the places that are read and in some that are refused. */
  private effects() {
    const [state, result, other] = [this.declare(8), this.declare(8), this.declare(8)];
    const [s, r, o] = [state, result, other].map(({ name }) => name);
    const [bump, split, swap] = ['bump', 'split', 'swap'].map(this.fresh);
    const lifetime = this.pick('', 'automatic');
    this.lines.push(
      `function ${lifetime} logic [7:0] ${bump}(input logic [7:0] k); ${s} = ${s} + k; return ${s} ^ 8'h5a; endfunction`,
      `function ${lifetime} logic ${split}(input logic signed [3:0] k, output logic signed [3:0] p); p = -k; return ^k; endfunction`,
      `task ${lifetime} ${swap}(output logic [7:0] p, input logic [2:0] k = 3'd1); p = {${s}[3:0], ${s}[7:4]} + 8'(k); endtask`,
    );
    const value = () => this.seeing([state, other], () => this.expression(1));
    const call = () => this.pick(`${bump}(${value()})`, `${split}(${value()}, ${o}[3:0])`);
    const forms = [
      ...[() => `${r} = ${call()};`, () => `if (${call()}) ${r} = ${value()};`, () => `void'(${call()});`],
      ...[() => `${swap}(${o});`, () => `${swap}(.p(${s}), .k(c));`],
      () => `${this.pick(r, s, `${o}[5:2]`)} ${this.pick(...COMPOUND)}= ${this.pick('c', 'b[1:0]')};`,
      () => `${s} ${this.pick('/', '%')}= {c, 1'b1};`,
      () => this.pick(`${s}++;`, `${o}--;`, `++${r};`, `--${s};`, `${r} = ${s}++;`, `${r} = --${o};`),
      () => (this.chance(0.1) ? `${r} = ${this.pick(`on ? ${call()} : a`, `on && ${call()}`)};` : `${r} = ${s};`),
    ];
    const body = `${s} = a; ${o} = b; ${r} = 0; ${this.statement(() => this.pick(...forms)())} ${this.pick(...forms)()}`;
    const shown = this.declare(24, '0');
    const isClocked = this.chance(0.5);
    const last = `${shown.name} ${isClocked ? '<=' : '='} {${s}, ${r}, ${o}};`;
    this.lines.push(`${isClocked ? 'always @(posedge clk)' : 'always_comb'} begin ${body} ${last} end`);
    this.shown.push(shown);
  }

  /** A function of `x` and `y` alone, with loops that may end early. */
  private loopFunction(isForStart = false): string {
    const name = this.fresh('f');
    const outer = this.readable;
    this.readable = ['x', 'y', 'r'].map((each) => ({ name: each, left: 7, right: 0, signed: each === 'y' }));
    // A simulator does not call a function again for an input that it reads but is not given.
    const pure = (): string => [this.expression(1)].find((text) => !/\b[abc]\b|`/.test(text)) ?? pure();
    const step = (escape: string) => `begin r += ${pure()}; if (x[i]) ${escape} r ^= ${pure()}; end`;
    const escape = () => this.pick('break;', 'continue;', 'return r;', 'r++;');
    const forms = [
      () => `for (int i = 0; i < 3; i++) ${step(escape())}`,
      () => `for (int i = 5; i > 0; i -= 2, r++) ${step(escape())}`,
      () => `begin : ${this.fresh('named')} foreach (x[i]) if (i < 3) ${step(escape())} end`,
      () => `begin int i; i = 0; while (i < 3) begin i++; ${step(escape())} end end`,
      () => `case (x[1:0]) 0: r = ${pure()}; 1, 2: return ${pure()}; default: r--; endcase`,
      () => `casez (x[2:0]) 3'b1?0: r = ${pure()}; 3'b?1?: r += y; endcase`,
    ];
    const loop = () => this.pick(...forms.slice(0, isForStart ? -3 : undefined))();
    const text = `function automatic logic [7:0] ${name}(logic [7:0] x, logic signed [7:0] y);
      logic [7:0] r = y; ${loop()} ${loop()} return r; endfunction`;
    this.readable = outer;
    this.lines.push(text);
    return name;
  }

  private loops() {
    this.assign(`${this.loopFunction()}(${this.pick('a', 'b', "8'd6")}, ${this.expression(1)})`, 8);
  }

  private choices() {
    const variable = this.declare();
    const set = () => `${this.part(variable)} = ${this.expression(1)};`;
    const forms = [
      () =>
        `${this.pick('unique', 'unique0', 'priority')} case (c) 0, 5: ${set()} 2: ${set()} default: ${set()} endcase`,
      () => `unique casez (c) 3'b1??: ${set()} 3'b01?: ${set()} 3'b00?: ${set()} endcase`,
      () => `case (c) // synopsys full_case parallel_case\n 0, 1, 2: ${set()} 3, 4, 5, 6, 7: ${set()} endcase`,
      () => `case (c) // not a synopsys full_case\n 0: ${set()} endcase`,
      () => `case (c) inside [3'd1:3'd3]: ${set()} 3'b1?1, 3'd0: ${set()} endcase`,
      () => `case (1'b1) a[0]: ${set()} b[1], c[0]: ${set()} endcase`,
      () => `${this.pick('unique0', 'priority')} if (a[0]) ${set()} else if (!a[0]) ${set()}`,
      () =>
        `if (\n\`ifdef VERILATOR\nc == 1 || c == a[2:0] || c == ~b[2:0]\n\`else\nc inside {3'd1, a[2:0], ~b[2:0]}\n\`endif\n) ${set()}`,
    ];
    this.lines.push(`always_comb begin ${variable.name} = a; ${this.pick(...forms)()} ${this.pick(...forms)()} end`);
    this.publish(variable);
  }

  /** Structs, unions and enumerations from a package. */
  private record() {
    const [home, name] = [this.global('p'), this.fresh('s')];
    this.outside.push(`package ${home}; typedef enum logic [1:0] { ${home}_A, ${home}_B = 2, ${home}_C } e_t;
      typedef union packed { logic [3:0] n; logic [${this.pick('1:0', '0:1')}][1:0] pairs; } u_t;
      typedef struct packed { e_t e; logic signed [2:0] k; u_t u; logic [${this.pick('2:1', '1:2')}] f; } s_t; endpackage`);
    const value = () => this.expression(1);
    const word = () => `${name}[${this.pick('0', '1', 'a[0]', 'b[7]')}]`;
    const member = () =>
      word() + this.pick('', '.k', '.u', '.u.n[2:1]', '.u.pairs[c[0]]', '.f[1]', '.f[1 + b[0]]', '.u.n[c[1:0]]');
    const patterns = [
      () => `'{${home}::${home}_B, ${value()}, a[3:0], ${value()}}`,
      () => `'{k: ${value()}, e: ${home}::e_t'(c[1:0]), u: b[3:0], f: '1}`,
      () => `'{k: ${value()}, e: ${home}::${home}_C, default: '0}`,
    ];
    const write = () =>
      this.chance(0.25) ? `${word()} <= ${this.pick(...patterns)()};` : `${member()} <= ${value()};`;
    this.lines.push(`${home}::s_t [1:0] ${name} = '0; always_ff @(posedge clk) begin ${this.statement(write)} end`);
    this.shown.push({ name, left: 21, right: 0 });
    this.assign(`${member()} + ${member()}`);
  }

  /** Unpacked arrays, assigned whole and word by word. */
  private arrays() {
    const [first, second] = ['m', 'm'].map(this.fresh);
    const bounds = this.pick('4', '0:3', '3:0');
    const type = this.pick('logic [3:0]', 'logic signed [3:0]', 'logic [1:0][1:0]', 'bit [0:3]');
    const word = (name) => `${name}[${this.pick('c[1:0]', 'a[1:0]', '2', "2'(b + 1)")}]`;
    const value = () => `4'(${this.expression(1)})`;
    const wholes = [
      ...[() => second, () => `'{${[0, 1, 2, 3].map(value)}}`],
      ...[() => `'{2{${value()}, ${value()}}}`, () => `'{default: '1}`],
    ];
    const write = () =>
      this.chance(0.2)
        ? `${first} <= ${this.pick(...wholes)()};`
        : `${word(first)}${this.pick('', '[1]', '[b[0]]')} <= ${value()};`;
    this.lines.push(
      `${type} ${first} [${bounds}], ${second} [${bounds}]; initial begin : i${first} foreach (${first}[i]) ${first}[i] = 4'(i * 3); end`,
      `always_comb begin : c${second} foreach (${second}[i]) ${second}[i] = a[i +: 4]; ${word(second)} = ${value()}; end`,
      `always @(posedge clk) begin ${this.statement(write, 1)} end`,
    );
    this.assign(`${word(first)} - ${word(second)}`, 6);
  }

  /** An interface with logic, a function and modports. */
  private link() {
    const [link, sender, receiver] = ['i', 'm', 'm'].map(this.global);
    const [name, width] = [this.fresh('l'), this.between(2, 6)];
    this.outside.push(
      `interface ${link} #(parameter W = 1) (input logic k); logic [W-1:0] d, held = 0, echo; always_ff @(posedge k) held <= d;
        function automatic logic [W-1:0] turned(logic [W-1:0] x); return {x[0], x[W-1:1]}; endfunction
        modport from(output d, input echo); modport to(input d, held, output echo, import turned); endinterface`,
      `module ${sender}(${link}${this.pick('', '.from')} p, input [7:0] x, output [7:0] y); assign p.d = x; assign y = p.echo; endmodule`,
      `module ${receiver}(${link}.to p); always_comb p.echo = p.turned(p.held) ${this.pick('+', '^')} p.d; endmodule`,
    );
    const [result, value] = [this.declare(8), this.expression(1)];
    this.lines.push(
      `${link} #(${width}) ${name}(clk); ${sender} s${name}(${name}, 8'(${value}), ${result.name}); ${receiver} r${name}(.p(${name}));`,
    );
    this.publish(result);
    this.assign(`${name}.held`);
  }

  private number(depth = 2): string {
    if (depth === 0)
      return this.pick(
        `${this.between(0, 9)}`,
        `(-${this.between(1, 9)})`,
        this.constant(),
        `70'sd${this.between(0, 999)}`,
      );
    const [left, right] = [0, 0].map(() => this.number(depth - 1));
    const divisor = this.pick('3', '-4', "4'sd5", "3'd6", '2 ** 2');
    return this.pick(
      `${left} % ${divisor}`,
      `-(${left}) * 2 % ${divisor} - 2`,
      `(${left}) / ${divisor}`,
      `(${left} ${this.pick('+', '-', '*', '<', '>=')} ${right})`,
      `(${left} >>> 1)`,
    );
  }

  /** What slang works out by itself. */
  private constants() {
    const [parameter, test] = ['P', 'f'].map(this.fresh);
    const variable = this.declare(8);
    this.lines.push(
      `localparam ${this.pick('', 'int', 'signed [11:0]')} ${parameter} = ${this.number()};`,
      `function automatic bit ${test}(int x); int r = x % 4; return r - 2 < ${this.number(1)}; endfunction`,
      `if (${this.pick(`${test}(${this.between(-9, 9)})`, `${parameter} < ${this.number(1)}`)}) assign ${variable.name} = a + 8'(${parameter});`,
      `else assign ${variable.name} = b ^ ${this.loopFunction()}(8'(${parameter}), 8'(${this.number(1)}));`,
    );
    this.publish(variable);
  }

  /** Start values that take statements to work out. */
  private start() {
    const [variable, helper] = [this.declare(8), this.declare(8)];
    const [v, h] = [variable.name, helper.name];
    const call = () => `${this.loopFunction(true)}(${h}, ${v})`;
    const forms = [
      () => `${v} = ${call()};`,
      () =>
        `case (${h}[1:0]) 0: ${v} = 1; 1: ${v} += 7; ${this.pick('2', '2', '2', '2, 3', 'default')}: ${v} = ~${v}; endcase`,
      () => `casez (${h}[2:0]) 3'b1${this.pick('00', '11', '??')}: ${v} ^= 9; 3'b010: ${v} = 3; endcase`,
      () => `if (${h} inside {[0:99]}) ${v}[${h}[2:0]] = 1; else ${v}--;`,
      () => `for (int i = 0; i < 8; i++) begin if (${h}[i]) ${this.pick('break', 'continue')}; ${v} += 8'(i); end`,
    ];
    const body = `${h} = ${this.between(0, 255)}; ${v} = ${this.between(0, 255)}; ${this.pick(...forms)()} ${this.pick(...forms)()}`;
    this.lines.push(`initial begin ${body} end always @(posedge clk) ${v} <= ${v} + a;`);
    this.publish(variable);
  }

  private streams() {
    const [first, second] = [this.declare(3), this.declare(9)];
    const stream = (operands) => `{${this.pick('>>', '<<', '<< 2', '<< 3', '<< 4')} {${operands}}}`;
    const [left, right] = [`${first.name}, ${second.name}`, 'a, b[5:2]'];
    const text = this.chance(0.5) ? `{${left}} = ${stream(right)};` : `${stream(left)} = {${right}};`;
    this.lines.push(`${this.pick('assign', 'always_comb')} ${text}`);
    for (const variable of [first, second]) this.publish(variable);
  }

  private gates() {
    const name = this.fresh('w');
    const inputs = () => this.pick('a[0], b[1]', 'a[2], c[0], b[3]');
    const gate = (i) =>
      this.pick(...'and nand or nor xor xnor'.split(' ').map((kind) => `${kind} (${name}[${i}], ${inputs()});`));
    this.lines.push(
      `${this.pick('wire', 'tri', 'uwire')} [3:0] ${name}; ${gate(0)} ${gate(1)} not (${name}[2], a[7]); buf (${name}[3], on);`,
    );
    this.publish({ name, left: 3, right: 0 });
  }

  /** Parameters, arrays of instances, and names that reach into them. */
  private hierarchy() {
    const [module, name] = [this.global('m'), this.fresh('u')];
    this.outside
      .push(`module ${module} #(parameter type T = logic, parameter int K = 1) (input logic clk, input T x, output T y);
      T r = T'(K); always_ff @(posedge clk) r <= r + x; assign y = r >>> 1; endmodule`);
    const type = this.pick('logic [3:0]', 'logic signed [3:0]');
    const [outputs, value] = [this.declare(8), this.expression(1)];
    const forms = [
      `${module} #(.T(${type}), .K(${this.between(0, 9)})) ${name} (.x(${value}), .y(${outputs.name}), .*);`,
      `${module} #(${type}) ${name} [1:0] (clk, ${this.pick('a', 'b[3:0]')}, ${outputs.name});`,
      `for (genvar i = 0; i < 2; i++) begin : ${name} ${module} #(${type}, i + 2) inner (.clk, .x(a[i +: 4]), .y(${outputs.name}[4 * i +: 4])); end`,
    ];
    const form = this.between(0, 2);
    this.lines.push(forms[form]);
    this.publish(outputs);
    if (form !== 1) this.assign(form === 0 ? `${name}.r` : `${name}[1].inner.r`, 6);
  }

  /** Macros with arguments, defaults and joined words, within each other. */
  private macros() {
    const [pick, make, flag] = ['M', 'M', 'M'].map(this.global);
    const name = this.fresh('v');
    const [first, second] = [this.expression(1), this.expression(1)];
    this.lines.push(
      `\`define ${pick}(x, y = b, c0 = on) ((c0) ? (x) /* x, */ : \\\n (y)) // y`,
      this.pick('', `\`define ${flag}`, `\`define ${flag}\n\`undef ${flag}`),
      `\`define ${make}(n, e) wire [7:0] n\`\`_in = e; \\\n\`ifdef ${flag} \\\n wire [7:0] n = ~n\`\`_in; \\\n\`else \\\n wire [7:0] n = n\`\`_in; \\\n\`endif`,
      `\`${make}(${name},\n ${this.pick(`\`${pick}(${first})`, `\`${pick}({a[3:0], c}, , c[0])`, `\`${pick}(\`${pick}(${first}, "x,"), ${second})`)})`,
    );
    this.publish({ name, left: 7, right: 0 });
  }

  private openLatch() {
    const variable = this.declare(undefined, '1');
    this.lines.push(`always_latch if (${this.pick('!clk', 'clk')}) ${this.part(variable).replace(/\[.*a.*/, '')} = a;`);
    this.shown.push(variable);
  }
}
