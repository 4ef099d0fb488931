// What a policy needs from the reader: assumptions, cuts, black boxes, and the names that types give.
import { describe, expect } from 'vitest';
import { cutSignals } from '../../../../src/frontend/formats/verilog/build.js';
import { isWellFormed, reaching, signal, trace } from '../support.js';
import { check, refuses, withDesign } from './designs.js';

/** Whether all the assumptions are kept, in each cycle. */
function kept(circuit, cycles) {
  const signals = [...circuit.signals, { name: 'kept', bits: circuit.assumptions.map(({ lit }) => lit ^ 1) }];
  return trace({ ...circuit, signals }, 'kept', cycles, 1).map((broken) => broken === 0);
}

describe('an assumption', () => {
  const cycles = [{ h: 1 }, { l: 1 }, { h: 1, l: 1 }, { h: 1, l: 1, rst: 1 }];
  const cases: [string, boolean[]][] = [
    ['always @* assume (!h);', [false, true, false, false]],
    ['always @* if (l) assume (!h); else r = 0;', [true, true, false, false]],
    ['always @(posedge clk) if (l) assume (!h);', [true, true, false, false]],
    ['wire g = clk & l; always @(posedge g) assume (!h);', [true, true, false, false]],
  ];
  for (const [body, expected] of cases) check(body, body, (circuit) => expect(kept(circuit, cycles)).toEqual(expected));

  const inClocked = 'always @(posedge clk or posedge rst) if (rst) q <= 0; else begin q <= l; assume (!h); end';
  const inReset = 'always @(posedge clk or posedge rst) if (rst) begin q <= 0; assume (!h); end else q <= l;';
  for (const [body, expected] of [
    [inClocked, [false, true, false, true]],
    [inReset, [true, true, true, false]],
  ] as const) {
    check(body, body, (circuit) => expect(kept(circuit, cycles)).toEqual(expected), 'slang');
    refuses(body, body, /assumption in a block with an asynchronous reset/, 'yosys');
  }

  withDesign('can be knowingly ignored', 'always @* begin named: assume (!h); assert (l); end', (build, line) => {
    expect(build().assumptions).toMatchObject([{ text: `assume at t.sv:${line}` }]);
    expect(build({ ignoreConstraints: true })).toMatchObject({
      assumptions: [],
      warnings: expect.arrayContaining(["The design's assumptions are ignored."]),
    });
  });

  for (const body of [
    'assume property (@(posedge clk) l |=> h);',
    'restrict property (@(posedge clk) l);',
    'assume final (l);',
  ])
    refuses(body, body, /assumption cannot be read/, 'slang');
});

check(
  'assertions are skipped in every form',
  `sequence twice; l ##1 l; endsequence property quiet(x); @(posedge clk) disable iff (rst) twice |=> !x; endproperty : quiet
   one: assert property (quiet(h)) else $error("no"); cover property (@(posedge clk) l[*2]);
   always @(posedge clk or posedge rst) if (rst) r <= 0; else begin
     r <= d; two: assert ($past(l)) else begin $display("%d", d); end case (s) 0: assert (h); default: cover (l); endcase
   end`,
  (circuit) => expect([circuit.assumptions, trace(circuit, 'r', [{ d: 3 }, {}])]).toEqual([[], [0, 3]]),
);

describe('a cut', () => {
  const cut = (circuit, name, positions = signal(circuit, name).bits.map((_, i) => i)) => {
    const result = cutSignals(circuit, new Map([[name, positions]]));
    expect(isWellFormed(result)).toBe(true);
    return result;
  };

  check(
    "reaches the signal's readers, and neither its driver's nor those of equal logic",
    'wire a = h & l, b = a, twin = h & l; assign y = {a, twin, b, !b};',
    (circuit) => {
      const result = cut(circuit, 'b');
      expect(signal(result, 'b').kind).toBe('input');
      expect(trace(result, 'y', [{ h: 1, l: 1 }, { b: 1 }])).toEqual([0b1101, 0b0010]);
    },
  );

  check('works on a constant, and through a port', "wire w; pass p(1'b0, w); assign y = w;", (circuit) =>
    expect(trace(cut(circuit, 'p.a'), 'y', [{ 'p.a': 1 }, {}])).toEqual([1, 0]),
  );

  check('may take some bits of a register', 'always @(posedge clk) r <= d; assign y = r;', (circuit) =>
    expect(cut(circuit, 'r', [0, 1, 2]).latches.map(({ name }) => name)).toEqual(['q', 'r[3]']),
  );

  check(
    'may take a word of a memory',
    'reg [3:0] m [0:1]; always @(posedge clk) m[l] <= d; assign y = m[h];',
    (circuit) => expect(trace(cut(circuit, 'm[1]'), 'y', [{ d: 2 }, { h: 1, 'm[1]': 9, l: 1 }, {}])).toEqual([0, 9, 2]),
  );

  check('is refused where the netlist bypasses the signal', 'reg t; always @* begin t = h; q = !t; end', (circuit) =>
    expect(() => cut(circuit, 't')).toThrow(/"t" is read in the always block that assigns it/),
  );
});

describe('a black box', () => {
  const outputs = ({ inputs }) => inputs.filter(({ blackBox }) => blackBox).map(({ name }) => name);
  for (const module of ['boxed', 'empty']) {
    check(`such as "${module}" gives inputs`, `wire w; ${module} u(h, w); assign y = w;`, (circuit) => {
      expect([outputs(circuit), reaching(circuit, 'y', 'port')]).toEqual([['u.b'], ['u.b']]);
      expect(trace(circuit, 'u.a', [{ h: 1 }])).toEqual([1]);
    });
  }
});

describe('types give names', () => {
  const partsOf = (whole) => whole.parts.map(({ name }) => name);
  const valueOf = (circuit, part, inputs) =>
    trace({ ...circuit, signals: [...circuit.signals, part] }, part.name, [inputs])[0];

  check(
    'to members, elements and constants',
    `kinds::pair_t [2:1] p; assign p = {d, 4'h0}; logic [0:1][7:6] k; assign k = d; localparam signed [3:0] N = -2;
     struct { logic [1:0] a [2]; union packed { logic x; bit z; } b; } u; assign u.a[0] = s; assign u.a[1] = 0; assign u.b = h;`,
    (circuit) => {
      const [p, k, u] = ['p', 'k', 'u'].map((name) => signal(circuit, name));
      expect([p, p.parts[1], k, u, ...u.parts].map(partsOf).join(' ')).toBe(
        'p[1],p[2] p[2].state,p[2].data k[0],k[1] u.a,u.b u.a[0],u.a[1] u.b.x,u.b.z',
      );
      const [state] = p.parts[1].parts;
      expect([state.type.labels, k.parts[0].type.indices]).toEqual([{ 0: 'IDLE', 2: 'BUSY' }, [6, 7]]);
      const parts = [state, k.parts[0], u.parts[0].parts[0], u.parts[1].parts[1]];
      expect(parts.map((part) => valueOf(circuit, part, { d: 0b1001, s: 3, h: 1 }))).toEqual([2, 2, 3, 1]);
      const constants = Object.fromEntries(circuit.constants.map(({ name, value }) => [name, value]));
      expect(constants).toMatchObject({ BUSY: 2n, 'kinds::BUSY': 2n, N: 14n });
    },
    'slang',
  );

  check(
    'to the words of an array with several dimensions',
    'reg [3:0] m [1:0][2:3]; always @(posedge clk) m[l][s] <= d;',
    (circuit) => {
      const cycles = [{ l: 1, s: 2, d: 5 }, {}];
      expect(['m[1][2]', 'm[1][3]', 'm[0][2]'].map((name) => trace(circuit, name, cycles)[1])).toEqual([5, 0, 0]);
      expect(reaching(circuit, 'm[1][2]', 'uninitialised')).toEqual(['m[1][2]']);
    },
    'slang',
  );
});
