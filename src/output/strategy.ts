import type { ExpressionStrategy, RuleStrategy, Valuation, Witness } from '../evidence/report.js';
import type { Model } from '../model/model.js';
import { spellValuation, unitOf } from './phrases.js';

export interface StrategyTable {
  headings: string[];
  rows: string[][];
  notes: string[];
}

/** H's strategy in at most `most` rows; undefined if H just plays a sequence, which run B shows. */
export function strategyTable(model: Model, witness: Witness, most: number): StrategyTable | undefined {
  if (witness.kind !== 'leak' || witness.highActions || !witness.strategy) return undefined;
  const { strategy, trace } = witness;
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
  const perTime = new Map<number, number>();
  rules.forEach(({ time, next }, from) => {
    perTime.set(time, (perTime.get(time) ?? 0) + 1);
    for (const { sees, rule } of next) {
      const seen = ways[rule].get(from) ?? [];
      ways[rule].set(from, seen);
      if (sees !== undefined) seen.push(spell(sees));
    }
  });
  // A rule has to be named only where H must remember that it took it.
  const isNamed = (rule: number): boolean =>
    perTime.get(rules[rule].time) !== 1 && (perTime.get(rules[rule].time + 1) ?? 1) > 1;
  const names = new Map([...rules.keys()].filter(isNamed).map((rule, i) => [rule, `#${i + 1}`]));
  const rows = rules.map(({ time, action }, rule) => {
    const conditions = [...ways[rule]].map(([from, seen]) => {
      const parts = [
        names.has(from) ? `took ${names.get(from)}` : '',
        seen.length > 0 ? `sees ${seen.join(' or ')}` : '',
      ];
      return parts.filter(Boolean).join(' and ');
    });
    return [
      timeLabel(time),
      perTime.get(time) === 1 ? '' : conditions.join('; or '),
      spell(action),
      names.get(rule) ?? '',
    ];
  });
  const headings = [
    unitOf(model),
    'if H',
    model.kind === 'table' ? 'it plays' : 'it sets',
    ...(names.size > 0 ? ['rule'] : []),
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
