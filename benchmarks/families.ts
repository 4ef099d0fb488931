// The project's own models, each in a range of sizes.
import { writeFileSync } from 'node:fs';
import { range } from '../src/base/lists.js';
import { Random } from '../src/base/random.js';
import { type Nfa, automatonToMachine, randomAutomaton } from '../src/frontend/generate/automaton.js';
import { generatePeek, generateRing } from '../src/frontend/generate/index.js';
import type { Policy } from '../src/model/policy.js';
import * as circuits from './circuits.js';
import { expecting, type Family } from './family.js';
import { Netlist } from './netlist.js';
import { PROBED } from './probed.js';
import { processor, PROCESSOR_POLICY } from './processor.js';
import { RANDOMISED } from './randomised.js';
import type { Expected } from './rivals.js';

/** The full range has every width near those at which the explicit engine gives out. */
const WIDE = { quick: [2, 4, 6, 32, 128], full: [...range(15).slice(2), 16, 20, 24, 32, 64, 128, 256] };

/** For counters, whose width doubles the depth with each bit. */
const DEEP = { quick: [2, 4, 6, 8], full: range(17).slice(2) };

/** For processors, whose state is some twenty words. */
const WORDS = { quick: [8, 32], full: [4, 8, 16, 32, 64, 128] };

const [SECURE, ONLY_NDS, ONLY_NDI, LEAKS] = ['hhh', 'hhv', 'hvv', 'vvv'].map(expecting);

const MASKED: Policy = { high: { inputs: ['secret'] }, low: { observes: ['cipher'] }, random: ['pad'] };
const KEY_SEEN: Policy = { ...MASKED, high: { inputs: ['secret'], observes: ['key'] } };
const CARRY_SEEN: Policy = { ...MASKED, low: { observes: ['cipher', 'carry'] } };
const DETERMINISTIC: Policy = { high: { inputs: ['secret*'] }, low: { observes: ['done'] }, otherInputs: 'low' };

function circuit(
  name: string,
  build: (net: Netlist, width: number) => void,
  policy: Policy,
  expect: Expected,
  sizes = WIDE,
): Family {
  const write: Family['write'] = (width, stem) => {
    const net = new Netlist();
    build(net, width);
    const files = { model: `${stem}.aig`, policy: `${stem}.policy.json` };
    writeFileSync(files.model, net.toAiger());
    writeFileSync(files.policy, JSON.stringify(policy));
    return { ...files, expect };
  };
  return { name, unit: 'bits', sizes, random: false, write };
}

function writeJson(stem: string, machine: object): string {
  writeFileSync(`${stem}.json`, JSON.stringify(machine));
  return `${stem}.json`;
}

/** A table with one long cycle, on which refinement by rounds would take quadratic time. */
const ring = (name: string, leaky: boolean): Family => ({
  name,
  unit: 'states',
  sizes: { quick: [1000, 10_000], full: [1000, 10_000, 100_000, 1_000_000] },
  random: false,
  write: (states, stem) => ({
    model: writeJson(stem, generateRing({ states: Math.max(states, 4), leaky })),
    expect: leaky ? LEAKS : SECURE,
  }),
});

export const FAMILIES: Family[] = [
  circuit('one-time-pad', circuits.oneTimePad, MASKED, SECURE),
  circuit('pad-reuse', circuits.padReuse, MASKED, LEAKS),
  circuit('early-key-hidden', circuits.earlyKey, MASKED, ONLY_NDS),
  circuit('early-key-seen', circuits.earlyKey, KEY_SEEN, ONLY_NDI),
  circuit('additive-mask', circuits.additiveMask, MASKED, SECURE),
  circuit('additive-carry', circuits.additiveMask, CARRY_SEEN, LEAKS),
  circuit('time-bomb', circuits.timeBomb, MASKED, LEAKS, DEEP),
  circuit('password-constant', (net, width) => circuits.passwordCheck(net, width, false), DETERMINISTIC, SECURE),
  circuit('password-early', (net, width) => circuits.passwordCheck(net, width, true), DETERMINISTIC, LEAKS),
  circuit('bus-slotted', (net, width) => circuits.sharedBus(net, width, true), DETERMINISTIC, SECURE, DEEP),
  circuit('bus-greedy', (net, width) => circuits.sharedBus(net, width, false), DETERMINISTIC, LEAKS, DEEP),
  circuit('registers-scrubbed', (net, width) => circuits.taggedRegisters(net, width, true), DETERMINISTIC, SECURE),
  circuit('registers-stale', (net, width) => circuits.taggedRegisters(net, width, false), DETERMINISTIC, LEAKS),
  circuit('processor-constant', processor, PROCESSOR_POLICY, SECURE, WORDS),
  circuit('processor-shifter', (net, width) => processor(net, width, 'serial shifter'), PROCESSOR_POLICY, LEAKS, WORDS),
  circuit('processor-memo', (net, width) => processor(net, width, 'memo'), PROCESSOR_POLICY, LEAKS, WORDS),
  ...RANDOMISED,
  ...PROBED,
  ring('ring', false),
  ring('ring-leaky', true),
  {
    name: 'automaton',
    unit: 'states',
    sizes: { quick: [25, 100, 400], full: [25, 50, 100, 200, 400, 800, 1600, 3200] },
    random: true,
    write: (states, stem) => ({
      model: writeJson(stem, automatonToMachine(hardAutomaton(states))),
      expect: { ndi: {} },
    }),
  },
  {
    name: 'peek',
    unit: 'plates',
    sizes: { quick: [4, 8, 10, 12], full: [4, 6, 8, 10, 12, 14, 16, 18, 20, 24] },
    random: true,
    write: (plates, stem) => ({ model: writeJson(stem, generatePeek({ plates })), expect: { nds: {} } }),
  },
];

/** Most random automata reject some short word, which any search finds at once. This is the first that does not. */
function hardAutomaton(states: number): Nfa {
  for (let seed = 1; ; seed++) {
    const automaton = randomAutomaton(new Random(seed), { states, letters: 2, density: 2, accepting: 1 });
    const survives = (set: number[], length: number): boolean =>
      length === 0
        ? set.length > 0
        : range(2).every((letter) =>
            survives(
              set.flatMap((state) => automaton.successors[state][letter]),
              length - 1,
            ),
          );
    if (survives(automaton.initial, 4)) return automaton;
  }
}
