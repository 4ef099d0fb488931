import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { machineFromObject, readMachine } from '../../../src/frontend/formats/json/index.js';
import { decodeText } from '../../../src/frontend/formats/text.js';
import { cellOf } from '../../../src/model/table/table.js';
import { errorOf, mutationsOf, unlessRefused } from './support.js';

const example = readFileSync('examples/key-and-xor.json', 'utf8');
const seen = { H: 0, L: 0 };
const tiny = {
  actions: { H: [0, 1], L: ['go'] },
  initial: 'a',
  states: { a: seen },
  transitions: [{ from: 'a', to: 'a' }],
};
const names = (count, prefix = '') => Array.from({ length: count }, (_, i) => `${prefix}${i}`);

/** Every edge in words. */
function edgesOf({ table, states }) {
  const edges = [];
  states.forEach(({ name }, state) =>
    table.highActions.forEach((high, h) =>
      table.lowActions.forEach((low, l) => {
        const cell = cellOf(table, state, h, l);
        for (let e = table.first[cell]; e < table.first[cell + 1]; e++) {
          const shown = [table.highObservations[table.highSeen[e]], table.lowObservations[table.lowSeen[e]]];
          edges.push([name, high, low, states[table.target[e]].name, ...shown].join());
        }
      }),
    ),
  );
  return edges;
}

describe('the table', () => {
  const some = (list) => fc.oneof(fc.constantFrom(...list), fc.array(fc.constantFrom(...list), { maxLength: 3 }));
  const [states, H, L] = [names(4, 's'), names(2), names(2, 'l')];
  const machines = fc.record({
    actions: fc.constant({ H, L }),
    initial: fc.constantFrom(...states),
    states: fc.record(Object.fromEntries(states.map((name) => [name, fc.record({ H: fc.nat(1), L: fc.boolean() })]))),
    transitions: fc.array(
      fc.record(
        { from: fc.constantFrom(...states), H: some(H), L: some(L), to: some(states) },
        { requiredKeys: ['from', 'to'] },
      ),
      { minLength: 12, maxLength: 40, size: 'max' },
    ),
  });

  test('has each edge of the reachable part once, or names a deadlock', () => {
    fc.assert(
      fc.property(machines, (machine) => {
        const reached = new Set([machine.initial]);
        const expected = [];
        let stuck = false;
        for (const from of reached) {
          for (const [h, l] of H.flatMap((h) => L.map((l) => [h, l]))) {
            const fits = (t) => t.from === from && [t.H ?? H].flat().includes(h) && [t.L ?? L].flat().includes(l);
            const targets = new Set(machine.transitions.filter(fits).flatMap(({ to }) => to));
            stuck ||= targets.size === 0;
            for (const to of targets) {
              reached.add(to);
              expected.push([from, h, l, to, machine.states[to].H, machine.states[to].L].join());
            }
          }
        }
        const read = () => readMachine(JSON.stringify(machine));
        if (stuck) return void expect(errorOf(read).code).toBe('deadlock');
        expect(edgesOf(read()).sort()).toEqual(expected.sort());
        const others = states.filter((name) => reached.has(name) && name !== machine.initial);
        expect(read().states.map(({ name }) => name)).toEqual([machine.initial, ...others]);
        expect(machineFromObject(machine)).toEqual(read());
      }),
      { numRuns: 300 },
    );
  });

  test('keeps the order of the file for states with numeric names', () => {
    const model = readMachine(`{"actions": {"H": [0], "L": [0]}, "initial": 5,
      "states": {"b": {"H": 0, "L": 0}, "9": {"H": 0, "L": 0}, "5": {"H": 0, "L": 0}, "1": {"H": 0, "L": 0}},
      "transitions": [{"from": 5, "to": [1, 9, "b"]}, {"from": 1, "to": 5}, {"from": 9, "to": 5}, {"from": "b", "to": 5}]}`);
    expect(model.states.map(({ name }) => name)).toEqual(['5', 'b', '9', '1']);
  });

  test('tells numbers apart by their spelling', () => {
    const labels = ['1', '1.0', '1e0', '-0', '0', '9007199254740992', '9007199254740993', 'true', '1e999'];
    const text = JSON.stringify(tiny).replace('[0,1]', `[${labels}]`);
    expect(readMachine(text).table.highActions).toEqual(labels);
  });

  test.each(['__proto__', 'constructor', 'café', 'a\\":{,', ''])('takes a state named %j', (name) => {
    const text = JSON.stringify(tiny).replaceAll('"a"', JSON.stringify(name));
    expect(readMachine(text).states[0].name).toBe(name);
  });
});

describe('errors', () => {
  test.each([
    ['"initial": "s0",', '"initial": "s0", "initial": "s1",', 'syntax', 3, 20, /"initial" is given twice/],
    ['"s1": {', '"s\\u0030": {', 'syntax', 6, 5, /"s0" is given twice/],
    ['"H": "0", "to": "s3"', '"H": "0", "H": "1", "to": "s3"', 'syntax', 13, 31, /"H" is given twice/],
    ['"initial"', '"intial"', 'model', 3, 3, /Unknown key "intial". Did you mean "initial"/],
    ['"initial"', '"__proto__"', 'model', 3, 3, /Unknown key "__proto__"/],
    ['"H": "0", "to": "s3"', '"h": "0", "to": "s3"', 'model', 13, 21, /Unknown key "h". Did you mean "H"/],
    ['["s1", "s2"]', '["s1", "s22"]', 'model', 12, 34, /Unknown state "s22". Did you mean "s2"/],
    ['"initial": "s0"', '"initial": "toString"', 'model', 3, 14, /Unknown state "toString"/],
    ['"H": "0", "to": "s3"', '"H": null, "to": "s3"', 'model', 13, 26, /not null/],
    ['"from": "s3", "to": "s3"', '"from": "s3"', 'model', 17, 5, /"transitions\[5\].to" is missing/],
    ['["0", "1"]', '["0", 0]', 'model', 2, 27, /listed twice/],
    ['["0"]', '[]', 'model', 2, 38, /L needs at least one action/],
    ['"initial"', '"version": 2, "initial"', 'model', 3, 14, /must be 1/],
    ['"H": "1", "to": "s3"', '"H": "0", "to": "s3"', 'deadlock', 7, 5, /"s2" .* H does "1" and L does "0"/],
    ['"s4" }\n  ]', '"s4" },\n  ]', 'syntax', 19, 3, /comma comes before/],
    ['{', '```json\n{', 'syntax', 1, 1, /"```json" does not belong/],
    ['"initial"', '// start\n"initial"', 'syntax', 3, 3, /comments are not allowed/],
    ['"s0",', '“s0”,', 'syntax', 3, 14, /straight double quotes/],
    ['  ]\n}\n', '', 'syntax', 19, 1, /ends too early/],
  ])('%s as %s', (from, to, code, line, column, message) => {
    const error = errorOf(() => readMachine(example.replace(from, to), 'm.json'));
    expect(error).toMatchObject({ code, file: 'm.json', line, column, message: expect.stringMatching(message) });
  });

  test('in an object give the path', () => {
    const machine = { ...tiny, transitions: [{ from: 'a', to: 'b' }] };
    expect(errorOf(() => machineFromObject(machine)).message).toMatch(/^At "transitions\[0\].to": Unknown state "b"/);
    expect(errorOf(() => machineFromObject({ ...tiny, states: new Map() })).message).toMatch(/must be an object/);
  });

  test('stop at the limits', () => {
    const wide = (count) => ({ H: names(count), L: names(count) });
    expect(errorOf(() => machineFromObject({ ...tiny, actions: wide(10_000) })).code).toBe('limit');
    const repeated = { ...tiny, actions: wide(1000), transitions: Array(100).fill(tiny.transitions[0]) };
    expect(errorOf(() => machineFromObject(repeated)).code).toBe('limit');
    expect(errorOf(() => readMachine('['.repeat(1e6))).code).toBe('limit');
    expect(errorOf(() => readMachine(`[${'0,'.repeat(9e6)}0]`)).code).toBe('limit');
  });
});

test('a damaged file gives a table or a typed error', () => {
  const pieces = ['null', '[]', '{}', '1.0', '"s0"', '"__proto__"', '\\', '"', '-', '1e999', '/*'];
  fc.assert(
    fc.property(mutationsOf(Buffer.from(example), pieces), (bytes) => {
      const model = unlessRefused(() => readMachine(decodeText(bytes)));
      if (model) expect(edgesOf(model)).toHaveLength(model.table.target.length);
    }),
    { numRuns: 2000 },
  );
});
