import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Printout } from '../../../../src/frontend/formats/verilog/slang/printout.js';
import { PIECE, tokenize } from '../../../../src/frontend/formats/verilog/tokens.js';

it('finds the tokens that the pattern alone finds', () => {
  const pieces = [...'a_$9 \n\t\v\u00a0é😀\'`\\"/*(.#@?:<=%~^{', "8'h", "'sb", '`line ', '//', '/*', '*/', 'x1'];
  fc.assert(
    fc.property(fc.string({ unit: fc.constantFrom(...pieces), maxLength: 40, size: 'max' }), (source) => {
      const matches = [...source.matchAll(new RegExp(PIECE, 'g'))].filter(([, text]) => text);
      expect(tokenize(source)).toEqual(matches.map(({ 1: text, index }) => ({ text, at: index })));
    }),
    { numRuns: 2000 },
  );
});

it("reads slang's tree and what follows it, wherever the chunks end", () => {
  const text = fc.string({ unit: fc.constantFrom(...'a }\né😀', '         ') });
  const sizes = fc.array(fc.integer({ min: 1, max: 40 }), { minLength: 1 });
  fc.assert(
    fc.property(text, text, fc.integer({ min: 1, max: 10 }), sizes, (name, rest, indent, lengths) => {
      const tree = { kind: 'Root', members: [{ body: { name, members: [{}] } }] };
      const bytes = Buffer.from(`banner\n${JSON.stringify(tree, null, indent)}${rest}`);
      const seen: unknown[] = [];
      const printout = new Printout((each) => seen.push(each));
      for (let at = 0, i = 0; at < bytes.length; i++)
        printout.add(bytes.subarray(at, (at += lengths[i % lengths.length])));
      expect([seen, printout.rest]).toEqual([[tree], rest]);
    }),
  );
});
