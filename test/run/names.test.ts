// Every name that `--method` has taken in a release still runs a method, on the same kind of model.
import { expect, it } from 'vitest';
import { check, load, parse } from '../../src/index.js';

const policy = { high: { inputs: ['h'], observes: ['key'] }, low: { observes: ['out'] }, otherInputs: 'random' };
const circuit = (pad) =>
  parse(
    `MODULE main IVAR h : boolean; r : boolean; VAR key : boolean; out : boolean;
     ASSIGN init(key) := FALSE; next(key) := ${pad}; init(out) := FALSE; next(out) := h xor key;`,
    { format: 'smv', policy },
  );
const MODELS = {
  table: () => load('examples/key-and-xor.json'),
  deterministic: () => circuit('h'),
  random: () => circuit('r'),
};

const ON_TWO_COPIES = 'latch correspondence, guarded correspondence, reachable pairs';
const ON_BDDS = `guessed unwinding, guessed coupling, late coins, relation on pairs, symbolic histories, counted plans,
  guessed plans, guessed plans from a state, guessed plans on sets, uniform knowledge, histories by time,
  strategies by time, symbolic strategies, counted histories, rival runs, histories with H's observations,
  relation in parts, histories in parts, strategies in parts, localised relation, BDD antichains, winning sets`;

it.each([
  ['table', 'auto', 'partition refinement, antichains, antichains with simulation, knowledge sets, winning sets'],
  ['table', 'symbolic', 'signature refinement, BDD antichains, subset fixpoint, winning sets'],
  ['deterministic', 'auto', `${ON_TWO_COPIES}, simulation, BMC, plain IC3, IC3, symbolic simulation`],
  ['deterministic', 'symbolic', `${ON_TWO_COPIES}, BMC, relation on pairs`],
  ['random', 'auto', `${ON_TWO_COPIES}, ${ON_BDDS}, IC3, antichains, knowledge sets, linear algebra`],
  ['random', 'symbolic', `${ON_TWO_COPIES}, ${ON_BDDS}, signature refinement`],
])('on a %s model in the %s engine', async (kind, engine, names) => {
  const machine = await MODELS[kind]();
  const properties = ['ndi', 'nds', 'res', ...(kind === 'table' ? [] : ['pni'])];
  for (const method of names.split(/,\s+/)) {
    const { results } = await check(machine, { engine, method, properties, timeout: 0.1 });
    expect(results, method).toHaveLength(properties.length);
  }
});
