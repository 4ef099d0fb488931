// Each front end accepts a list of constructs and refuses the rest. Each one on the list is in the generated designs, which
// are compared with a simulator, or else has its value here.
import { describe, expect, test } from 'vitest';
import { range } from '../../../../src/base/lists.js';
import { Random } from '../../../../src/base/random.js';
import { ACCEPTED as ACCEPTED_BY_FALLBACK } from '../../../../src/frontend/formats/verilog/fallback/accepted.js';
import { ACCEPTED } from '../../../../src/frontend/formats/verilog/slang/survey/accepted.js';
import { folder } from '../../../cli/command.js';
import { trace, unlessRefused } from '../support.js';
import { constructsRead, elaborateAll } from './batch.js';
import { check, refuses } from './designs.js';
import { Generator } from './generator.js';
import { SystemGenerator } from './system-generator.js';

const { path } = folder({ 'words.hex': '@1 a 5', 'words.bin': '0110' });

describe('what the simulators lack is read', () => {
  /** The source, the inputs in each cycle, and `y` in each cycle. */
  const runs: [string, object[], number[]][] = [
    ['wand w; assign w = h; assign w = l; assign y = w;', [{ h: 1 }, { h: 1, l: 1 }], [0, 1]],
    ['wor w; assign w = h; assign w = l; assign y = w;', [{ h: 1 }, {}], [1, 0]],
    ['wire a = h, b; both u(a, b); assign y = b;', [{ h: 1 }, {}], [1, 0]],
    [
      "bufif1 (y[0], h, 1'b1); bufif0 (y[1], h, 1'b0); notif1 (y[2], h, 1'b1); notif0 (y[3], h, 1'b0);",
      [{ h: 1 }, {}],
      [3, 12],
    ],
    ['pullup (y[0]); pulldown (y[1]); assign y[3:2] = s;', [{ s: 2 }], [9]],
    ['always @(posedge clk) begin #1 r <= #2 d; if (h); end assign #3 y = r;', [{ d: 5 }, {}], [0, 5]],
    ['always @(posedge clk iff l) r <= d; assign y = r;', [{ d: 3 }, { d: 1, l: 1 }, {}], [0, 0, 1]],
    ['always @(d or s) r = d + s; assign y = r;', [{ d: 3, s: 2 }], [5]],
    ['always @(posedge clk) r <= $past(d); assign y = r;', [{ d: 3 }, {}, {}], [0, 0, 3]],
    ['let twice(x) = x + x; assign y = twice(d);', [{ d: 3 }], [6]],
    ["logic m [4]; assign m = '{2{h, l}}; assign y = {m[0], m[1], m[2], m[3]};", [{ h: 1 }], [10]],
    [
      "logic m [3:0]; assign m = '{3: h, default: l}; assign y = {m[3], m[2], m[1], m[0]};",
      [{ h: 1 }, { l: 1 }],
      [8, 7],
    ],
    ["always_comb begin logic [1:0] m [2]; m = '{s, 2'd1}; '{r[1:0], r[3:2]} = m; end assign y = r;", [{ s: 2 }], [6]],
    ['always_comb begin logic [1:0] i; i = s; r = 0; r[i++] = 1; r[i] = h; end assign y = r;', [{ s: 1, h: 1 }], [6]],
    [`reg [3:0] m [0:2]; initial $readmemh("${path}/words.hex", m); assign y = m[s];`, [{ s: 1 }, { s: 2 }], [10, 5]],
    [`reg [3:0] m [0:0]; initial $readmemb("${path}/words.bin", m); assign y = m[l];`, [{}], [6]],
    ['always @* begin assume (l); r = d; end assign y = r;', [{ d: 2 }], [2]],
  ];
  for (const [body, cycles, values] of runs)
    check(body.replace(path, ''), body, (circuit) => expect(trace(circuit, 'y', cycles)).toEqual(values), 'slang');

  const compound = {
    '+': 15,
    '-': 9,
    '*': 4,
    '/': 4,
    '%': 0,
    '&': 0,
    '|': 15,
    '^': 15,
    '<<': 0,
    '>>': 1,
    '<<<': 0,
    '>>>': 1,
  };
  for (const [operator, value] of Object.entries(compound)) {
    const body = `always_comb begin r = d; r ${operator}= s; end`;
    check(body, body, (circuit) => expect(trace(circuit, 'r', [{ d: 12, s: 3 }])).toEqual([value]), 'slang');
  }
});

describe("what read_verilog's generated designs lack is read", () => {
  for (const [body, value] of [
    ['wire a; pass p [1:0] (d[1:0], y[1:0]); and (y[2], d[2], l); assign y[3] = 1;', 9],
    ['sized #(.W(2)) u (d[1:0], y[1:0]); sized v (d[3:2], y[3:2]); defparam v.W = 2;', 10],
    [
      'typedef enum logic [1:0] { A, B } e_t; struct packed { e_t e; logic [1:0] k; } p; assign p = d; assign y = p.e == B;',
      1,
    ],
    [
      'parameter K = 1; if (K > 1) $error("K"); case (K) 0: assign y = 0; default: assign y = d + $rtoi(2.5); endcase',
      7,
    ],
    ["for (genvar i = 0; i < 1; i++) begin : g wire [3:0] w = 2'(d); end assign y = g[0].w;", 1],
    ['always @(d or s) begin r = d; repeat (2) r = r + 1; end assign y = r;', 7],
    [
      'function [3:0] f(input [3:0] k); begin f = 0; while (f < k) f = f + 2; end endfunction localparam K = f(3); assign y = K;',
      4,
    ],
    ["assign y = {d === 4'd5, d !== 4'd5, +s};", 8],
    ['link b (h); sender u (.b(b), .a(d)); receiver v (.b(b), .a(y));', 5],
    ['always @* assume (!h); assign y = d;', 5],
  ] as const)
    check(body, body, (circuit) => expect(trace(circuit, 'y', [{ d: 5 }])).toEqual([value]), 'yosys');
});

test.each([
  ['slang', ACCEPTED],
  ['yosys', ACCEPTED_BY_FALLBACK],
])('every construct that %s accepts is in those tests or in the generated designs', async (frontend, accepted) => {
  const random = new Random(1);
  const designs = range(frontend === 'slang' ? 150 : 100)
    .map((i) => ({
      name: `d${i}`,
      ...new (frontend === 'slang' && i >= 30 ? SystemGenerator : Generator)(`d${i}`, random).generate(),
    }))
    .filter(({ hasNegativeWords }) => !hasNegativeWords);
  const names = designs.map(({ name }) => name);
  const build = await elaborateAll(frontend, designs.map(({ text }) => text).join('\n'), names);
  for (const name of names) unlessRefused(() => build(name));
  expect([...accepted].filter((construct) => !constructsRead.has(construct))).toEqual([]);
});

describe('a call or an operator that changes something is refused where it may be skipped', () => {
  const mark = 'function mark(input a); begin r = 1; mark = a; end endfunction';
  for (const body of [
    `${mark} always @* begin r = 0; q = h ? mark(l) : 0; end`,
    `${mark} always @* begin r = 0; q = h || !mark(l); end`,
    `${mark} function outer(input a); outer = mark(a); endfunction always @* begin r = 0; q = h && outer(l); end`,
    `${mark} always @* begin r = 0; case (h) 0: q = 0; mark(l): q = 1; endcase end`,
    'function f(input a); begin assume (a); f = a; end endfunction always @* q = h && f(l);',
  ]) {
    refuses(body, body, /may be skipped/, 'slang');
    refuses(body, body, /more than give a value/, 'yosys');
  }
  for (const body of [
    'always @* begin r = 0; q = h && r++; end',
    'always @* begin r = 0; q = h && (l ^ (r = d)); end',
    'function automatic f(output [3:0] v); v = 0; return 1; endfunction always_comb begin r = d; q = h ? f(r) : 0; end',
    'reg [1:0] i; always @* begin i = s; r = d; r[i++] += 1; end',
    `${mark} always @* begin r = 0; q = 1 ? h : mark(l); end`,
  ])
    refuses(body, body, /may be skipped or repeated/, 'slang');
  refuses('outside a block', `${mark} assign y = mark(h);`, /"mark" assigns "r" outside any always block/, 'slang');
  refuses(
    'a function that remembers',
    'function f(input a); reg t; begin f = t; t = a; end endfunction always @(posedge clk) q <= h && f(l);',
    /one call to the next/,
  );
});

describe('what slang would misread is refused', () => {
  const wildcard = "always @* casez ({1'b1, l}) {h, 1'b?}: q = 1; default: q = 0; endcase";
  for (const [body, message] of [
    ['function automatic void f(ref logic x); x = h; endfunction always_comb f(q);', /formal argument "ref"/],
    ["always @* casex ({h, 1'bx}) 2'b11: q = 1; default: q = 0; endcase", /wildcard/],
    [wildcard, /wildcard/],
    ["assign y = d inside {[4'b1x00 : 15]};", /range .* has an x/],
    ['always @(posedge clk) assert (h) else r <= d;', /"r" is assigned in an assertion/],
    ['always @* begin r = d; $display(r++); end', /"r" is assigned .* a call that prints/],
    ['initial begin r = 0; #1 r = 1; end', /"r" gets its start value in a block that has a delay/],
    [
      'reg [1:0] k; initial begin k = 0; case (k) 0: r = 1; default: r = 2; endcase end',
      /"r" gets its start value from a case/,
    ],
    ['reg k; initial if (k) r = 1;', /"r" gets its start value in a block that branches, and reads "k"/],
    ['always #1 r = d;', /does not start with the events/],
    ['always @(posedge clk) r <= @(negedge clk) d;', /waits for an event/],
    ['buf (y[0], y[1], h);', /several outputs/],
    ['assign (highz1, strong0) y = d;', /strength of a z/],
    ['assign {<<3{y}} = d;', /do not fill its slices/],
    ['assign {>>{y}} = {d, s};', /do not fill its slices/],
    ['union { logic [3:0] a; logic [1:0] b; } u; assign u.a = d; assign y = u.b;', /union that is not packed/],
    ["function automatic [3:0] f(input a); return a ? 4'bz : 0; endfunction assign y = f(h);", /"y" can be z/],
    ["reg t; always @* begin t = 1'bz; if (l) t = 0; q = t; end", /can be z/],
    ['function int f(int x); x %= 3; return x; endfunction assign y = f(4);', /sign of this remainder/],
  ] as const)
    refuses(body, body, message, 'slang');
  check(wildcard, wildcard, (circuit) => expect(trace(circuit, 'q', [{}, { h: 1 }])).toEqual([0, 1]), 'yosys');
  refuses('a kind that read_verilog is not tested on', 'union packed { logic a; logic b; } u;', /this union/, 'yosys');
});

describe('a remainder of constants keeps its sign', () => {
  for (const test of [
    '-5 < 7 % 3',
    '7 % 3 - 2 < 0',
    "-1 < 2 * P[3:0] * 0 % 5 || -1 < int'(P) * 2 % 5 ** 2 % 4",
    'below(-5)',
    "$bits(logic [-(7 % 3) : 0]) == 2 && 1 + -4'd7 % 4'd4 == 2",
  ]) {
    const body = `localparam P = 7; function automatic bit below(int x); return x < P % 3; endfunction
      if (${test}) assign y = d; else assign y = 0;`;
    check(test, body, (circuit) => expect(trace(circuit, 'y', [{ d: 5 }])).toEqual([5]), 'slang');
  }
});

describe('an asynchronous reset', () => {
  const events = 'always @(posedge clk or posedge rst)';
  /** In each, the reset sets the top half of `r` to 2, and the clock sets its bottom half to `s`. */
  for (const body of [
    `${events} if (rst) begin r[3:2] <= 2; $display("reset"); end else r[1:0] <= s;`,
    `${events} begin : b integer i; if (rst) for (i = 2; i < 4; i++) r[i] <= i[0]; else r[1:0] <= s; end`,
    `${events} if (rst) begin : b integer i; for (i = 2; i < 4; i++) r[i] <= i[0]; named: assert (l); end else r[1:0] <= s;`,
    `${events} if (rst) r[3:2] <= 2; else if (0) r[3:2] <= 0; else r[1:0] <= s;`,
    `${events} r <= rst ? {2'd2, r[1:0]} : {r[3:2], s};`,
    `${events} if (!rst) r[1:0] <= s; else r[3:2] <= 2;`,
    `${events} begin if (rst) r[3:2] <= 2; if (!rst) r[1:0] <= s; end`,
    'if (1) always @(posedge clk, negedge l, posedge rst) if (rst != 0) r[3:2] <= 2; else if (~l) q <= 0; else r[1:0] <= s;',
  ]) {
    const cycles = [{ s: 1 }, { rst: 1, s: 3 }, { s: 2 }, {}].map((inputs) => ({ l: 1, ...inputs }));
    check(body, body, (circuit) => expect(trace(circuit, 'r', cycles)).toEqual([0, 9, 9, 10]), 'slang');
  }
  for (const [body, message] of [
    [`${events} begin r <= d; if (rst) q <= 0; end`, /"r" is assigned under an asynchronous reset, but no constant/],
    [
      `${events} begin : b reg k; k <= rst ? 0 : h; q <= rst ? 0 : k; end`,
      /"b.k" is declared within what an asynchronous reset/,
    ],
  ] as const)
    refuses(body, body, message, 'slang');
});
