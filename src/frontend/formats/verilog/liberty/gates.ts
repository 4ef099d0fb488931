// A module of single gates, as RTLIL text, and the Boolean functions of Liberty in it.

/** A wire's name, or one of these constants. */
export type Net = string;
export const [LOW, HIGH, UNKNOWN] = ["1'0", "1'1", "1'x"];

/** What is wrong with a cell, as a clause to follow its name. */
export class CellFault extends Error {}

/** Binary operators from the loosest to the tightest. Two operands side by side are an "and" too. */
const OPERATORS = [
  { gate: '$_OR_', signs: /^[+|]$/ },
  { gate: '$_AND_', signs: /^[*&]$/, isImplied: true },
  { gate: '$_XOR_', signs: /^\^$/ },
];
const LONGEST_FUNCTION = 2000;

export class GateModule {
  private readonly wires = new Map<Net, string>();
  private readonly body: string[] = [];

  /** @param prefix is the attributes and words before its name in the declaration. */
  wire(name: Net, prefix = 'wire'): Net {
    if (!/^[!-~]{2,}$/.test(name))
      throw new CellFault(`has the name ${JSON.stringify(name.slice(1))}, which is not valid`);
    if (!this.wires.has(name)) this.wires.set(name, `${prefix} ${name}`);
    return name;
  }

  /** The wire of a pin or of a state variable. */
  named(name: string): Net {
    if (this.wires.has(`\\${name}`)) return `\\${name}`;
    throw new CellFault(`reads ${JSON.stringify(name)}, which is none of its pins`);
  }

  cell(type: string, ports: Record<string, Net>): void {
    const width = type.startsWith('$_') ? [] : ['parameter \\WIDTH 1'];
    const connections = Object.entries(ports).map(([port, net]) => `connect \\${port} ${net}`);
    this.body.push(`cell ${type} $cell${this.body.length}`, ...width, ...connections, 'end');
  }

  gate(type: string, inputs: Record<string, Net>): Net {
    const output = this.wire(`$net${String(this.wires.size).padStart(5, '0')}`);
    this.cell(type, { ...inputs, Y: output });
    return output;
  }

  not(net: Net): Net {
    return this.gate('$_NOT_', { A: net });
  }

  connect(target: Net, value: Net): void {
    this.body.push(`connect ${target} ${value}`);
  }

  /** The gates of a function such as `!(A B + C')`. */
  compute(text: string): Net {
    const tokens = text.match(/[\w$.[\]]+|[^\s"]/g) ?? [];
    let at = 0;
    const fail = (): never => {
      throw new CellFault(`has the function ${JSON.stringify(text.slice(0, 80))}, which is not well formed`);
    };
    const operand = (): Net => {
      const token = tokens[at++] ?? fail();
      if (token === '!') return this.not(operand());
      let net =
        token === '('
          ? expression(0)
          : token === '0'
            ? LOW
            : token === '1'
              ? HIGH
              : /\w/.test(token)
                ? this.named(token)
                : fail();
      if (token === '(' && tokens[at++] !== ')') fail();
      for (; tokens[at] === "'"; at++) net = this.not(net);
      return net;
    };
    const expression = (level: number): Net => {
      if (level === OPERATORS.length) return operand();
      const { gate, signs, isImplied } = OPERATORS[level];
      let net = expression(level + 1);
      while (at < tokens.length && (signs.test(tokens[at]) ? ++at : isImplied && /^[\w(!]/.test(tokens[at])))
        net = this.gate(gate, { A: net, B: expression(level + 1) });
      return net;
    };
    const result = tokens.length > LONGEST_FUNCTION ? fail() : expression(0);
    return at === tokens.length ? result : fail();
  }

  text(name: string): string {
    return [`module \\${name}`, ...this.wires.values(), ...this.body, 'end\n'].join('\n');
  }
}
