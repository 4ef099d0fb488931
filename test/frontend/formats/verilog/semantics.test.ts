import { describe, expect } from 'vitest';
import { errorOf, reaching, signal, trace, unlessRefused } from '../support.js';
import { check, refuses, withDesign } from './designs.js';

describe('what has no value in a circuit is refused', () => {
  refuses('an undriven clock', 'wire g; always @(posedge g) q <= l;', /clock "g" is not driven/);
  refuses('a tristate', "assign y = h ? d : 4'bz;", /"y" can be z/);
  refuses('a tristate in a block', "always @* if (h) r = d; else r = 'z;", /"r" can be z/);
  refuses('a tristate gate', 'bufif1 b(y[0], l, h);', /can be z/);
  refuses(
    'a loop',
    'wire a, b; assign a = !(h & b); assign b = !(l & a); assign y = a;',
    /combinational loop through ("a", "b"|"b", "a")/,
  );
  refuses(
    'a register that resets itself',
    'always @(posedge clk or posedge q) if (q) q <= 0; else q <= h;',
    /combinational loop through "q"/,
  );
  for (const [title, body, name] of [
    ['two drivers', 'assign y = d; assign y = h;', 'y'],
    ['a driver beside a constant', 'assign y = 0; assign y = h;', 'y'],
    ['two blocks on one register', 'always @(posedge clk) q <= l; always @(posedge clk) if (h) q <= 1;', 'q'],
    ['a driven input', 'assign l = h;', 'l'],
    ['two instances on one wire', 'pass a(l, y[0]); pass b(h, y[0]);', 'y'],
  ])
    refuses(title, body, new RegExp(`"${name}" has more than one driver`));
  refuses(
    'an event within a block',
    'always @(posedge clk) begin q <= l; @(posedge clk) q <= h; end',
    /waits for an event/,
    'slang',
  );
  refuses(
    'a function that remembers',
    'function f(input a); reg t; begin f = t; t = a; end endfunction assign y = f(h);',
    /"f\S*t" .*one call to the next/,
  );
});

describe('what read_verilog gets wrong, it refuses and slang reads', () => {
  const memory = (range) => `reg ${range} m [0:1]; initial begin m[0] = 0; m[1] = 0; end`;
  /** The source, the inputs in each cycle, `y` in the last, and the refusal. */
  const cases: [string, object[], number, RegExp][] = [
    [
      `${memory('[7:0]')} always @(posedge clk) m[l][4:0] <= d + d; assign y = m[0][7:4];`,
      [{ d: 8 }, {}],
      1,
      /slice of a word/,
    ],
    [
      `${memory('[0:7]')} always @(posedge clk) m[l][0:3] <= d; assign y = m[0] >> 4;`,
      [{ d: 5 }, {}],
      5,
      /do not count down/,
    ],
    [
      'reg [3:0] m [0:1][0:1]; always @(posedge clk) m[l][s] <= d; assign y = m[1][0];',
      [{ s: 2, d: 5 }, {}],
      0,
      /several dimensions/,
    ],
    [
      "localparam K = 2'b10; always @* casez (K) 2'b1?: r = d; default: r = 0; endcase assign y = r;",
      [{ d: 5 }],
      5,
      /casez/,
    ],
    ['always @* begin r = 0; r[s +: 2] = $signed(h); end assign y = r;', [{ h: 1, s: 1 }], 6, /varying slice of "r"/],
    ["always @* begin r = 0; r[s] = (s * s) % 2'd3; end assign y = r;", [{ s: 3 }], 8, /varying slice of "r"/],
    [
      "function [3:0] f(input [0:3] a); f = a[0:1]; endfunction assign y = f(4'b1000) ^ d;",
      [{}],
      2,
      /call of "f" on constants/,
    ],
    ['wide u(d + d, y);', [{ d: 9 }], 9, /port "a", which is wider/],
    ["wide u(.b(y), .a(~1'b0));", [{}], 15, /port "a", which is wider/],
    ['struct packed { logic [0:3] a; } p; assign p = d; assign y = p.a[0];', [{ d: 8 }], 1, /within the member "p.a"/],
    ['typedef logic [1:0] t; t [1:0] p; assign p = d; assign y = p[1];', [{ d: 8 }], 2, /array of a named type/],
    ['flop f(clk, h); assign y = f.b;', [{ h: 1 }, {}], 1, /hierarchical name "f.b"/],
    [
      'task t; reg [3:0] k; if (l) k = d; else r <= k; endtask always @(posedge clk) t; assign y = r;',
      [{ l: 1, d: 6 }, {}, {}],
      6,
      /one call to the next/,
    ],
    [
      '(* mem2reg *) reg [3:0] m [-2:1]; always @(posedge clk) m[$signed(s)] <= d; assign y = m[$signed(s)];',
      [{ s: 3, d: 7 }, { s: 3 }],
      7,
      /"m", whose indices do not start at 0/,
    ],
  ];
  for (const [body, cycles, value, message] of cases) {
    refuses(body, body, message, 'yosys');
    check(body, body, (circuit) => expect(trace(circuit, 'y', cycles).at(-1)).toBe(value), 'slang');
  }
  refuses(
    'a function that remembers, though a namesake cannot',
    'if (1) begin : g function automatic f(input a); f = a; endfunction end function f(input a); reg t; begin f = t; t = a; end endfunction assign y = f(h);',
    /one call to the next/,
    'yosys',
  );
  refuses('a "=" after a "<="', 'always @(posedge clk) begin r <= d; if (l) r = 0; end', /after a "<="/, 'yosys');
});

check(
  'an index of a vector keeps its sign, though another module has an array of that name',
  'reg [3:0] m; always @* begin m = 0; m[~$signed(s)] = 1; end assign y = m;',
  (circuit) => expect(trace(circuit, 'y', [{ s: 1 }, { s: 2 }])).toEqual([0, 2]),
);

describe('every x is left to the policy', () => {
  /** The source, the inputs under which `y` is undefined, other inputs and their value, the origin, and `y` if the `x` is 0. */
  const cases: [string, object, object, number, RegExp, number?][] = [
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
      /^(x in r|unlisted value of a full case) at/,
    ],
    [
      'always @* (* parallel_case *) case (1) l: r = 1; h: r = 2; default: r = 0; endcase assign y = r;',
      { l: 1, h: 1 },
      { h: 1 },
      2,
      /^overlapping parallel case at/,
      1,
    ],
    [
      "always @* unique casez (s) 2'b1?: r = 1; 2'b?1: r = 2; 0: r = 0; endcase assign y = r;",
      { s: 3 },
      { s: 1 },
      2,
      /^overlapping parallel case at/,
      1,
    ],
    ['(* anyseq *) wire w; assign y = h & w;', { h: 1 }, {}, 0, /^anyseq (of w|at)/],
  ];
  for (const [body, open, settled, value, origin, zero = 0] of cases) {
    check(body, body, (circuit) => {
      expect(reaching(circuit, 'y', 'undefined')).toEqual([expect.stringMatching(origin)]);
      expect(trace(circuit, 'y', [open, settled], 0)).toEqual([zero, value]);
      expect(trace(circuit, 'y', [open, settled], 1)).toEqual([expect.toSatisfy((y) => y > 0), value]);
    });
  }

  check(
    'an x of zero leaves what a simulator gives',
    'always @* begin r = d; unique case (s) 0: r = 1; endcase end',
    (circuit) => expect([0, 1].map((free) => trace(circuit, 'r', [{ s: 1, d: 5 }], free)[0])).toEqual([5, 10]),
  );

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
  withDesign(
    'the last assignment wins, or the design is refused',
    'always @(posedge clk) if (l) begin if (l) q <= 0; q <= h; end',
    (build) => {
      const circuit = unlessRefused(build);
      expect(circuit ? trace(circuit, 'q', [{ l: 1, h: 1 }, {}]) : errorOf(build).message).toSatisfy((outcome) =>
        /^0,1$|after a conditional one/.test(String(outcome)),
      );
    },
  );
  check('a wire may be given the same value twice', 'assign y = d; assign y = d;', (circuit) =>
    expect(trace(circuit, 'y', [{ d: 5 }])).toEqual([5]),
  );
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
      'a reset keeps what only another one sets',
      'always @(posedge clk or posedge h or negedge l) if (h) q <= 1; else if (!l) r <= 2; else r <= d; assign y = r;',
      [{ l: 1, d: 5 }, { l: 1, h: 1 }, { h: 1 }, {}, { l: 1 }],
      [0, 5, 5, 2, 2],
    ],
    [
      'a register may have nothing but its reset',
      'always @(posedge clk or posedge h) if (h) r <= 9; else q <= l; assign y = r;',
      [{}, { h: 1 }, {}],
      [0, 9, 9],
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
    'two with one name both lose it',
    'wire \\f.b = l; flop f(clk, h);',
    (circuit) => {
      expect(circuit.signals.map(({ name }) => name).filter((name) => name.startsWith('f.b'))).toEqual([
        'f.b@1',
        'f.b@2',
      ]);
    },
    'yosys',
  );
});
