import fc from 'fast-check';
import { expect, it } from 'vitest';
import { range } from '../../../src/base/lists.js';
import { Random } from '../../../src/base/random.js';
import { expressionsOf } from '../../../src/report/explain/expressions.js';
import type { ExpressionStrategy } from '../../../src/report/report.js';
import { playerOf, rulesOf } from '../../../src/report/explain/strategy.js';
import { type Diagram, foldDiagram } from '../../../src/model/diagram.js';
import { build } from './circuits.js';

const watcher = (width: number) =>
  build({ high: { h: width }, random: { pad: width } }, (_, { h, pad }) => ({
    next: {},
    lowSees: { h },
    highSees: { pad },
  }));

/** H's word in the last step, by reading the expressions as JavaScript. `seen` has `pad` for each earlier cycle. */
function play({ steps, where = {} }: ExpressionStrategy, seen: number[], width: number): number {
  const run = (text: string, mask: number): number => {
    const code = text
      .replace(/^\(.* [=!]= \d+\)$/, 'Number$&')
      .replace(/pad\[(\d+)\]@(\d+)/g, (_, bit, time) => `(${-((seen[time] >> bit) & 1)})`)
      .replace(/pad@(\d+)/g, (_, time) => String(seen[time]))
      .replace(/\$\d+/g, (name) => `(${-run(where[name], 1)})`);
    return new Function(`return ${code}`)() & mask;
  };
  return Object.entries(steps[seen.length].action).reduce((word, [name, text]) => {
    const [, high = width - 1, low = name === 'h' ? 0 : high] = /^h(?:\[(\d+)(?::(\d+))?\])?$/.exec(name) ?? [];
    return word | (run(text, 2 ** (Number(high) - Number(low) + 1) - 1) << Number(low));
  }, 0);
}

it('writes expressions that compute what the diagram does', () => {
  const model = watcher(4);
  fc.assert(
    fc.property(fc.integer(), fc.nat(40), fc.boolean(), (seed, size, bitwise) => {
      const dice = new Random(seed);
      const count = bitwise ? size % 4 : size;
      const shape = range(count)
        .map((n) => [dice.below(8), dice.below(2 * n + 2), dice.below(2 * n + 2)])
        .map(([v, a, b]) => [v, a, a === b ? b ^ 1 : b]);
      // A bitwise strategy has a copy of one shape for each position.
      const moved = (reference: number, bit: number) => (reference > 1 ? reference + 2 * bit * count : reference);
      const nodes = bitwise
        ? range(4).flatMap((bit) => shape.flatMap(([v, a, b]) => [(v & 4) + bit, moved(a, bit), moved(b, bit)]))
        : shape.flat();
      const last = range(4).map((bit) => (bitwise ? moved(2 * count, bit) + dice.below(2) : dice.below(2 * count + 2)));
      const diagram: Diagram = { nodes, roots: [...range(8).map(() => 0), ...last] };
      const strategy = expressionsOf(model, model.system, { kind: 'functions', diagram }, 3, {});
      for (const pads of range(12).map(() => dice.below(256))) {
        const bits = foldDiagram(
          diagram,
          0,
          (x) => x ^ 1,
          (v, a, b) => ((pads >> v) & 1 ? a : b),
        ).slice(8);
        const seen = [pads & 15, pads >> 4];
        expect(play(strategy, seen, 4)).toBe(parseInt(bits.toReversed().join(''), 2));
        const seenBits = seen.map((pad) =>
          range(4)
            .map((i) => (pad >> i) & 1)
            .join(''),
        );
        expect(playerOf({ kind: 'functions', diagram }, 4)(2, seenBits)).toBe(bits.join(''));
      }
    }),
  );
});

it('writes a word at a time', () => {
  const model = watcher(128);
  const nodes = range(128).flatMap((bit) => [bit, 0, 1]);
  const roots = [...range(128).map(() => 0), ...range(128).map((bit) => 2 * bit + 2 + Number(bit === 4))];
  expect(expressionsOf(model, model.system, { kind: 'functions', diagram: { nodes, roots } }, 2, {}).steps).toEqual([
    { time: 0, action: { h: '0x0' } },
    { time: 1, action: { h: 'pad@0 ^ 0x10' } },
  ]);
});

it('compares a whole word with a value', () => {
  const model = watcher(4);
  const nodes = [0, 0, 1, 1, 2, 0, 2, 0, 4, 3, 6, 0];
  expect(
    expressionsOf(
      model,
      model.system,
      { kind: 'functions', diagram: { nodes, roots: [0, 0, 0, 0, 8, 9, 1, 0] } },
      2,
      {},
    ).steps[1].action,
  ).toEqual({
    'h[3:2]': '0x1',
    'h[1]': '(pad@0 != 5)',
    'h[0]': '(pad@0 == 5)',
  });
});

it('stays short where the diagram shares a great deal', () => {
  const model = watcher(64);
  const nodes = range(128).flatMap((n) => [n >> 1, Math.max(0, 2 * n - 2), n < 2 ? 1 : 2 * n + 1]);
  const roots = [...range(127).map(() => 0), 256];
  expect(
    JSON.stringify(expressionsOf(model, model.system, { kind: 'functions', diagram: { nodes, roots } }, 2, {})).length,
  ).toBeLessThan(20_000);
});

it('makes rules that act as the automaton does', () => {
  const node = fc.record({
    action: fc.constantFrom('a', 'b'),
    next: fc.uniqueArray(fc.tuple(fc.constantFrom('x', 'y', 'z'), fc.nat(4)), { selector: ([seen]) => seen }),
  });
  const sights = fc.array(fc.constantFrom('x', 'y', 'z'), { maxLength: 5 });
  fc.assert(
    fc.property(fc.array(node, { minLength: 5, maxLength: 5 }), sights, (nodes, seen) => {
      const plan = { kind: 'automaton' as const, nodes };
      const { rules } = rulesOf(plan, seen.length + 1, { time: Number, action: String, observation: String });
      const player = playerOf(plan, 0);
      for (let step = 0, rule = 0; step <= seen.length; step++) {
        const action = player(step, seen);
        if (action === undefined) break;
        expect(rules[rule]).toMatchObject({ time: step, action });
        rule = rules[rule].next.find(({ sees = seen[step] }) => sees === seen[step])?.rule ?? -1;
      }
    }),
  );
});
