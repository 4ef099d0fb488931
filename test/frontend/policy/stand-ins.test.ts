// The names of a memory's words, with stand-ins and with a register for each bit.
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { designOf } from '../../../src/api/machine.js';
import { InputError } from '../../../src/base/errors.js';
import { range } from '../../../src/base/lists.js';
import { rebind } from '../../../src/frontend/design.js';
import { withLayout } from '../../../src/frontend/formats/verilog/build.js';
import { parse } from '../../../src/index.js';
import { nameOfWord } from '../../../src/model/circuit/memory.js';
import { runs } from '../../support/answers.js';

/** Words that are structs, packed arrays and single bits, and wires that are other names for some. */
const DESIGN = `
  module sub (input clk, input [4:0] a, b, input [3:0] d, output [3:0] q);
    struct packed { logic [1:0] t; logic [2:1] v; } m[2:21];
    initial m[4] = 3;
    always @(posedge clk) m[a] <= d;
    assign q = m[b];
    wire [1:0] mt = m[7].t;
  endmodule
  module top (input clk, h, input [4:0] a, b, input [3:0] d, output [3:0] p, q, r, output o);
    for (genvar i = 1; i < 2; i++) begin : g sub u (clk, a, b, d, q); end
    logic [1:0][1:0] k[13:0];
    reg z[0:11];
    always @(posedge clk) begin k[a] <= d; z[a] <= h; end
    assign {p, r, o} = {k[3], k[b], z[b]};
  endmodule`;

const MEMORIES = ['g[1].u.m', 'k', 'z'];

const names = fc
  .tuple(
    fc.constantFrom(...MEMORIES, '*m', '*', 'g*', 'p', '*t'),
    fc.constantFrom('', ...'[*] [1] [4] [03] [1*] [*1] [2:9] [9:2] [0:13] [2:21] [5:40] [1 *1 [*:*] *]'.split(' ')),
    fc.constantFrom('', '', '', ...'* [1] [*] .t .v[2] .* [1][0] [1:0] *[1] *0]'.split(' ')),
  )
  .map((pieces) => pieces.join(''));

/** The bits whose start values H picks, with each stand-in spelt out, and the bits that L observes. */
function selectedIn({ model: { system, memories = [] } }) {
  const picks = new Map<number, string>(system.high.filter(({ setup }) => setup).map(({ lit, name }) => [lit, name]));
  const ofStandIns = memories.flatMap((memory) =>
    memory.stretches.flatMap(({ first, last, start }) =>
      range(last - first + 1).flatMap((i) =>
        memory.suffixes.filter((_, bit) => picks.has(start[bit])).map((bit) => nameOfWord(memory, first + i) + bit),
      ),
    ),
  );
  const ofRegisters = [...picks.values()].filter((name) => !name.includes(':'));
  return [[...ofRegisters, ...ofStandIns].sort(), system.lowSeen.map(({ name }) => name).sort()];
}

it('a name selects the same bits of a large memory as of a small one, or is refused for both', async () => {
  const small = designOf(await parse(DESIGN, { file: 'top.sv', format: 'verilog' }));
  const layout = Object.fromEntries(MEMORIES.map((name) => [name, { registers: [], borders: [] }]));
  const large = { ...small, circuit: withLayout(small.circuit, layout) };
  expect(large.circuit.memories).toHaveLength(MEMORIES.length);
  let accepted = 0;
  const agrees = async (name, isObserved, version) => {
    const policy = {
      version,
      high: { inputs: ['h'], initial: isObserved ? [] : [name] },
      low: { observes: isObserved ? [name] : ['q', 'r', 'o'] },
      ...{ otherInputs: 'low', otherInitial: 'zero', undefined: 'zero' },
    };
    const [expected, found] = await Promise.all(
      [small, large].map((design) =>
        rebind(design, policy).then(selectedIn, (error) => {
          if (!(error instanceof InputError)) throw error;
        }),
      ),
    );
    expect(found).toEqual(expected);
    if (found) accepted++;
  };
  // The first selects a bit of `k[1]`, and another one of each other word. The second is a wire for a part of a word.
  const examples = ['*[1][0]', '*t'].map((name) => [name, false, 2]);
  await fc.assert(fc.asyncProperty(names, fc.boolean(), fc.constantFrom(1, 2), agrees), { ...runs(200), examples });
  expect(accepted).toBeGreaterThan(examples.length);
});
