import type { Report } from '../report.js';
import type { Model } from '../../model/model.js';
import { escapeTerminal } from './escape.js';
import { graphOf, type StateGraph } from './graph.js';
import { RUN_COLOURS } from './style.js';

const CLASS_FILLS = ['#dcebfa', '#e0f3e3', '#fdeccd', '#ece2f7', '#fbe0e4', '#d8f2f1', '#f1f0d0', '#e6e8ec'];

/** The state graph for Graphviz, with the first witness or the unwinding marked; undefined for a large machine. */
export function formatDot(model: Model, report: Report): string | undefined {
  const graph = graphOf(model, report);
  return graph && dotOf(graph);
}

/** Graphviz reads backslash sequences and character entities even in a quoted label. */
export function labelOf(lines: string[]): string {
  const escaped = lines.map((line) => escapeTerminal(line).replace(/["\\]/g, '\\$&').replace(/&/g, '&amp;'));
  return `label="${escaped.join('\\n')}"`;
}

/** With `terse`, only the edges of the witness are labelled. */
export function dotOf({ states, edges, runs, classes }: StateGraph, terse = false): string {
  const visits = runs.map(({ path, then }) => new Set([...path, ...then]));
  const takes = runs.map(
    ({ path, then }) =>
      new Set([...path.slice(1).map((to, i) => `${path[i]} ${to}`), ...then.map((to) => `${path.at(-1)} ${to}`)]),
  );
  const coloursOf = <T>(sets: Set<T>[], member: T): string[] => RUN_COLOURS.filter((_, run) => sets[run]?.has(member));
  const nodeLines = states.map((lines, state) => {
    const colours = coloursOf(visits, state);
    const outline = colours.length > 0 ? `, penwidth=2, color="${colours.length > 1 ? '#1c2330' : colours[0]}"` : '';
    return `  s${state} [${labelOf(lines)}${outline}];`;
  });
  const edgeLines = edges.map(({ from, to, label }) => {
    const colours = coloursOf(takes, `${from} ${to}`);
    const stroke = colours.length > 0 ? `, penwidth=2, color="${colours.join(':')}"` : '';
    return `  s${from} -> s${to} [${labelOf(terse && !stroke ? [] : label)}${stroke}];`;
  });
  const classLines = classes.map(
    (members, i) =>
      `  subgraph cluster_${i} { ${labelOf([`class ${i + 1}`])}; style="filled,rounded"; ` +
      `color="${CLASS_FILLS[i % CLASS_FILLS.length]}"; ${members.map((state) => `s${state};`).join(' ')} }`,
  );
  return [
    'digraph machine {',
    '  graph [rankdir=LR, fontname="Helvetica", fontsize=10, fontcolor="#5b6575"];',
    '  node [shape=box, style="filled,rounded", fillcolor=white, color="#8a94a3", fontname="Helvetica", fontsize=10];',
    '  edge [color="#8a94a3", arrowsize=0.7, fontname="Helvetica", fontsize=9];',
    '  start [shape=point, width=0.08, fillcolor="#8a94a3"];',
    '  start -> s0;',
    ...nodeLines,
    ...edgeLines,
    ...classLines,
    '}\n',
  ].join('\n');
}
