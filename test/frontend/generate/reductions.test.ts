import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { range } from '../../../src/base/lists.js';
import { Random } from '../../../src/base/random.js';
import { machineFromObject } from '../../../src/frontend/formats/json/index.js';
import { automatonToMachine, randomAutomaton } from '../../../src/frontend/generate/automaton.js';
import { randomGame } from '../../../src/frontend/generate/game.js';
import { gameToMachine } from '../../../src/frontend/generate/peek.js';
import type { MachineDescription } from '../../../src/model/table/table.js';
import { checkModel } from '../../../src/run/index.js';
import { shortestRejected, shortestWin } from './solve.js';

const between = (min: number, max: number) => fc.integer({ min, max });
const listOf = <T>(item: fc.Arbitrary<T>, length: number) => fc.array(item, { minLength: length, maxLength: length });

/** Any automaton, also those that the generator never makes, such as one with no initial state. */
const anyAutomaton = fc.tuple(between(1, 5), between(1, 3)).chain(([states, letters]) =>
  fc.record({
    letters: fc.constant(letters),
    initial: fc.subarray(range(states)),
    accepting: listOf(fc.boolean(), states),
    successors: listOf(listOf(fc.subarray(range(states)), letters), states),
  }),
);

const seededAutomaton = fc
  .tuple(fc.nat(), between(2, 10), fc.constantFrom(1.5, 2, 2.5), fc.constantFrom(0.5, 1))
  .map(([seed, states, density, accepting]) =>
    randomAutomaton(new Random(seed), { states, letters: 2, density, accepting }),
  );

/** Any game, also one in which a player has no hole, or a hole that nothing blocks. */
const anyGame = between(2, 4).chain((plates) => {
  const hole = fc.array(fc.tuple(fc.nat(plates - 1), fc.boolean()), { maxLength: 4 }).map((pairs) => new Map(pairs));
  return fc.record({
    start: listOf(fc.boolean(), plates),
    ownPlates: between(1, plates - 1),
    ownHoles: fc.array(hole, { maxLength: 3 }),
    opponentHoles: fc.array(hole, { maxLength: 2 }),
  });
});

const seededGame = fc
  .tuple(fc.nat(), between(3, 5), between(1, 3))
  .map(([seed, plates, holes]) => randomGame(new Random(seed), { plates, holes }));

describe.each(['explicit', 'symbolic'] as const)('on the %s engine', (engine) => {
  /** Checks that the shortest leak is at `time`, or that there is none, and gives the verdict. */
  async function expectLeakAt(time: number | undefined, machine: MachineDescription, property: 'ndi' | 'nds') {
    const { report } = await checkModel(machineFromObject(machine), {
      engine,
      properties: [property],
      shortcuts: false,
    });
    const [result] = report.results;
    if (time === undefined) expect(result.verdict).toBe('holds');
    else expect(result).toMatchObject({ verdict: 'violated', witness: { time, shortest: true } });
    return result.verdict;
  }

  test.each([
    ['any', anyAutomaton],
    ['a generated', seededAutomaton],
  ])('NDI fails one step after the shortest word that %s automaton rejects', async (_, automata) => {
    const verdicts = new Set();
    await fc.assert(
      fc.asyncProperty(automata, async (automaton) => {
        const length = shortestRejected(automaton);
        verdicts.add(
          await expectLeakAt(length === undefined ? undefined : length + 1, automatonToMachine(automaton), 'ndi'),
        );
      }),
    );
    expect(verdicts.size).toBe(2);
  });

  test.each([
    ['any', anyGame],
    ['a generated', seededGame],
  ])('NDS fails in the round in which player 1 wins %s game', async (_, games) => {
    const verdicts = new Set();
    await fc.assert(
      fc.asyncProperty(games, async (game) => {
        const moves = shortestWin(game);
        const time = moves && 4 + (moves - 1) * (4 + game.opponentHoles.length);
        verdicts.add(await expectLeakAt(time, gameToMachine(game), 'nds'));
      }),
      { numRuns: Number(process.env.RUNS ?? 15) },
    );
    expect(verdicts.size).toBe(2);
  });
});
