import { lookUp } from '../../base/lists.js';
import type { ExpressionStrategy, RuleStrategy, Strategy, Valuation, Witness } from '../report.js';
import type { Model } from '../../model/model.js';
import { spellValuation, unitOf } from './phrases.js';

export interface StrategyTable {
  /** Set where a witness may have two. */
  name?: string;
  headings: string[];
  rows: string[][];
  notes: string[];
}

/** H's strategies, each in at most `most` rows. A sequence needs none, as its run shows it. */
export function strategyTables(model: Model, witness: Witness, most: number): StrategyTable[] {
  if (witness.kind === 'bias') {
    return witness.plans.flatMap(({ strategy }, run) =>
      strategy ? [{ name: `Strategy ${'AB'[run]}`, ...strategyTable(model, strategy, witness, most) }] : [],
    );
  }
  if (witness.kind === 'split' || witness.highActions || !witness.strategy) return [];
  return [strategyTable(model, witness.strategy, witness, most)];
}

function strategyTable(model: Model, strategy: Strategy, { trace }: Witness, most: number): StrategyTable {
  const relevant = new Set(trace.signals.map(({ name }) => name));
  const table = strategy.kind === 'rules' ? ruleTable(model, strategy, relevant) : expressionTable(strategy);
  const omitted = table.rows.length - most;
  if (omitted <= 0) return table;
  return {
    ...table,
    rows: table.rows.slice(0, most),
    notes: [...table.notes, `${omitted} more rows are in the JSON.`],
  };
}

const timeLabel = (time: number): string => (time < 0 ? 'start' : String(time));

function ruleTable(model: Model, { rules }: RuleStrategy, relevant: Set<string>): StrategyTable {
  const spell = (valuation: Valuation): string =>
    spellValuation(
      typeof valuation === 'string'
        ? valuation
        : Object.fromEntries(Object.entries(valuation).filter(([name]) => relevant.has(name))),
    );
  /** For each rule, the ways to reach it: by earlier rule, the observations that lead here. */
  const ways = rules.map(() => new Map<number, string[]>());
  const byTime = new Map<number, number[]>();
  rules.forEach(({ time, next }, from) => {
    lookUp(byTime, time, () => []).push(from);
    const groups = new Map<number, string[]>();
    for (const { sees, rule } of next)
      lookUp(groups, rule, () => []).push(...(sees === undefined ? [] : [spell(sees)]));
    // What is not listed is free for H, so the longest list need not be spelt out.
    const longest = [...groups.values()].reduce((a, b) => (b.length > a.length ? b : a), []);
    for (const [rule, seen] of groups)
      ways[rule].set(from, seen === longest && seen.length > 2 ? ['anything else'] : seen);
  });
  // A case is something that H has to remember. It lasts until what H sees next matters, or it meets another.
  const cases = new Map<number, string>();
  let caseCount = 0;
  const rows = [...byTime].flatMap(([time, numbers]) => {
    const remembers = numbers.length > 1 && (byTime.get(time + 1)?.length ?? 1) > 1;
    const lines = numbers.map((rule) => {
      const conditions = [...ways[rule]].map(([from, seen]) =>
        [cases.get(from), seen.length > 0 && `H sees ${seen.join(' or ')}`].filter(Boolean).join(' and '),
      );
      const [[from, seen] = [-1, []], ...others] = ways[rule];
      const kept = seen.length === 0 && others.length === 0 ? cases.get(from) : undefined;
      const opened = remembers && !kept ? `case ${++caseCount}` : '';
      if (remembers) cases.set(rule, kept ?? opened);
      return [timeLabel(time), conditions.join('; or '), spell(rules[rule].action), opened];
    });
    const [[label, , action]] = lines;
    if (time < 0 && model.kind === 'circuit' && model.ports.highInitial.length === 0) return [];
    return lines.every((line) => line[2] === action && !line[3]) ? [[label, '', action, '']] : lines;
  });
  const headings = [
    unitOf(model),
    'if',
    model.kind === 'table' ? 'H plays' : 'H sets',
    ...(caseCount > 0 ? ['and is in'] : []),
  ];
  return { headings, rows: mergeRepeats(rows.map((row) => row.slice(0, headings.length))), notes: [] };
}

function expressionTable({ steps, where = {} }: ExpressionStrategy): StrategyTable {
  const rows = steps.flatMap(({ time, action }) =>
    Object.entries(action).map(([name, expression]) => [timeLabel(time), `${name} = ${expression}`]),
  );
  const definitions = Object.entries(where).map(([name, expression]) => ['where', `${name} = ${expression}`]);
  const example = /[^\s~(]+@(\d+)/.exec(rows.map(([, text]) => text.slice(text.indexOf(' = '))).join(' '));
  const notes = example ? [`${example[0]} is the value that H saw for cycle ${example[1]}.`] : [];
  return { headings: ['cycle', 'H sets'], rows: [...mergeRepeats(rows), ...definitions], notes };
}

/** Joins rows that say the same for one time after another. */
function mergeRepeats(rows: string[][]): string[][] {
  const merged: { from: string; to: string; rest: string[] }[] = [];
  const latest = new Map<string, (typeof merged)[number]>();
  for (const [time, ...rest] of rows) {
    const key = JSON.stringify(rest);
    const earlier = latest.get(key);
    if (earlier && Number(earlier.to) + 1 === Number(time)) earlier.to = time;
    else latest.set(key, merged[merged.push({ from: time, to: time, rest }) - 1]);
  }
  return merged.map(({ from, to, rest }) => [from === to ? from : `${from}-${to}`, ...rest]);
}
