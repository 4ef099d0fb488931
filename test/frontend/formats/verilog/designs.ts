// Small modules, one to a line, that a test file declares and both front ends then read.
import { beforeAll, expect, test } from 'vitest';
import { has } from '../../../support/tools.js';
import { isWellFormed } from '../support.js';
import { elaborateAll } from './batch.js';

const PORTS =
  'input clk, other, rst, h, l, input [1:0] s, input [3:0] d, output reg q, output reg [3:0] r, output [3:0] y';

const COMMON = [
  'module pass(input a, output b); assign b = a; endmodule',
  'module wide(input [4:0] a, output [3:0] b); assign b = a[4:1]; endmodule',
  'module sized #(parameter W = 1) (input [W-1:0] a, output [W-1:0] b); assign b = ~a; endmodule',
  'module flop(input c, a, output reg b = 0); always @(posedge c) b <= a; endmodule',
  'module gate(input c, e, output g); reg open; always @* if (!c) open = e; assign g = c & open; endmodule',
  '(* blackbox *) module boxed(input a, output b); endmodule',
  'module empty(input a, output b); endmodule',
  'interface link(input k); logic [3:0] d, e; assign e = d ^ k; endinterface',
  'module sender(link b, input [3:0] a); assign b.d = a; endmodule',
  'module receiver(link b, output [3:0] a); assign a = b.e; endmodule',
  'module both(inout a, inout b); assign b = a; endmodule',
  '(* keep_hierarchy *) module kept(input a, output b); assign b = !a; endmodule',
  'package kinds; typedef enum logic [1:0] { IDLE, BUSY = 2 } state_t;',
  'typedef struct packed { state_t state; logic [1:0] data; } pair_t; endpackage',
];

type Frontend = 'slang' | 'yosys';
const lines = { slang: [...COMMON], yosys: [...COMMON] };
const tops = { slang: [] as string[], yosys: [] as string[] };
const builders = {};
/** `read_verilog` is tried in two versions: npm's, and that of a Yosys on the PATH. */
const READERS = Object.entries({ slang: 'slang', yosys: 'yosys', native: 'yosys' });
const canRun = (reader) => reader !== 'native' || has('yosys');

beforeAll(async () => {
  for (const [reader, frontend] of READERS.filter(([reader, each]) => tops[each].length > 0 && canRun(reader)))
    builders[reader] = await elaborateAll(reader, lines[frontend].join('\n'), tops[frontend]);
});

/** Tests a module with each front end, or with only one. `run` gets the function that builds it, and its line. */
export function withDesign(title: string, body: string, run: (build, line: number) => unknown, only?: Frontend) {
  for (const frontend of only ? [only] : ['slang', 'yosys']) {
    const name = `m${tops[frontend].length}`;
    tops[frontend].push(name);
    const line = lines[frontend].push(`module ${name}(${PORTS}); ${body.replaceAll('\n', ' ')} endmodule`);
    for (const [reader] of READERS.filter(([, each]) => each === frontend)) {
      const build = (options = {}) => {
        const circuit = builders[reader](name, options);
        expect(isWellFormed(circuit)).toBe(true);
        return circuit;
      };
      test.skipIf(!canRun(reader))(`${title} (${reader})`, () => run(build, line));
    }
  }
}

/** Gives a test the circuit of a module. */
export function check(title: string, body: string, run: (circuit) => void, only?: Frontend) {
  withDesign(title, body, (build) => run(build()), only);
}

export function refuses(title: string, body: string, message: RegExp, only?: Frontend) {
  const run = (build, line) =>
    expect(build).toThrow(
      expect.objectContaining({ code: 'unsupported', file: 't.sv', line, message: expect.stringMatching(message) }),
    );
  withDesign(title, body, run, only);
}
