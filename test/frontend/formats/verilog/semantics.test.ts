import { beforeAll, describe, expect, test } from 'vitest';
import { compile, elaborate } from '../../../../src/frontend/formats/verilog/index.js';
import { isWellFormed, reaching, signal, trace } from '../support.js';

const PORTS =
  'input clk, other, rst, h, l, input [1:0] s, input [3:0] d, output reg q, output reg [3:0] r, output [3:0] y';
const lines = [
  'module pass(input a, output b); assign b = a; endmodule',
  'module flop(input c, a, output reg b = 0); always @(posedge c) b <= a; endmodule',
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
const names: string[] = [];
let elaborated;

/** Declares a module, on a line of its own. Yosys is slow to start, so one run elaborates them all. */
function design(body: string) {
  const name = `m${names.length}`;
  names.push(name);
  const line = lines.push(`module ${name}(${PORTS}); ${body} endmodule`);
  const build = async (options = {}) => {
    const circuit = await compile({ ...elaborated, top: elaborated.design.get(`\\${name}`) }, options);
    expect(isWellFormed(circuit)).toBe(true);
    return circuit;
  };
  return Object.assign(build, { line });
}

/** Gives a test the circuit of a module. */
function check(title: string, body: string, run: (circuit) => void) {
  const build = design(body);
  test(title, async () => run(await build()));
}

beforeAll(async () => {
  const all = `module all; ${names.map((name) => `${name} u_${name}();`).join(' ')} endmodule`;
  elaborated = await elaborate([{ file: 't.sv', bytes: Buffer.from([...lines, all].join('\n')) }], { top: 'all' });
});

describe('what a model of whole cycles cannot hold is refused', () => {
  const refusals: [string, string, RegExp][] = [
    [
      'a gated clock',
      'wire g = clk & h; always @(posedge g) q <= l;',
      /clock "g" is gated or derived: it depends on .*"h"/,
    ],
    ['a clock gated outside a module', 'flop f(clk & h, l, y[0]);', /clock "f.c" is gated/],
    [
      'a divided clock',
      'reg g; always @(posedge clk) g <= !g; always @(posedge g) q <= l;',
      /clock "g" is gated or derived/,
    ],
    ['an undriven clock', 'wire g; always @(posedge g) q <= l;', /clock "g" is not driven by an input/],
    [
      'two clocks',
      'always @(posedge clk) q <= l; always @(posedge h) r <= d;',
      /more than one clock: ("clk" and "h"|"h" and "clk")/,
    ],
    ['a falling edge', 'always @(negedge clk) q <= l;', /falling edge of "clk"/],
    ['an inverted clock', 'wire g = !clk; always @(posedge g) q <= l;', /falling edge of "clk"/],
    ['two edges and no reset', 'always @(posedge clk or posedge h) q <= l;', /waits for posedge "clk" and posedge "h"/],
    [
      'a gated clock on a memory',
      'reg [3:0] m [0:3]; wire g = clk & h; always @(posedge g) m[s] <= d; assign y = m[s];',
      /clock "g" is gated/,
    ],
    [
      'another clock on a memory',
      'reg [3:0] m [0:3]; always @(posedge other) m[s] <= d; always @(posedge clk) r <= m[s];',
      /more than one clock/,
    ],
    ['the clock as data', 'always @(posedge clk) q <= l; assign y = clk & h;', /"clk" is also used as data/],
    [
      'the clock as a reset',
      'always @(posedge clk) q <= l; wire g = clk & h; always @(posedge clk or posedge g) if (g) r <= 0; else r <= d;',
      /"clk" is also used as data/,
    ],
    ['a latch', 'always @* if (h) q = l;', /"q" is a level-sensitive latch/],
    [
      'a latch from an incomplete case',
      'always @* case (s) 0: r = 1; 1: r = 2; 2: r = d; endcase',
      /"r" is a level-sensitive latch/,
    ],
    [
      'a latch before a register',
      'reg t; always_latch if (h) t = l; always @(posedge clk) q <= t;',
      /"t" is a level-sensitive latch/,
    ],
    ['a tristate', "assign y = h ? d : 4'bz;", /"y" can be z/],
    ['a tristate in a block', "always @* if (h) r = d; else r = 'z;", /"r" can be z/],
    ['a tristate gate', 'bufif1 b(y[0], l, h);', /can be z/],
    [
      'a loop',
      'wire a, b; assign a = !(h & b); assign b = !(l & a); assign y = a;',
      /combinational loop through ("a", "b"|"b", "a")/,
    ],
    [
      'a register that resets itself',
      'always @(posedge clk or posedge q) if (q) q <= 0; else q <= h;',
      /combinational loop through "q"/,
    ],
    ['two drivers', 'assign y = d; assign y = h;', /"y" has more than one driver/],
    ['a driver beside a constant', 'assign y = 0; assign y = h;', /"y" has more than one driver/],
    [
      'two blocks on one register',
      'always @(posedge clk) q <= l; always @(posedge clk) if (h) q <= 1;',
      /"q" has more than one driver/,
    ],
    ['a driven input', 'assign l = h;', /"l" has more than one driver/],
    ['two instances on one wire', 'pass a(l, y[0]); pass b(h, y[0]);', /"y" has more than one driver/],
    ['a black box', 'boxed b(h, y[0]);', /"b" is a black box: module "boxed"/],
    ['an empty module', 'empty e(h, y[0]);', /"e" is a black box/],
    [
      'a split array with negative indices',
      '(* mem2reg *) reg [3:0] m [-2:1]; always @(posedge clk) m[$signed(s)] <= d; assign y = m[0];',
      /loses the words of "m"/,
    ],
    ['an assumption', 'always @* assume (!h);', /--ignore-constraints/],
  ];
  for (const [title, body, message] of refusals) {
    const build = design(body);
    test(title, async () => {
      const line = body.startsWith('flop') ? 2 : build.line;
      await expect(build()).rejects.toMatchObject({
        name: 'InputError',
        code: 'unsupported',
        file: 't.sv',
        line,
        message: expect.stringMatching(message),
      });
    });
  }

  const assuming = design('always @* begin assume (!h); assert (l); end assign y = h;');
  test('unless an assumption is knowingly ignored', async () => {
    const circuit = await assuming({ ignoreConstraints: true });
    expect(trace(circuit, 'y', [{ h: 1 }])).toEqual([1]);
    expect(circuit.warnings).toContain("The design's assumptions are ignored.");
  });
});

describe('every x is left to the policy', () => {
  /** The source, the inputs under which `y` is undefined, other inputs and the value that they give, the origin. */
  const cases: [string, object, object, number, RegExp][] = [
    ["assign y = h ? 4'bx : l;", { h: 1 }, { l: 1 }, 1, /^x in y at t.sv:\d+$/],
    ["always @* if (h) r = 'x; else r = d; assign y = r;", { h: 1 }, { d: 5 }, 5, /^x in r at/],
    ["always @* begin r = 'x; if (!h) r = d; end assign y = r;", { h: 1 }, { d: 5 }, 5, /^x in r at/],
    ['wire [3:0] w; assign y = h ? w : d;', { h: 1 }, { d: 5 }, 5, /^undriven w at/],
    ['wire w; pass p(.a(), .b(w)); assign y = h & w;', { h: 1 }, {}, 0, /^undriven p.a at/],
    ['wire [2:0] w = d; assign y = w[s];', { s: 3 }, { s: 2, d: 4 }, 1, /^out-of-range select/],
    ['wire [4:1] w = d; assign y = w[s];', { s: 0 }, { s: 1, d: 1 }, 1, /^out-of-range select/],
    ['assign y = d / s;', { d: 1 }, { d: 7, s: 2 }, 3, /^division by zero at/],
    [
      'reg [3:0] m [1:3]; initial begin m[1] = 1; m[2] = 2; m[3] = 7; end assign y = m[s];',
      { s: 0 },
      { s: 3 },
      7,
      /^out-of-range read of m at/,
    ],
    [
      '(* mem2reg *) reg [3:0] m [0:2]; initial begin m[0] = 1; m[1] = 2; m[2] = 7; end assign y = m[s];',
      { s: 3 },
      { s: 2 },
      7,
      /^out-of-range read of m/,
    ],
    [
      'always @* (* full_case *) case (s) 0: r = 1; 1: r = 2; 2: r = d; endcase assign y = r;',
      { s: 3 },
      { s: 1 },
      2,
      /^x in r at/,
    ],
    [
      'always @* (* parallel_case *) case (1) l: r = 1; h: r = 2; default: r = 0; endcase assign y = r;',
      { l: 1, h: 1 },
      { h: 1 },
      2,
      /^overlapping parallel case at/,
    ],
    [
      "always @* unique casez (s) 2'b1?: r = 1; 2'b?1: r = 2; 0: r = 0; endcase assign y = r;",
      { s: 3 },
      { s: 1 },
      2,
      /^overlapping parallel case at/,
    ],
    ['(* anyseq *) wire w; assign y = h & w;', { h: 1 }, {}, 0, /^anyseq of w/],
  ];
  for (const [body, open, settled, value, origin] of cases) {
    check(body, body, (circuit) => {
      expect(reaching(circuit, 'y', 'undefined')).toEqual([expect.stringMatching(origin)]);
      expect(trace(circuit, 'y', [open, settled], 0)).toEqual([0, value]);
      expect(trace(circuit, 'y', [open, settled], 1)).toEqual([expect.toSatisfy((y) => y > 0), value]);
    });
  }

  check(
    'two writes at once to a memory',
    'reg [3:0] m [0:3]; always @(posedge clk) if (l) m[0] <= 1; always @(posedge clk) if (h) m[s] <= 2; assign y = m[0];',
    (circuit) =>
      expect(trace(circuit, 'y', [{ l: 1 }, { h: 1 }, { l: 1, h: 1, s: 1 }, { l: 1, h: 1 }, {}], 1)).toEqual([
        15, 1, 2, 1, 15,
      ]),
  );
});

describe.each(['mem2reg', 'nomem2reg'])('an index keeps all its bits and its sign (%s)', (style) => {
  const array = `(* ${style} *) reg [3:0] m [0:3]; initial begin m[0] = 1; m[1] = 2; m[2] = 3; m[3] = 4; end`;
  /** The index, inputs that put it out of range, and inputs that make it 1. */
  const cases: [string, object, object][] = [
    ['{h, s}', { h: 1, s: 3 }, { s: 1 }],
    ['d', { d: 7 }, { d: 1 }],
    ["$signed(s) - 2'sd0", { s: 3 }, { s: 1 }],
    ['s + 1', { s: 3 }, {}],
    ['$signed(s)', { s: 3 }, { s: 1 }],
    ['h ? d : s', { h: 1, d: 7 }, { s: 1 }],
  ];
  for (const [index, outside, one] of cases) {
    for (const read of [`assign y = m[${index}];`, `always @* if (l) r = 0; else r = m[${index}]; assign y = r;`]) {
      check(read, `${array} ${read}`, (circuit) => expect(trace(circuit, 'y', [outside, one], 1)).toEqual([15, 2]));
    }
    const write = `always @(posedge clk) if (!l) m[${index}] <= 0;`;
    check(write, `${array} ${write} assign y = m[0] + m[1] + m[2] + m[3];`, (circuit) =>
      expect(trace(circuit, 'y', [outside, one, {}])).toEqual([10, 10, 8]),
    );
  }

  check('a slice is no wider than it is written', `${array} assign y = m[d[1:0]] ^ m[s + 1'b1];`, (circuit) => {
    expect(reaching(circuit, 'y', 'undefined')).toEqual([]);
    expect(trace(circuit, 'y', [{ d: 7, s: 3 }])).toEqual([4 ^ 1]);
  });

  check('a wide one that stays in range gives no x', `${array} assign y = m[2 * h + l] ^ m[3 - s];`, (circuit) => {
    expect(reaching(circuit, 'y', 'undefined')).toEqual([]);
    expect(trace(circuit, 'y', [{ h: 1, s: 3 }])).toEqual([3 ^ 1]);
  });

  check('a narrow one is worked out at its own width', `${array} assign y = m[~h];`, (circuit) =>
    expect(trace(circuit, 'y', [{ h: 1 }, {}])).toEqual([1, 2]),
  );

  check(
    'in an array of arrays',
    `(* ${style} *) reg [3:0] m [0:1][0:1]; always @(posedge clk) m[s][l] <= d; assign y = m[0][0];`,
    (circuit) => {
      expect(trace(circuit, 'y', [{ s: 2, d: 5 }, { d: 6 }, {}])).toEqual([0, 0, 6]);
      expect(circuit.flattened).toEqual(['m']);
    },
  );
});

check(
  'marking indices keeps loops, instances and declarations as they are',
  `localparam N = 4; wire w [N - 1], v [0:N]; reg k; for (genvar i = 0; i < N - 1; i++) begin : g wire u = d[i];
       pass p(g[i].u, w[N - 2 - i]); end assign y = {k, w[2], w[1], w[0]};`.replace('\n', ''),
  (circuit) => {
    expect(trace(circuit, 'y', [{ d: 1 }, { d: 6 }])).toEqual([4, 3]);
    expect(reaching(circuit, 'y', 'uninitialised')).toEqual(['k']);
  },
);

describe('no x is made up', () => {
  for (const body of [
    'always @(posedge clk) if (h) begin if (l) r = d; else r = r + 1; if (s) r = ~r; end',
    'always @* case (s) 0: r = 1; 1: r = 2; 2: r = d; 3: r = 0; endcase',
    "always @* begin r = 'x; casez (s) 2'b1?: r = 1; 0, 1: r = d; endcase end",
    'always @* unique case (s) 0: r = 1; 1, 2: r = d; 3: r = 0; endcase',
    'always @* r = d[s];',
    'always @* (* parallel_case *) case (1) s == 0: r = 1; s > 1: r = d; default: r = 0; endcase',
    'wire [0:3] w = d; always @* r = w[s];',
    'wire [15:0] w = {4{d}}; always @* r = w[s * 4 +: 4] ^ w[(3 - s) * 4 +: 4] ^ w[15 - 4 * s -: 4];',
    'always @(posedge clk) r[s] <= l;',
    'always @* r = d % 3;',
    'reg [3:0] m [0:3]; always @(posedge clk) begin if (h) begin if (l) m[s] <= d; else m[s][1:0] <= 1; end r <= m[s]; end',
    'function [3:0] f(input [3:0] a); reg t; begin t = a[0]; f = t ? a : ~a; end endfunction always @(posedge clk) if (h) r <= f(d);',
  ]) {
    check(body, body, (circuit) => expect(reaching(circuit, 'r', 'undefined')).toEqual([]));
  }
});

describe('start values', () => {
  check('a missing one is not taken from the only assignment', 'always @(posedge clk) if (h) q <= 1;', (circuit) => {
    expect(reaching(circuit, 'q', 'uninitialised')).toEqual(['q']);
    expect(trace(circuit, 'q', [{}, { h: 1 }, {}])).toEqual([0, 0, 1]);
    expect(circuit.latches[0]).toMatchObject({ name: 'q', pick: circuit.latches[0].start });
  });

  check('some bits may lack one', "initial r = 4'b1x0x; always @(posedge clk) r <= r;", (circuit) => {
    expect([0, 1].map((free) => trace(circuit, 'r', [{}], free)[0])).toEqual([8, 13]);
  });

  check(
    'registers with one next value stay apart',
    'reg a, b; always @(posedge clk) begin a <= l; b <= l; end assign y = h & (a ^ b);',
    (circuit) => expect(reaching(circuit, 'y', 'uninitialised')).toEqual(['a', 'b']),
  );

  check(
    'a memory may be filled in part',
    'reg [3:0] m [0:3]; initial begin m[1] = 3; m[1] = 5; m[2] = 6; end assign y = m[s];',
    (circuit) => {
      expect(reaching(circuit, 'y', 'uninitialised')).toEqual(['m[0]', 'm[3]']);
      expect(trace(circuit, 'y', [{ s: 0 }, { s: 1 }, { s: 2 }], 1)).toEqual([15, 5, 6]);
    },
  );

  check('a register that nothing assigns keeps its own', 'reg [3:0] k = 9; assign y = k;', (circuit) =>
    expect(trace(circuit, 'y', [{}, {}], 1)).toEqual([9, 9]),
  );

  check(
    'one can be picked behind an asynchronous reset',
    'always @(posedge clk or posedge rst) if (rst) q <= 0;',
    (circuit) => {
      expect(signal(circuit, 'q').stored).toEqual([circuit.latches[0].lit]);
    },
  );

  check(
    'a reg that nothing assigns keeps one unknown value',
    'reg [3:0] j, k; wire [3:0] w; assign y = k ^ w;',
    (circuit) => {
      expect(reaching(circuit, 'y', 'uninitialised')).toEqual(['k']);
      expect(reaching(circuit, 'y', 'undefined')).toEqual([expect.stringMatching(/^undriven w/)]);
    },
  );

  check('an anyconst is a register with none', '(* anyconst *) reg [3:0] k; assign y = k;', (circuit) =>
    expect(reaching(circuit, 'y', 'uninitialised')).toEqual(['k']),
  );
});

describe('behaviour', () => {
  /** The title, the source, the inputs in each cycle, and `y` in each cycle. */
  const runs: [string, string, object[], number[]][] = [
    [
      'an asynchronous reset shows at once',
      'always @(posedge clk or posedge h) if (h) r <= 9; else r <= d; assign y = r;',
      [{ d: 1 }, { d: 2 }, { h: 1, d: 3 }, { d: 4 }, {}],
      [0, 1, 9, 9, 4],
    ],
    [
      'so does a load',
      'always @(posedge clk or negedge l) if (!l) r <= d; else r <= r + 1; assign y = r;',
      [{ d: 5 }, { l: 1 }, { l: 1 }, { d: 2 }],
      [5, 5, 6, 2],
    ],
    [
      'the first reset wins',
      'always @(posedge l or posedge clk or posedge h) if (h) r <= 1; else if (l) r <= 2; else r <= 3; assign y = r;',
      [{ h: 1, l: 1 }, { l: 1 }, {}, {}],
      [1, 2, 2, 3],
    ],
    [
      'a reset stalls the registers that it does not set',
      'always @(posedge clk or posedge h) if (h) q <= 0; else begin q <= 1; r <= r + 1; end assign y = r;',
      [{}, { h: 1 }, {}, {}],
      [0, 1, 1, 2],
    ],
    [
      'and stalls writes to a memory',
      '(* nomem2reg *) reg [3:0] m [0:3]; always @(posedge clk or posedge h) if (h) q <= 0; else m[s] <= d; assign y = m[0];',
      [{ d: 1 }, { h: 1, d: 2 }, {}],
      [0, 1, 1],
    ],
    [
      'a later write wins, bit by bit',
      'reg [3:0] m [0:3]; always @(posedge clk) begin m[s] <= d; if (h) m[0][1:0] <= 0; end assign y = m[0];',
      [{ d: 7 }, { d: 15, h: 1 }, {}],
      [0, 7, 12],
    ],
    [
      'a write out of range is lost',
      'reg [3:0] m [0:3]; always @(posedge clk) m[d] <= 7; assign y = m[0];',
      [{ d: 4 }, { d: 0 }, {}],
      [0, 0, 7],
    ],
    [
      'addresses may be negative',
      'reg [3:0] m [-2:1]; always @(posedge clk) m[$signed(s)] <= d; assign y = m[$signed(s)];',
      [{ s: 3, d: 5 }, { s: 1, d: 6 }, { s: 3 }, { s: 1 }],
      [0, 0, 5, 6],
    ],
    [
      'an unsigned address is never negative',
      'reg [3:0] m [-2:3]; always @(posedge clk) m[s] <= d; assign y = m[s] - m[-1];',
      [{ s: 3, d: 5 }, { s: 3 }],
      [0, 5],
    ],
    [
      'a reset may be data too',
      'always @(posedge clk or negedge l) if (!l) q <= 0; else q <= 1; always @(posedge clk) if (l) r <= d; assign y = r + q;',
      [{ l: 1, d: 2 }, { l: 1, d: 4 }, { d: 8 }, { l: 1 }],
      [0, 3, 4, 4],
    ],
    [
      'packages, enums and structs carry values',
      'kinds::pair_t p; always_comb begin p.state = h ? kinds::BUSY : kinds::IDLE; p.data = s; end assign y = p;',
      [{ h: 1, s: 1 }, { s: 2 }],
      [9, 2],
    ],
    [
      'an x in a label matches nothing',
      "always @* case (h) 1'bx: r = 1; default: r = d; endcase assign y = r;",
      [{ d: 5 }, { h: 1, d: 6 }],
      [5, 6],
    ],
    [
      'the first matching branch wins',
      "always @* casez (s) 2'b1?: r = 1; 2'b?1: r = 2; default: r = 3; endcase assign y = r;",
      [{ s: 3 }, { s: 1 }, {}],
      [1, 2, 3],
    ],
    ['a word may feed its own other bits', 'assign y = d ^ (y >> 1);', [{ d: 8 }, { d: 6 }], [15, 4]],
    [
      'a clock may pass through wires and constant gates',
      'wire on = 1; flop f(!(!clk) & on, h, y[0]); assign y[3:1] = 0;',
      [{ h: 1 }, {}],
      [0, 1],
    ],
    [
      'a clock that is tied off never ticks',
      "flop f(1'b0, h, y[0]); flop g(clk, h, y[1]); assign y[3:2] = 0;",
      [{ h: 1 }, {}],
      [0, 2],
    ],
    ['inner inout ports carry values one way', 'wire a = h, b; both u(a, b); assign y = b;', [{ h: 1 }, {}], [1, 0]],
    [
      'an interface carries values, and has logic of its own',
      'link b(h); sender u(.b(b), .a(d)); receiver v(.b(b), .a(y));',
      [{ d: 6 }, { d: 6, h: 1 }],
      [6, 7],
    ],
    ['keep_hierarchy hides nothing', 'wire b; kept u(h, b); assign y = b;', [{ h: 1 }, {}], [0, 1]],
    [
      'a wired or joins its drivers',
      'wor w; assign w = h; assign w = l; assign y = w;',
      [{ h: 1 }, { l: 1 }, {}],
      [1, 1, 0],
    ],
    [
      'blocks may share a loop counter',
      'integer i; always @* for (i = 0; i < 4; i++) r[i] = d[3 - i]; always @(posedge clk) for (i = 0; i < 2; i++) q <= l; assign y = r;',
      [{ d: 1 }],
      [8],
    ],
  ];
  for (const [title, body, cycles, values] of runs) {
    check(title, body, (circuit) => expect(trace(circuit, 'y', cycles)).toEqual(values));
  }
});

const plain = design('assign y = d;');
test('a signal also stops the work that follows Yosys', async () => {
  await expect(plain({ signal: AbortSignal.abort() })).rejects.toMatchObject({ name: 'AbortError' });
});

describe('signals', () => {
  check('keep their declared indices and sign', 'wire [7:4] a = d; wire signed [0:1] b = s;', (circuit) => {
    expect(signal(circuit, 'a')).toMatchObject({
      bits: signal(circuit, 'd').bits,
      type: { signed: false, indices: [4, 5, 6, 7] },
    });
    expect(signal(circuit, 'b')).toMatchObject({
      bits: signal(circuit, 's').bits,
      type: { signed: true, indices: [1, 0] },
    });
  });

  check(
    'stay even if no output reads them',
    'flop f(clk, h); for (genvar i = 0; i < 1; i++) begin : g wire __proto__ = !h; end',
    (circuit) => {
      expect(signal(circuit, 'f.b').kind).toBe('register');
      expect(trace(circuit, 'f.b', [{ h: 1 }, {}])).toEqual([0, 1]);
      expect(trace(circuit, 'g[0].__proto__', [{ h: 1 }, {}])).toEqual([0, 1]);
    },
  );

  check('list the ports first, and nothing reads the clock', 'flop f(clk, h, y[0]);', (circuit) => {
    expect(circuit.signals.map(({ name }) => name).join(' ')).toBe('clk other rst h l s d q r y f.b f.a');
    expect(reaching(circuit, 'y', 'port')).toEqual(['h']);
  });

  check(
    'a latch that nothing reads is an error only to observe',
    'reg t; always @* begin q = 0; if (l) begin t = h; q = t; end end',
    (circuit) => {
      expect(trace(circuit, 'q', [{ l: 1, h: 1 }, { h: 1 }])).toEqual([1, 0]);
      expect(signal(circuit, 't').faults).toMatchObject([{ message: expect.stringContaining('latch') }]);
    },
  );

  check(
    'are noted if their dimensions are put in one row',
    'logic [3:0] c = d[1:0], e [0:1]; kinds::pair_t p; kinds::state_t t;',
    (circuit) => expect(circuit.flattened.toSorted()).toEqual(['p']),
  );

  check('two with one name both lose it', 'wire \\f.b = l; flop f(clk, h);', (circuit) => {
    expect(circuit.signals.map(({ name }) => name).filter((name) => name.startsWith('f.b'))).toEqual([
      'f.b@1',
      'f.b@2',
    ]);
  });
});
