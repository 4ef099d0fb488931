// The three properties, read from their definitions with no thought for speed.
import { range } from '../../src/base/lists.js';
import { cellOf } from '../../src/model/table/table.js';

export function edgesOf(table, state, high, low) {
  const cell = cellOf(table, state, high, low);
  return range(table.first[cell + 1] - table.first[cell])
    .map((i) => table.first[cell] + i)
    .map((i) => ({ to: table.target[i], low: table.lowSeen[i], high: table.highSeen[i] }));
}

const unique = (states) => [...new Set(states)].sort((a, b) => a - b);
const highsOf = (table) => range(table.highActions.length);
const lettersOf = (table) =>
  range(table.lowActions.length).flatMap((low) => range(table.lowObservations.length).map((seen) => ({ low, seen })));

const edgesOn = (table, states, high, { low, seen }) =>
  states.flatMap((state) => edgesOf(table, state, high, low)).filter((edge) => edge.low === seen);

/** H's knowledge sets after a step: one for each of its observations, or just one if it is blind. */
function split(table, states, high, letter, blind) {
  const edges = edgesOn(table, states, high, letter);
  const seen = (edge) => (blind ? 0 : edge.high);
  return unique(edges.map(seen)).map((each) => unique(edges.filter((edge) => seen(edge) === each).map(({ to }) => to)));
}

const possibleAfter = (table, states, letter) =>
  unique(highsOf(table).flatMap((high) => edgesOn(table, states, high, letter).map(({ to }) => to)));

/** Lists every view of up to `longest` steps, and tries every sequence or strategy of H against each. */
export function shortestLeakUpTo(table, property, longest) {
  const canExclude = (states, view) =>
    view.length > 0 &&
    highsOf(table).some((high) =>
      split(table, states, high, view[0], property === 'ndi').every((next) => canExclude(next, view.slice(1))),
    );
  let views = [{ view: [], states: [0] }];
  for (let length = 1; length <= longest; length++) {
    views = views
      .flatMap(({ view, states }) =>
        lettersOf(table).map((letter) => ({ view: [...view, letter], states: possibleAfter(table, states, letter) })),
      )
      .filter(({ states }) => states.length > 0);
    if (views.some(({ view }) => canExclude([0], view))) return length;
  }
  return Infinity;
}

/** The paper's search, with no pruning: the length of the shortest leak, or Infinity if there is none. */
export function shortestLeak(table, property) {
  const seen = new Set();
  let layer = [{ possible: [0], sets: [[0]] }];
  for (let length = 1; layer.length > 0; length++) {
    const next = [];
    for (const { possible, sets } of layer) {
      for (const letter of lettersOf(table)) {
        const after = possibleAfter(table, possible, letter);
        if (after.length === 0) continue;
        let collections = [[]];
        for (const set of sets) {
          const options = highsOf(table).map((high) => split(table, set, high, letter, property === 'ndi').map(String));
          const longer = collections.flatMap((chosen) =>
            options.map((option) => [...new Set([...chosen, ...option])].sort()),
          );
          collections = [...new Map(longer.map((each) => [each.join(' '), each])).values()];
        }
        for (const collection of collections) {
          if (collection.length === 0) return length;
          const key = `${after}/${collection.join(' ')}`;
          if (!seen.has(key)) next.push({ possible: after, sets: collection.map((set) => set.split(',').map(Number)) });
          seen.add(key);
        }
      }
    }
    layer = next;
  }
  return Infinity;
}

/** The largest symmetric relation in which each step of one state is matched by the other under every action of H. */
export function largestUnwinding(table) {
  const states = range(table.stateCount);
  const related = states.map(() => states.map(() => true));
  const matches = (s, t) =>
    range(table.lowActions.length).every((low) =>
      highsOf(table).every((high) =>
        edgesOf(table, s, high, low).every((edge) =>
          highsOf(table).every((other) =>
            edgesOf(table, t, other, low).some((answer) => answer.low === edge.low && related[edge.to][answer.to]),
          ),
        ),
      ),
    );
  for (let changed = true; changed;) {
    changed = false;
    for (const s of states) {
      for (const t of states) {
        if (!related[s][t] || (matches(s, t) && matches(t, s))) continue;
        related[s][t] = related[t][s] = false;
        changed = true;
      }
    }
  }
  return related;
}

/** Per property, the verdict, and for NDI and NDS the number of steps of the shortest leak. */
export function truthOf(table) {
  const restrictive = largestUnwinding(table)[0][0];
  const [ndi, nds] = ['ndi', 'nds'].map((property) => shortestLeak(table, property));
  const leak = (steps) => ({ verdict: steps < Infinity ? 'violated' : 'holds', steps });
  return { ndi: leak(ndi), nds: leak(nds), res: { verdict: restrictive ? 'holds' : 'violated', steps: nds } };
}

/** The strongest property that holds, or 'none'. */
export const classOf = (truth) =>
  ['res', 'nds', 'ndi'].find((property) => truth[property].verdict === 'holds') ?? 'none';
