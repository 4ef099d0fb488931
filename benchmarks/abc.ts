// Berkeley ABC as a rival. A deterministic circuit is secure exactly if two copies that differ only in H's inputs
// always show L the same, which is a safety property that ABC can check.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { onPath } from '../scripts/build/steps.mjs';
import { load } from '../src/api/load.js';
import { modelOf } from '../src/api/machine.js';
import { copier, FALSE, type Lit, not, support } from '../src/model/circuit/aig.js';
import { PROPERTIES } from '../src/model/model.js';
import type { System } from '../src/model/circuit/system.js';
import { Netlist } from './netlist.js';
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

/**
 * The two copies, with one output that says that L sees a difference while both have kept the assumptions. Undefined if
 * the system is not deterministic.
 */
export function twoCopies(system: System): Netlist | undefined {
  const { gates, latches, lowSeen } = system;
  const read = new Set(support(gates, [...latches.map(({ next }) => next), ...lowSeen.map(({ lit }) => lit)]));
  if (system.constraints.length > 0 || system.random.some(({ lit }) => read.has(lit))) return undefined;
  const net = new Netlist();
  const low = net.input('low', system.low.length);
  const [first, second] = ['first', 'second'].map((side) => {
    const high = net.input(`${side}_high`, system.high.length);
    const state = net.register(`${side}_state`, latches.length);
    const variables = new Map<Lit, Lit>();
    system.low.forEach(({ lit }, index) => variables.set(lit, low[index]));
    system.high.forEach(({ lit }, index) => variables.set(lit, high[index]));
    // A latch that starts at one is stored negated.
    latches.forEach(({ lit, initial }, index) => variables.set(lit, state[index] ^ Number(initial)));
    const copy = copier(gates, net.aig, (variable) => variables.get(variable) as Lit);
    net.drive(
      state,
      latches.map(({ next, initial }) => copy(next) ^ Number(initial)),
    );
    return { seen: lowSeen.map(({ lit }) => copy(lit)), keeps: net.aig.all(system.assumptions.map(copy)) };
  });
  const [broken = FALSE] = net.register('broken', Math.min(system.assumptions.length, 1));
  const kept = net.aig.all([not(broken), first.keeps, second.keeps]);
  net.drive([broken], [not(kept)]);
  net.output('differ', [net.aig.and(kept, net.aig.any(net.xor(first.seen, second.seen)))]);
  return net;
}

function runOne(engine: keyof typeof ENGINES, limit: number, { memory, out }: Settings): Run {
  const script = `read_aiger two-copies.aig; ${ENGINES[engine]}`;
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
  const copies = circuit?.kind === 'circuit' && twoCopies(circuit.system);
  if (!copies) return undefined;
  writeFileSync(join(settings.out, 'two-copies.aig'), copies.toAiger());
  let best: Run | undefined;
  for (const engine of Object.keys(ENGINES) as (keyof typeof ENGINES)[]) {
    // An engine that has run for longer than the best so far cannot win.
    const limit = best?.outcome === 'decided' ? best.seconds : settings.timeout;
    const run = fastest(settings.repeat, () => runOne(engine, limit, settings));
    if (best?.outcome === 'decided') {
      if (run.outcome === 'decided' && run.seconds < best.seconds) best = run;
    } else if (!best || run.outcome !== 'gave up') best = run;
  }
  return best;
}
