// Models, and reports on them, for the output tests.
import { readFileSync } from 'node:fs';
import { Budget } from '../../../src/base/budget.js';
import type { Report, Result } from '../../../src/report/report.js';
import { explainVacuity } from '../../../src/report/explain/vacuity.js';
import { describeLeak, describeSplit } from '../../../src/report/explain/witness.js';
import { decideRes } from '../../../src/engines/explicit/res.js';
import { machineFromObject, readMachine } from '../../../src/frontend/formats/json/index.js';
import { machineOf } from '../../../src/model/machine.js';
import type { Model } from '../../../src/model/model.js';
import type { Table } from '../../../src/model/table/table.js';
import { build, findLeak } from '../explain/circuits.js';

export const example = (name: string) => readMachine(readFileSync(`examples/${name}.json`, 'utf8'));

export const reportWith = (...results: Result[]): Report => ({
  results,
  warnings: [],
  stats: { seconds: 0, methods: [] },
});

/** NDI and NDS, and for a table RES too, by the explicit searches. */
export function reportOf(model: Model): Report {
  const results = (['ndi', 'nds'] as const).map((property): Result => {
    const found = findLeak(model, property);
    if (!found) return { property, verdict: 'holds', vacuous: explainVacuity(model) };
    return {
      property,
      verdict: 'violated',
      witness: describeLeak(model, found.system, found.leak, { shortest: true, property }),
    };
  });
  if (model.kind === 'circuit') return reportWith(...results);
  const answer = decideRes(machineOf(model, { sight: 'blind', cut: false }) as Table, new Budget());
  const witness = 'split' in answer ? describeSplit(model, undefined, answer.split, { shortest: true }) : undefined;
  return reportWith(...results, { property: 'res', verdict: answer.verdict, witness });
}

/** A secret that takes two registers to reach L, and only if L asks for it. */
export const pipeline = (names = { key: 'key', ask: 'ask', stage: 'stage', out: 'out' }) =>
  build(
    { high: { [names.key]: 2 }, low: { [names.ask]: 1 }, registers: { [names.stage]: 1, flag: 1 } },
    (aig, words) => ({
      next: { [names.stage]: [words[names.key][1]], flag: [aig.and(words[names.stage][0], words[names.ask][0])] },
      lowSees: { [names.out]: words.flag },
    }),
  );

/** Text that means something to a terminal, HTML, DOT, VCD or JavaScript. */
export const HOSTILE = [
  '</svg></pre><script>document.title="owned"</script>',
  '"]; evil -> evil [label="\\N &amp; \\',
  '\x1b[2J\x1b]0;owned\x07\x9b\r\n\u202e',
  'a $end $scope module evil $end',
  '__proto__',
  'constructor',
  "' onload='x\ud800\0",
];

/** The key-and-xor machine, with every state, action and observation named from {@link HOSTILE}. */
export function hostileMachine(offset: number): Model {
  const text = readFileSync('examples/key-and-xor.json', 'utf8');
  const renamed = text.replace(/"s?(\d)"/g, (_, n) => JSON.stringify(HOSTILE[(Number(n) + offset) % HOSTILE.length]));
  return machineFromObject(JSON.parse(renamed));
}

export function hostileCircuit(offset: number): Model {
  const [key, ask, stage, out] = [0, 1, 2, 3].map((i) => HOSTILE[(i + offset) % HOSTILE.length]);
  return pipeline({ key, ask, stage, out });
}

export const hostileModels = () => [0, 3, 5].flatMap((offset) => [hostileMachine(offset), hostileCircuit(offset)]);
