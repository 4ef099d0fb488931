import { describe, expect, it } from 'vitest';
import { CircuitBuilder } from '../../../src/api/builder.js';
import { modelOf } from '../../../src/api/machine.js';
import { compile, rebind } from '../../../src/frontend/design.js';
import { checkHere } from '../../support/answers.js';

const sourcesOf = (format, text) => ({ files: [{ file: 'm', bytes: Buffer.from(text) }], format, options: {} });
const policyOf = (cut, observed, more = {}) => ({
  high: { inputs: ['h'] },
  low: { observes: [observed] },
  cut: [cut],
  otherInputs: 'low',
  ...more,
});
const verdictOf = async (model) => (await checkHere(model, { properties: ['ndi'] })).report.results[0].verdict;

/** Reads a design once, and gives the model under each policy. */
async function reader(format, text) {
  const sources = sourcesOf(format, text);
  const design = { ...(await compile(sources)), sources };
  return async (policy) => (await rebind(design, policy)).model;
}

// `result` and `twin` compute the same, and `alias` is another name for the register `held`.
const DESIGNS = {
  smv: () =>
    reader(
      'smv',
      `MODULE main IVAR h : boolean; l : boolean;
       VAR held : boolean; out : boolean; other : boolean; late : boolean; direct : boolean; shown : boolean;
       DEFINE result := held & l; twin := held & l; alias := held;
       INIT !held & !out & !other & !late & !direct
       TRANS next(held) = h
       ASSIGN next(out) := result; next(other) := twin; next(late) := alias; next(direct) := held;
         shown := alias;`,
    ),
  verilog: () =>
    reader(
      'verilog',
      `module m(input clk, h, l, output reg out = 0, other = 0, late = 0, direct = 0, output shown);
         reg held = 0;
         wire result = held & l, twin = held & l, \\alias = held;
         assign shown = \\alias ;
         always @(posedge clk) {held, out, other, late, direct} <= {h, result, twin, \\alias , held};
       endmodule`,
    ),
  code: () => {
    const circuit = new CircuitBuilder();
    const [h, l, held] = [circuit.input('h'), circuit.input('l'), circuit.register('held', 1, 0)];
    const [result, twin, alias] = [held.and(l), held.and(l), held.bit(0)];
    for (const [name, word] of Object.entries({ result, twin, alias, shown: alias })) circuit.output(name, word);
    held.next(h);
    for (const [name, word] of Object.entries({ out: result, other: twin, late: alias, direct: held }))
      circuit.register(name, 1, 0).next(word);
    return async (policy) => modelOf(circuit.build(policy));
  },
};

it.each(Object.keys(DESIGNS))('a cut in %s takes the readers of its signal, and no others', async (format) => {
  const under = await DESIGNS[format]();
  for (const [cut, observed, verdict] of [
    ['result', 'out', 'holds'],
    ['result', 'other', 'violated'],
    ['alias', 'late', 'holds'],
    ['alias', 'shown', 'holds'],
    ['alias', 'direct', 'violated'],
    ['shown', 'late', 'violated'],
    ['held', 'other', 'holds'],
  ])
    expect(await verdictOf(await under(policyOf(cut, observed))), `${cut}, ${observed}`).toBe(verdict);
  const secret = await under({ ...policyOf('result', 'out'), high: { inputs: ['result'] } });
  expect(await verdictOf(secret)).toBe('violated');
  await expect(under(policyOf('result', 'out', { otherInputs: undefined }))).rejects.toThrow(
    /does not place.*: result\./,
  );
});

it('a cut in SMV keeps its type, and is refused where an input could not stand', async () => {
  const under = await reader(
    'smv',
    `MODULE main IVAR h : 0..2; VAR a : 0..2; b : 0..2; w : unsigned word[2]; o : 0..9;
     DEFINE sum := a + 3; first := a = 0; pair := [a, b];
     ASSIGN next(a) := h; next(b) := next(a); next(o) := sum; next(w) := w; INVAR first | b > 0`,
  );
  expect((await under(policyOf('sum', 'o'))).signals.find(({ name }) => name === 'sum')).toMatchObject({
    kind: 'input',
    type: { min: 3, max: 5 },
  });
  for (const [cut, message] of [
    ['a', /read in init\(\), INIT, INVAR or next\(\)/],
    ['first', /read in init/],
    ['w[0]', /only the whole/],
    ['pair[0]', /element of a DEFINE/],
    ['h', /needs no cut/],
  ])
    await expect(under(policyOf(cut, 'o'))).rejects.toThrow(message);
});

describe('a cut in AIGER', () => {
  // held <= h; result = held & l; out <= result
  const aiger = (gates, outputs) =>
    `aag ${4 + gates.length} 2 2 ${outputs.length} ${gates.length}\n2\n4\n6 2\n8 10\n` +
    [
      ...outputs.map(([lit]) => lit),
      ...gates,
      'i0 h',
      'i1 l',
      'l0 held !unheld',
      'l1 out',
      ...outputs.map(([, name], i) => `o${i} ${name}`),
      '',
    ].join('\n');

  it('takes the readers of a latch or of a named gate', async () => {
    const under = await reader('aiger', aiger(['10 6 4'], [[11, 'result']]));
    for (const cut of ['held', 'unheld', 'result'])
      expect(await verdictOf(await under(policyOf(cut, 'out')))).toBe('holds');
    const tied = await under({ ...policyOf('unheld', 'out'), high: { inputs: ['l'] }, tie: { unheld: 1 } });
    expect(await verdictOf(tied)).toBe('holds');
  });

  it.each([
    [['10 6 4'], [[6, 'result']], /another name for an input or a latch/],
    [
      ['10 6 4'],
      [
        [10, 'result'],
        [10, 'twin'],
      ],
      /the same gate/,
    ],
    [['10 6 4', '12 6 4'], [[12, 'result']], /were merged/],
  ])('is refused where the file does not tell the readers: %j %j', async (gates, outputs, message) => {
    await expect((await reader('aiger', aiger(gates, outputs)))(policyOf('result', 'out'))).rejects.toThrow(message);
  });
});
