import { range } from '../../base/lists.js';
import { listed } from '../../base/words.js';
import type { TraceRole, TraceSignal, Witness } from '../report.js';
import type { Model } from '../../model/model.js';
import type { Value } from '../../model/circuit/signal.js';
import { differencesOf, isDeterministic } from './findings.js';
import { abridge, capitalised, isData, named, spell, spellFully, unitOf } from './phrases.js';

/** The part of a trace that is worth showing, laid out for a table or a timing diagram. */
export interface Timeline {
  unit: string;
  /** A column is one time, or a folded stretch from `from` to `to`, both included. */
  columns: { from: number; to: number }[];
  rows: Row[];
  /** Sentences on what was left out. */
  notes: string[];
}

export interface Row {
  /** Such as "L sees". */
  group: string;
  signal: TraceSignal;
  /** For run A, and for run B if it differs: a cell for each column, null where folded or unknown. */
  runs: (Cell | null)[][];
}

export interface Cell {
  text: string;
  /** False if it was the same in the column before. */
  changed: boolean;
  /** Whether the other run has another value. */
  differs: boolean;
}

/** How much to show. */
export interface Room {
  columns: number;
  /** The registers to show, unless the chain has more. Each other role gets twice as many signals. */
  extras: number;
  /** Folds all that comes before the runs first differ. */
  fromDifference?: boolean;
}

const GROUPS: Record<TraceRole, string> = {
  'high-initial': 'H picks',
  'high-input': 'H sets',
  'low-initial': 'L picks',
  'low-input': 'L sets',
  reset: 'reset',
  released: 'released',
  random: 'random',
  state: 'state',
  'high-observes': 'H sees',
  'low-observes': 'L sees',
};

const groupOf = ({ role, kind }: TraceSignal): string =>
  kind ? { condition: 'when', driven: 'driven' }[kind] : GROUPS[role];

/** Folding fewer times than this saves too little. */
const SHORTEST_FOLD = 4;

export function timelineOf(model: Model, witness: Witness, room: Room): Timeline {
  const { shown, notes } = chooseSignals(model, witness, room);
  const columns = chooseColumns(witness, shown, room);
  const unit = unitOf(model);
  const rows = shown.map((signal) => ({
    group: model.kind === 'table' ? groupOf(signal).replace('sets', 'plays') : groupOf(signal),
    signal,
    runs: cellsOf(signal, columns),
  }));
  const folds = columns.filter(({ from, to }) => to > from);
  const foldNotes = folds.map(({ from, to }) => foldNote(shown, unit, from, to));
  const texts = rows.flatMap(({ runs }) => runs.flat().map((cell) => cell?.text ?? ''));
  const [run, digit, count] =
    texts
      .map((text) => /^0x.*?((.)\{(\d+)\})/.exec(abridge(text)))
      .find(Boolean)
      ?.slice(1) ?? [];
  const digitNotes = run ? [`${run} stands for the digit ${digit}, ${count} times.`] : [];
  return { unit, columns, rows, notes: [...digitNotes, ...gapNotes(model, shown), ...foldNotes, ...notes] };
}

function gapNotes(model: Model, shown: TraceSignal[]): string[] {
  if (model.kind === 'table' || !shown.some(({ values }) => values.includes(null))) return [];
  const { conditions, resets } = model.surroundings;
  return [
    ...(resets.length > 0 ? ['L sees nothing during the reset.'] : []),
    ...(conditions.length > 0 ? ['A signal with a condition is left blank in the cycles in which that is false.'] : []),
  ];
}

function foldNote(shown: TraceSignal[], unit: string, from: number, to: number): string {
  const times = range(to - from + 1).map((i) => from + i);
  const moving = shown.filter((signal) => times.some((time) => changesAt(signal, time)));
  const names = [...new Set(moving.map(({ name }) => name))];
  const stretch = `${unit}s ${from} to ${to}`;
  if (names.length === 0) return `In ${stretch}, nothing shown changes.`;
  const counting = moving.every((signal) => times.every((time) => isSteady(signal, time)));
  if (counting)
    return `In ${stretch}, only ${names.length > 1 ? 'counters run' : 'a counter runs'} (${listed(names)}).`;
  if (names.length > 2) return `${capitalised(stretch)} are left out.`;
  return `In ${stretch}, only ${listed(names)} ${names.length > 1 ? 'change' : 'changes'}.`;
}

const runsOf = ({ values, otherValues }: TraceSignal): (Value | null)[][] =>
  otherValues ? [values, otherValues] : [values];

const isRegister = ({ role, kind }: TraceSignal): boolean => role === 'state' && kind === undefined;

const differs = (signal: TraceSignal): boolean => differencesOf(signal).length > 0;

const changesAt = (signal: TraceSignal, time: number): boolean =>
  time > 0 && runsOf(signal).some((values) => values[time] !== values[time - 1]);

const firstValue = ({ values }: TraceSignal): Value | null => values.find((value) => value !== null) ?? null;

const isConstant = (signal: TraceSignal): boolean =>
  runsOf(signal).every((values) => values.every((value) => value === null || value === firstValue(signal)));

function chooseSignals(model: Model, witness: Witness, { extras }: Room): { shown: TraceSignal[]; notes: string[] } {
  const signals = witness.trace.signals.filter((signal) =>
    runsOf(signal)
      .flat()
      .some((value) => value !== null),
  );
  if (model.kind === 'table') {
    const shown = signals.filter(({ role }) => role !== 'low-input' || model.table.lowActions.length > 1);
    return { shown, notes: [] };
  }
  const chain = new Set(witness.kind === 'leak' ? witness.chain?.map(({ signal }) => signal) : []);
  const seenByLow = new Set(signals.filter(({ role }) => role === 'low-observes').map(({ name }) => name));
  const candidates = signals.filter(({ role, name }) => role !== 'high-observes' || !seenByLow.has(name));
  // Where chance plays a part, H's whole behaviour and L's whole view make the leak, not just their differences.
  const whole: TraceRole[] = isDeterministic(model, witness) ? [] : ['high-initial', 'high-input', 'low-observes'];
  const essential = (signal: TraceSignal): boolean =>
    chain.has(signal.name) ||
    signal.role === 'released' ||
    (signal.kind !== undefined && !isConstant(signal)) ||
    (differs(signal) && /^(high-in|low-observes)/.test(signal.role));
  const kept = new Set(candidates.filter(essential));
  const left = new Map<TraceRole, number>([['state', extras - [...kept].filter(isRegister).length]]);
  const optional = candidates.filter(
    (signal) => !kept.has(signal) && (!isConstant(signal) || whole.includes(signal.role)),
  );
  for (const signal of [...optional.filter(differs), ...optional.filter((signal) => !differs(signal))]) {
    const count = left.get(signal.role) ?? 2 * extras;
    if (count > 0) kept.add(signal);
    left.set(signal.role, count - 1);
  }
  const omitted = candidates.filter((signal) => !kept.has(signal));
  // Registers come in the order in which the difference reaches them.
  const order = [...chain].reverse();
  const shown = candidates.filter((signal) => kept.has(signal));
  const registers = shown
    .filter(isRegister)
    .reverse()
    .sort((a, b) => order.indexOf(a.name) - order.indexOf(b.name));
  return {
    shown: shown.map((signal) => (isRegister(signal) ? (registers.pop() ?? signal) : signal)),
    notes: omissionNotes(omitted),
  };
}

function omissionNotes(omitted: TraceSignal[]): string[] {
  const constants = omitted.filter((signal) => !isRegister(signal) && isConstant(signal));
  const settings = constants.flatMap((signal) => {
    const value = firstValue(signal);
    return value === null
      ? []
      : [{ text: `${signal.name} = ${spell(named(signal, value), isData(signal))}`, zero: !Number(value) }];
  });
  const moving = [...new Set(omitted.filter((signal) => !isConstant(signal)).map(({ name }) => name))];
  const texts = [...new Set(settings.sort((a, b) => Number(a.zero) - Number(b.zero)).map(({ text }) => text))];
  return [
    ...(texts.length > 0 ? [`Throughout, ${listed(texts, 'and', 6)}.`] : []),
    ...(moving.length > 0 ? [`Not shown: ${listed(moving, 'and', 4)}.`] : []),
  ];
}

/** Whether a signal, on reaching `time`, stands still or counts on at the pace that it had. */
function isSteady(signal: TraceSignal, time: number): boolean {
  return runsOf(signal).every((values) => {
    const [before, last, value] = [values[time - 2], values[time - 1], values[time]];
    if (value === last) return true;
    if (typeof before !== 'number' || typeof last !== 'number' || typeof value !== 'number') return false;
    return signal.width !== 1 && (value - 2 * last + before) % 2 ** (signal.width ?? 53) === 0;
  });
}

/** Keeps the times at which something happens, by ever stricter tests until they fit. */
function chooseColumns(witness: Witness, shown: TraceSignal[], room: Room): Timeline['columns'] {
  const length = Math.max(0, witness.time) + 1;
  const links = witness.kind === 'leak' ? (witness.chain ?? []).map(({ time }) => time) : [];
  const firsts = shown.flatMap((signal) => (signal.role === 'state' ? [] : (differencesOf(signal)[0]?.time ?? [])));
  const start = room.fromDifference && firsts.length > 0 ? Math.min(...firsts) : 0;
  const ends = [start, length - 2, length - 1];
  const events = (signals: TraceSignal[]): number[] =>
    range(length).filter((time) => time > 0 && signals.some((signal) => !isSteady(signal, time)));
  const ports = shown.filter((signal) => !isRegister(signal));
  const margins = range(room.columns >> 2).flatMap((i) => [start + i, length - 1 - i]);
  const choices = [
    () => [...links, ...firsts, ...events(shown)],
    () => [...links, ...firsts, ...events(ports), ...margins],
    () => [...links, ...firsts, ...margins],
    () => [...links.slice(0, 2), ...firsts.slice(0, 2), ...margins],
  ];
  let columns: Timeline['columns'] = [];
  for (const times of choices) {
    columns = foldAround(new Set([...ends, ...times()].filter((time) => time >= start)), length);
    if (columns.length <= room.columns) break;
  }
  return columns;
}

function foldAround(kept: Set<number>, length: number): Timeline['columns'] {
  const columns: Timeline['columns'] = [];
  for (let from = 0; from < length;) {
    let end = from;
    while (end < length && !kept.has(end)) end++;
    const to = end - from >= SHORTEST_FOLD ? end - 1 : from;
    columns.push({ from, to });
    from = to + 1;
  }
  return columns;
}

function cellsOf(signal: TraceSignal, columns: Timeline['columns']): Row['runs'] {
  const runs = runsOf(signal);
  const hexadecimal = isData(signal);
  return runs.map((values, run) =>
    columns.map(({ from, to }, i) => {
      const [value, other] = [values[from], runs[1 - run]?.[from] ?? null];
      if (to > from || value === null) return null;
      const changed = columns[i - 1]?.from !== from - 1 || value !== values[from - 1];
      return {
        text: spellFully(named(signal, value), hexadecimal),
        changed,
        differs: other !== null && other !== value,
      };
    }),
  );
}
