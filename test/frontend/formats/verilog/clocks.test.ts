import { describe, expect } from 'vitest';
import { reaching, trace } from '../support.js';
import { check, refuses, withDesign } from './designs.js';

/** The title, the source, the inputs in each cycle, and `y` in each cycle. */
type Run = [string, string, object[], number[]];

function runs(cases: Run[]) {
  for (const [title, body, cycles, values] of cases) {
    check(title, `${body} assign y = r;`, (circuit) => expect(trace(circuit, 'y', cycles)).toEqual(values));
  }
}

describe('with one clock input', () => {
  const count = (clock) => `always @(${clock}) r <= r + 1;`;
  runs([
    [
      'a gate stops a clock',
      `wire g; gate c(clk, h, g); ${count('posedge g')}`,
      [{ h: 1 }, {}, { h: 1 }, {}],
      [0, 1, 1, 2],
    ],
    ['so does a bare "and"', `wire g = clk & h; ${count('posedge g')}`, [{ h: 1 }, {}, { h: 1 }, {}], [0, 1, 1, 2]],
    [
      'an input can raise an "or"',
      `wire g = clk | h; ${count('posedge g')}`,
      [{}, { h: 1 }, { h: 1 }, {}, {}],
      [0, 2, 2, 2, 3],
    ],
    [
      'a divided clock ticks every other cycle',
      `always @(posedge clk) q <= !q; ${count('posedge q')}`,
      [{}, {}, {}, {}],
      [0, 1, 1, 2],
    ],
    [
      'a divided clock samples what the same edge has changed',
      'reg [3:0] a; always @(posedge clk) begin q <= !q; a <= d; end always @(posedge q) r <= a;',
      [{ d: 5 }, {}],
      [0, 5],
    ],
    [
      'a gated clock does not',
      'reg [3:0] a; wire g; gate c(clk, l, g); always @(posedge clk) a <= d; always @(posedge g) r <= a;',
      [{ d: 5, l: 1 }, { l: 1 }, {}],
      [0, 0, 5],
    ],
    [
      'a falling edge comes after the rising one',
      'reg [3:0] a; always @(posedge clk) a <= d; always @(negedge clk) r <= a;',
      [{ d: 5 }, {}],
      [0, 5],
    ],
    [
      'a register can stop its own clock',
      `wire g = clk & (r != 2); ${count('posedge g')}`,
      [{}, {}, {}, {}],
      [0, 1, 2, 2],
    ],
    ['a block sees its clock high', 'always @(posedge clk) if (clk) r <= d;', [{ d: 5 }, {}], [0, 5]],
    [
      'a reset can pulse between the edge and the next inputs',
      'wire p = q & h; always @(posedge clk) q <= 1; always @(posedge clk or posedge p) if (p) r <= 9; else r <= d;',
      [{ h: 1, d: 2 }, {}],
      [0, 9],
    ],
    [
      'a memory may have a gated clock and a falling one',
      `reg [3:0] m [0:1]; wire g = clk & h; always @(posedge g) m[l] <= d; always @(negedge clk) if (s[0]) m[0] <= m[1];
       always @* r = m[0];`,
      [{ h: 1, d: 3 }, { d: 4 }, { h: 1, l: 1, s: 1, d: 5 }, {}],
      [0, 3, 3, 5],
    ],
  ]);

  check(
    'the clock is low when the agents observe',
    'always @(posedge clk) q <= l; assign y = {clk & h, !clk & h};',
    (circuit) => {
      expect(trace(circuit, 'y', [{ h: 1, clk: 1 }])).toEqual([1]);
      expect(circuit.warnings).toContainEqual(expect.stringMatching(/change with the clock.*"y"/));
    },
  );

  check(
    'a gate needs no start value, and its output cannot be observed',
    `wire g; gate c(clk, h, g); ${count('posedge g')}`,
    (circuit) => {
      expect(reaching(circuit, 'r', 'uninitialised')).toEqual(['r']);
      expect(reaching(circuit, 'r', 'port')).toEqual(['h']);
      expect(circuit.unobservable.map(({ name }) => name)).toContain('g');
    },
  );

  refuses(
    'registers that clock each other for ever',
    'reg a, b; wire g = clk & (a == b), k = a != b; always @(posedge g) a <= !a; always @(posedge k) b <= !b; assign y = a;',
    /may never settle/,
  );
});

describe('a latch', () => {
  runs([
    [
      'is open at once, and then holds',
      'always @* if (h) r = d;',
      [{ h: 1, d: 3 }, { d: 4 }, { h: 1, d: 5 }],
      [3, 3, 5],
    ],
    [
      'may come from a case',
      'always @* case (s) 0: r = 1; 1: r = d; endcase',
      [{ s: 1, d: 7 }, { s: 3 }, {}],
      [7, 7, 1],
    ],
    ['may be a loop through a multiplexer', 'wire [3:0] w = h ? d : w; always @* r = w;', [{ h: 1, d: 3 }, {}], [3, 3]],
    [
      'follows a register for as long as it is open',
      'reg [3:0] a; always @(posedge clk) a <= d; always @* if (h) r = a;',
      [{ h: 1, d: 3 }, { d: 4 }, {}],
      [0, 3, 3],
    ],
    [
      'and its opposite make a register, with a loop around both',
      'reg [3:0] a; always @* if (!clk) a = r + d; always @* if (clk) r = a;',
      [{ d: 1 }, { d: 2 }, {}],
      [0, 1, 3],
    ],
    [
      'opens after a register on the same edge has sampled it',
      'reg [3:0] a; always @* if (clk) a = d; always @(posedge clk) r <= a;',
      [{ d: 1 }, { d: 2 }, {}],
      [0, 0, 1],
    ],
  ]);

  check('may come from an always_comb', 'always_comb if (h) r = d;', (circuit) =>
    expect(trace(circuit, 'r', [{ h: 1, d: 3 }, {}])).toEqual([3, 3]),
  );

  check('has a start value to place, and no x', 'always @* if (h) r = d;', (circuit) => {
    expect([reaching(circuit, 'r', 'uninitialised'), reaching(circuit, 'r', 'undefined')]).toEqual([['r'], []]);
  });
});

describe('with several clock inputs', () => {
  const body = 'always @(posedge clk) q <= l; always @(posedge other) r <= d;';
  runs([
    [
      'a register samples the cycle before its edge',
      body,
      [{ d: 1 }, { other: 1, d: 2 }, { other: 1, d: 3 }, { d: 4 }, { other: 1 }],
      [0, 1, 1, 1, 4],
    ],
    ['cycle 0 has no edge', body, [{ other: 1, d: 2 }, { other: 1 }], [0, 0]],
    [
      'two edges at once both sample the old values',
      'always @(posedge clk) q <= l; always @(posedge other) r <= q;',
      [{ l: 1 }, { clk: 1, other: 1 }, {}, { other: 1 }],
      [0, 0, 0, 1],
    ],
  ]);

  check('each is an ordinary input', body, (circuit) => {
    expect([circuit.clock, reaching(circuit, 'r', 'port')]).toEqual([undefined, ['d', 'other']]);
    expect(circuit.warnings).toContainEqual(expect.stringMatching(/several clocks, ("clk", "other"|"other", "clk")/));
  });

  withDesign('the user may say that they are one', body, (build) =>
    expect(trace(build({ clocks: ['clk', 'other'] }), 'r', [{ d: 3 }, {}])).toEqual([0, 3]),
  );

  withDesign('the user may say which is the clock', 'wire g = other & h; always @(posedge g) r <= r + 1;', (build) => {
    expect(build().clock).toBeUndefined();
    expect(trace(build({ clocks: ['other'] }), 'r', [{ h: 1 }, {}, {}])).toEqual([0, 1, 1]);
    expect(() => build({ clocks: ['othe'] })).toThrow(/not one bit of an input. Did you mean "other"/);
  });
});
