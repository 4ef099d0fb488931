// How nondeduce's default engine stands against ABC over many cases.
import { figure, geometricMean } from './report.js';
import type { Run } from './rivals.js';

export const NO_ABC = 'ABC was skipped, as neither berkeley-abc nor abc is on the PATH.';

/** Below these seconds a ratio would mostly compare the times that the two programs take to start. */
const HARD = 0.5;

/** A run that did not decide counts as having taken the whole time limit. */
export function compareWithAbc(rows: { name: string; runs: Run[] }[], timeout: number): string[] {
  const pairs = rows.flatMap(({ name, runs }) => {
    const [ours, abc] = ['auto', 'abc']
      .map((rival) => runs.find((run) => run.rival === rival))
      .map((run) => run && (run.outcome === 'decided' ? run.seconds : timeout));
    return ours === undefined || abc === undefined ? [] : [{ name, ours, abc }];
  });
  const hard = pairs.filter(({ abc }) => abc > HARD);
  const easy = pairs.filter(({ abc }) => abc <= HARD).sort((a, b) => b.ours - b.abc - (a.ours - a.abc));
  const lines = [];
  if (hard.length > 0) {
    const mean = figure(geometricMean(hard.map(({ ours, abc }) => abc / ours)));
    const lost = hard.filter(({ ours, abc }) => ours > abc).map(({ name }) => name);
    lines.push(
      `Cases that take ABC over ${HARD} s: ${hard.length}. Its time is ${mean} times nondeduce's in geometric mean, ` +
        `with an undecided run counted as ${timeout} s. ABC is faster on: ${lost.join(', ') || 'none'}.`,
    );
  }
  if (easy.length > 0) {
    const [{ name, ours, abc }] = easy;
    lines.push(
      `Cases that ABC decides within ${HARD} s: ${easy.length}. nondeduce takes at most ${figure(ours - abc)} s more (${name}).`,
    );
  }
  return lines;
}
