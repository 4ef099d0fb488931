// Random Verilog designs with two small memories, and random policies for them.
import { range } from '../../src/base/lists.js';

const CLOCKINGS = [
  ['posedge clk', 'posedge clk'],
  ['posedge clk', 'posedge clk'],
  ['negedge clk', 'posedge clk'],
  ['posedge gated', 'negedge clk'],
  ['posedge clk', 'posedge other'],
];

/** The policy drives `a` to `f` and `we` from H's `h`, L's `l` and the coins `r`. `n` is read at what `m` holds. */
export function randomMemories(random) {
  const [first, size] = [random.pick([0, 0, 1, 2, -2]), random.pick([3, 4, 5, 6])];
  const [writing, reading] = random.pick(CLOCKINGS);
  const word = () => `m[${first + random.below(size)}]`;
  const start = () => random.pick([`${word()} = ${random.below(4)};`, `${word()}[1] = 1;`, '']);
  const second = `if (we[2]) m[b] <= ${random.pick(['e', 'e', 'now', 'm[c] ^ e', 'later'])};`;
  const text = `
    module top (input clk, rst, ${reading.includes('other') ? 'other,' : ''} input [2:0] h, l, input [1:0] r,
                input [2:0] we, input ${first < 0 ? 'signed' : ''} [2:0] a, b, c, input [1:0] d, e, input f,
                output [1:0] now, chained, both, output reg [1:0] later);
      reg [1:0] m [${random.below(4) ? `${first}:${first + size - 1}` : `${first + size - 1}:${first}`}];
      reg [1:0] n [0:3];
      initial begin ${range(3).map(start).join(' ')} ${random.pick(['', 'n[0] = 1; n[1] = 1; n[2] = 2; n[3] = 1;'])} end
      reg open = 0;
      always @(${writing.includes('gated') ? 'negedge' : 'posedge'} clk) open <= f;
      wire gated = ${writing.includes('gated') ? 'clk & open' : '0'};
      always @(${writing}) begin
        if (we[0]) m[a][0] <= d[0];
        if (we[1]) m[a][1] <= d[1];
        ${random.pick(['', `if (rst) ${word()} <= 0;`])}
        ${random.pick([second, `end always @(${writing}) begin ${second}`, `end always @(${reading}) begin ${second}`])}
      end
      ${random.pick(['', `always @(${reading}) if (f) n[b[1:0]] <= ${random.pick(['now', 'e'])};`])}
      ${random.pick(['', `wire [1:0] m_fixed = ${word()};`])}
      reg m_spare;
      always @(posedge clk) m_spare <= m_spare;
      assign now = m[c];
      assign chained = n[now];
      assign both = m[c] ^ m[${random.pick(['a', "c ^ 3'sd1"])}];
      always @(${reading}) later <= rst ? 0 : m[c];
    endmodule`;
  return { text, first, size };
}

export function randomPolicy(random, { first, size }) {
  const rarely = (odds = 4) => random.below(odds) === 0;
  const hasCoins = rarely();
  const [low, high, coin] = [3, 3, 2].map((width, i) => () => `${'lhr'[i]}[${random.below(width)}]`);
  const [zero, one] = [() => "1'b0", () => "1'b1"];
  const masked = () => `${high()} ^ ${coin()}`;
  const bit = (isSecret) =>
    random.pick([zero, one, low, low, ...(isSecret ? [high] : []), ...(hasCoins && rarely() ? [coin, masked] : [])])();
  const bits = (width, isSecret = rarely()) => `{${range(width).map(() => bit(isSecret))}}`;
  const word = () => `m[${first + random.below(size)}]`;
  const initial = () =>
    random.pick([
      word(),
      `${word()}[0]`,
      'm',
      'n',
      'm_*',
      'm[*][1]',
      `m[${first + 1}:${first + size - 1}]`,
      `m[${first + 1}*`,
    ]);
  const owner = random.pick(['high', 'high', 'low', 'random', 'none', 'none', 'none']);
  const starts = (agent) => (agent === owner ? [initial()] : []);
  const observed = random.pick([
    'now',
    'now[0]',
    'chained',
    'both',
    'later',
    'later[1]',
    word(),
    { signal: 'chained', when: 'now[1]' },
  ]);
  return {
    version: 2,
    drive: { we: bits(3), a: bits(3), b: bits(3), c: bits(3), d: bits(2, true), e: bits(2), f: bits(1) },
    high: { inputs: ['h'], initial: starts('high'), observes: rarely() ? [random.pick(['now', 'later'])] : [] },
    low: { observes: [observed], initial: starts('low') },
    random: ['r', ...starts('random')],
    ...(random.below(2) && { reset: { rst: 1 }, resetCycles: 1 + random.below(2) }),
    ...(rarely() && { assume: [random.pick(['now != 3', 'later[0] || l[2]', 'chained != h[1:0]'])] }),
    ...(rarely(8) && { release: [random.pick(['now[0]', 'both', 'h[0]'])] }),
    ...(rarely(12) && { cut: [random.pick(['now', word()])] }),
    otherInputs: 'low',
    otherInitial: random.pick(['zero', 'zero', 'zero', 'low', 'low', 'high', 'random']),
    undefined: random.pick(['zero', 'zero', 'zero', 'zero', 'low', 'high']),
  };
}

/** Naming a memory in a layout keeps it as words, however small it is. */
export function randomLayout(random, { size }) {
  const first = random.below(size);
  const m = { registers: random.below(3) ? [] : [{ first, last: first }], borders: [random.below(size)] };
  return random.below(3) ? { m, n: { registers: [], borders: [] } } : { m };
}

export function randomRegion(random, depth = 3) {
  if (depth === 0 || random.below(3) === 0) return random.below(2) === 0;
  return { digit: random.below(4), zero: randomRegion(random, depth - 1), one: randomRegion(random, depth - 1) };
}
