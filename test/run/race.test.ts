// The race and the pool, with real threads.
import { expect, it } from 'vitest';
import { MIB, now } from '../../src/base/budget.js';
import { range } from '../../src/base/lists.js';
import { readSmv } from '../../src/frontend/formats/smv/index.js';
import { bind } from '../../src/frontend/policy/bind.js';
import { machineOf } from '../../src/model/machine.js';
import { checkModel } from '../../src/run/index.js';
import { methodsFor } from '../../src/run/portfolio/methods.js';
import { named } from '../../src/run/portfolio/names.js';
import { MAX_BUSY } from '../../src/run/threads/pool.js';
import { Race } from '../../src/run/scheduler/race.js';
import { jobsOf } from '../../src/run/scheduler/job.js';
import { HARD } from '../cli/command.js';

const hard = bind(readSmv(HARD['hard.smv']), HARD['hard.policy.json']);
const machine = machineOf(hard, { sight: 'blind', cut: true });

/** Races two searches that never end, until `enough` accepts what has happened. */
async function race(cores, bytes, enough) {
  const methods = ['relation on pairs', 'symbolic histories'].flatMap((name) =>
    named(methodsFor(machine, 'symbolic', false), name),
  );
  const seen = { running: new Set(), most: 0, turns: 0, restarts: 0 };
  const nodes = new Map();
  const schedule = {
    bytes,
    deadline: () => now() + 60_000,
    wants: () => !enough(seen),
    onNews(search, news) {
      if (!news) seen.most = Math.max(seen.most, (seen.turns++, seen.running.add(search).size));
      if (news?.status?.nodes < nodes.get(search)) seen.restarts++;
      if (news?.status) nodes.set(search, news.status.nodes);
    },
    onEnding: (search) => seen.running.delete(search),
  };
  await new Race(
    jobsOf(methods, () => ({ engine: 'symbolic', machine })),
    schedule,
    cores,
  ).run();
  return seen;
}

it('searches take turns on the cores, and go on where they were', async () => {
  expect(await race(1, 4096 * MIB, ({ turns }) => turns >= 4)).toMatchObject({ most: 1, turns: 4, restarts: 0 });
});

it('a search that had to give up its memory starts again', async () => {
  expect(await race(2, 40 * MIB, ({ turns }) => turns >= 3)).toMatchObject({ turns: 3 });
});

it('checks beyond the pool wait for a thread, and may time out or be aborted there', async () => {
  const easy = bind(
    readSmv('MODULE main IVAR secret : boolean; ask : boolean; DEFINE alarm := secret;'),
    HARD['hard.policy.json'],
  );
  const [busy, waiting] = [new AbortController(), new AbortController()];
  const options = { engine: 'explicit', memory: 256 };
  const running = range(MAX_BUSY).map(() => checkModel(hard, { ...options, signal: busy.signal }));
  const [patient, hasty, dropped] = [{}, { timeout: 0.01 }, { signal: waiting.signal }].map(async (limits) => {
    const [{ verdict, reason }] = (await checkModel(easy, { ...options, ...limits })).report.results;
    return reason ?? verdict;
  });
  waiting.abort();
  expect([await dropped, await hasty]).toEqual(['aborted', 'timeout']);
  busy.abort();
  await Promise.all(running);
  expect(await patient).toBe('violated');
});
