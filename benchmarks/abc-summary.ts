// How nondeduce's default engine stands against ABC over many cases.
import { figure, geometricMean } from './report.js';
import type { Run } from './rivals.js';

export const NO_ABC = 'ABC was skipped, as neither berkeley-abc nor abc is on the PATH.';

/** Below these seconds a ratio would mostly compare the times that the two programs take to start. */
const HARD = 1;

/** Times are compared only where both decided. The other cases are listed. */
export function compareWithAbc(rows: { name: string; runs: Run[] }[]): string[] {
  const cases = rows.flatMap(({ name, runs }) => {
    const [ours, abc] = ['auto', 'abc'].map((rival) => runs.find((run) => run.rival === rival));
    return ours && abc ? [{ name, ours, abc }] : [];
  });
  const decidedBy = (us: boolean, them: boolean): typeof cases =>
    cases.filter(({ ours, abc }) => (ours.outcome === 'decided') === us && (abc.outcome === 'decided') === them);
  const namesOf = (some: { name: string }[]): string => some.map(({ name }) => name).join(', ') || 'none';
  const times = decidedBy(true, true).map(({ name, ours, abc }) => ({ name, ours: ours.seconds, abc: abc.seconds }));
  const hard = times.filter(({ abc }) => abc > HARD);
  const easy = times.filter(({ abc }) => abc <= HARD).sort((a, b) => b.ours - b.abc - (a.ours - a.abc));
  const lines = [];
  if (hard.length > 0) {
    const mean = figure(geometricMean(hard.map(({ ours, abc }) => abc / ours)));
    lines.push(
      `Cases that both decide, and that take ABC over ${HARD} s: ${hard.length}. Its time is ${mean} times ` +
        `nondeduce's in geometric mean. ABC is faster on: ${namesOf(hard.filter(({ ours, abc }) => ours > abc))}.`,
    );
  }
  if (easy.length > 0) {
    const [{ name, ours, abc }] = easy;
    lines.push(
      `Cases that both decide, ABC within ${HARD} s: ${easy.length}. nondeduce takes at most ${figure(ours - abc)} s more (${name}).`,
    );
  }
  if (times.length < cases.length) {
    lines.push(
      `Left out: ${cases.length - times.length}. Only nondeduce decides: ${namesOf(decidedBy(true, false))}. ` +
        `Only ABC: ${namesOf(decidedBy(false, true))}. Neither: ${namesOf(decidedBy(false, false))}.`,
    );
  }
  return lines;
}
