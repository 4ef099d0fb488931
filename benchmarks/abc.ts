// Berkeley ABC as a rival. A deterministic circuit is secure exactly if two copies that differ only in H's inputs
// always show L the same, which is a safety property that ABC can check.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { onPath } from '../scripts/build/steps.mjs';
import { load } from '../src/api/load.js';
import { modelOf } from '../src/api/machine.js';
import { writeAiger } from '../src/frontend/formats/aiger/write.js';
import { isDeterministic } from '../src/model/circuit/step.js';
import { machineOf } from '../src/model/machine.js';
import { PROPERTIES } from '../src/model/model.js';
import type { System } from '../src/model/circuit/system.js';
import { miterOf } from '../src/run/export.js';
import { measure } from './process.js';
import { type Case, fastest, type Run, type Settings } from './rivals.js';

export const ABC = ['berkeley-abc', 'abc'].find(onPath);

/** The engines' own bounds on frames and nodes are raised, so that only our limits stop them. */
const ENGINES = {
  'scorr; dc2; pdr -t': 'scorr; dc2; pdr -t -F 0',
  'scorr; dc2; bmc3': 'scorr; dc2; bmc3',
  'scorr; dc2; pdr': 'scorr; dc2; pdr -F 0',
  bmc3: 'bmc3',
  pdr: 'pdr -F 0',
  dprove: 'dprove',
  'scorr; reach': 'scorr; write_aiger reduced.aig; reach -B 1000000000 -F 1000000000',
};
const LEAK = /was asserted in frame|not equivalent/i;
const PROOF = /Property proved|Networks are equivalent|proved unreachable|Explored all reachable states/;
const ALWAYS_FALSE = /^aig \d+ \d+ 0 1 0\n0\n/;

function runOne(reading: string, engine: keyof typeof ENGINES, limit: number, { memory, out }: Settings): Run {
  const script = `${reading}; ${ENGINES[engine]}`;
  const command = ['prlimit', `--as=${memory * 2 ** 20}`, ABC as string, '-c', script];
  const { seconds, mebibytes, killed, stdout, stderr } = measure(command, limit, out);
  const run = { rival: 'abc', seconds, mebibytes, note: engine };
  // `reach` refuses a circuit with no latches, which is what `scorr` leaves when it has found the proof alone.
  const emptied =
    /no latches/.test(stdout + stderr) && ALWAYS_FALSE.test(readFileSync(join(out, 'reduced.aig'), 'latin1'));
  const verdict = LEAK.test(stdout) ? 'violated' : PROOF.test(stdout) || emptied ? 'holds' : undefined;
  if (killed || !verdict) return { ...run, outcome: killed ? 'timeout' : 'gave up', answers: {} };
  return { ...run, outcome: 'decided', answers: Object.fromEntries(PROPERTIES.map((name) => [name, { verdict }])) };
}

/** The run of whichever of ABC's engines is fastest, or undefined if the case is not a deterministic circuit. */
export async function runAbc({ model, policy, top, parameters }: Case, settings: Settings): Promise<Run | undefined> {
  const circuit = policy ? modelOf(await load(model, { policy, top, parameters })) : undefined;
  if (circuit?.kind !== 'circuit') return undefined;
  if (!isDeterministic(machineOf(circuit, { sight: 'blind', cut: true }) as System)) return undefined;
  const copies = miterOf(circuit);
  writeFileSync(join(settings.out, 'two-copies.aig'), writeAiger(copies));
  // ABC's engines take no constraints, so those are folded into the bad state.
  const reading = `read_aiger two-copies.aig${copies.constraints?.length ? '; fold' : ''}`;
  let best: Run | undefined;
  for (const engine of Object.keys(ENGINES) as (keyof typeof ENGINES)[]) {
    // An engine that has run for longer than the best so far cannot win.
    const limit = best?.outcome === 'decided' ? best.seconds : settings.timeout;
    const run = fastest(settings.repeat, () => runOne(reading, engine, limit, settings));
    if (best?.outcome === 'decided') {
      if (run.outcome === 'decided' && run.seconds < best.seconds) best = run;
    } else if (!best || run.outcome !== 'gave up') best = run;
  }
  return best;
}
