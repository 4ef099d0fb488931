import type { Automaton, Leak, Sequence, Split } from '../../proof/leak.js';
import { cellOf, type Table, type TableModel } from '../../model/table/table.js';
import type { LeakWitness, SplitWitness, Trace, TraceRole } from '../report.js';
import { rulesOf } from './strategy.js';
import { traceSignal } from './trace.js';

interface TableRun {
  states: number[];
  high: string[];
}

/** The end of a run, which is linked to its earlier steps. */
interface Point {
  state: number;
  /** H's action in the step that led here. */
  action?: string;
  previous?: Point;
}

/** Lists the edges for a state and two actions given by their labels. */
function edgeFinder(table: Table): (state: number, high: string, low: string) => number[] {
  const [highs, lows] = [table.highActions, table.lowActions].map((list) => new Map(list.map((name, i) => [name, i])));
  return (state, high, low) => {
    const cell = cellOf(table, state, highs.get(high) ?? 0, lows.get(low) ?? 0);
    return Array.from({ length: table.first[cell + 1] - table.first[cell] }, (_, i) => table.first[cell] + i);
  };
}

/** A run under a plan that shows L the leak's view for as long as any does. */
function longestRun(table: Table, plan: Sequence | Automaton, { lowActions, lowSeen }: Leak): TableRun {
  const edgesOf = edgeFinder(table);
  const actionAt = (node: number): string => (plan.kind === 'sequence' ? plan.actions[node] : plan.nodes[node].action);
  const nodeAfter = (node: number, seen: string): number =>
    plan.kind === 'sequence' ? node + 1 : (plan.nodes[node].next.find(([label]) => label === seen)?.[1] ?? -1);
  // `node` is where H is in its plan; -1 once the plan has nothing more to say.
  let points: (Point & { node: number })[] = [{ state: 0, node: 0 }];
  for (const [step, low] of lowActions.entries()) {
    const following = new Map<number, (typeof points)[number]>();
    let stray: (typeof points)[number] | undefined;
    for (const previous of points.filter(({ node }) => node >= 0)) {
      const action = actionAt(previous.node);
      for (const edge of edgesOf(previous.state, action, low)) {
        const node = nodeAfter(previous.node, table.highObservations[table.highSeen[edge]]);
        const point = { state: table.target[edge], node, action, previous };
        const key = node * table.stateCount + point.state;
        if (table.lowObservations[table.lowSeen[edge]] !== lowSeen[step]) stray ??= point;
        else if (!following.has(key)) following.set(key, point);
      }
    }
    if (following.size > 0) points = [...following.values()];
    else if (stray) points = [stray];
    else break;
  }
  return runTo(points[0]);
}

/** A run that shows the view, with H's actions differing from `other`'s in as few steps as they can. */
function nearestRun(table: Table, other: TableRun, { lowActions, lowSeen }: Leak): TableRun {
  const edgesOf = edgeFinder(table);
  let points: (Point & { distance: number })[] = [{ state: 0, distance: 0 }];
  for (const [step, low] of lowActions.entries()) {
    const following = new Map<number, (typeof points)[number]>();
    for (const previous of points) {
      for (const action of table.highActions) {
        const distance = previous.distance + Number(action !== other.high[step]);
        for (const edge of edgesOf(previous.state, action, low)) {
          const state = table.target[edge];
          if (table.lowObservations[table.lowSeen[edge]] !== lowSeen[step]) continue;
          if (distance < (following.get(state)?.distance ?? Infinity))
            following.set(state, { state, distance, action, previous });
        }
      }
    }
    points = [...following.values()];
  }
  return runTo(points.reduce((best, point) => (point.distance < best.distance ? point : best)));
}

function runTo(end: Point): TableRun {
  const points: Point[] = [];
  for (let point: Point | undefined = end; point; point = point.previous) points.push(point);
  points.reverse();
  return { states: points.map(({ state }) => state), high: points.flatMap(({ action }) => action ?? []) };
}

function traceOf({ states }: TableModel, low: string[], runs: [TableRun, TableRun], highWatches: boolean): Trace {
  const rows: [string, TraceRole, (run: TableRun, time: number) => string | undefined][] = [
    ['H action', 'high-input', (run, time) => run.high[time]],
    ['L action', 'low-input', (_, time) => low[time]],
    ['state', 'state', (run, time) => states[run.states[time]]?.name],
    ['H observation', 'high-observes', (run, time) => states[run.states[time]]?.high],
    ['L observation', 'low-observes', (run, time) => states[run.states[time]]?.low],
  ];
  const signals = rows
    .filter(([, role]) => highWatches || role !== 'high-observes')
    .map(([name, role, read]) => {
      const [values, others] = runs.map((run) => runs[0].states.map((_, time) => read(run, time) ?? null));
      return traceSignal({ name, role, values }, others);
    });
  return { signals };
}

export function describeTableLeak(
  model: TableModel,
  leak: Leak,
  withStrategy: boolean,
): Omit<LeakWitness, 'kind' | 'shortest'> {
  const { plan, lowActions, lowSeen } = leak;
  if (plan.kind === 'functions' || plan.kind === 'circuit')
    throw new Error('A table has no bits for a strategy to be a function of.');
  const other = longestRun(model.table, plan, leak);
  const runs: [TableRun, TableRun] = [nearestRun(model.table, other, leak), other];
  const spelling = { time: (step: number) => step, action: String, observation: String };
  return {
    time: lowActions.length,
    lowView: { actions: lowActions, observations: [model.states[0].low, ...lowSeen] },
    ...(plan.kind === 'sequence' && { highActions: plan.actions }),
    ...(withStrategy && { strategy: rulesOf(plan, lowActions.length, spelling) }),
    trace: traceOf(model, lowActions, runs, plan.kind !== 'sequence'),
  };
}

export function describeTableSplit(
  model: TableModel,
  { path, lowAction, highActions }: Split,
): Omit<SplitWitness, 'kind' | 'shortest'> {
  const states = [0, ...(path.states ?? [])];
  const state = states[states.length - 1];
  const edgesOf = edgeFinder(model.table);
  const [first, second] = highActions.map((action) => ({
    run: { states, high: [...path.high, action] },
    successors: edgesOf(state, action, lowAction).map((edge) => model.states[model.table.target[edge]].name),
  }));
  return {
    time: path.low.length,
    state: model.states[state].name,
    lowAction,
    highActions,
    successors: [first.successors, second.successors],
    trace: traceOf(model, [...path.low, lowAction], [first.run, second.run], false),
  };
}
