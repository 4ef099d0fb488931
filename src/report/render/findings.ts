import type { Report, TraceSignal, Witness } from '../report.js';
import type { Model, Property } from '../../model/model.js';
import type { Value } from '../../model/circuit/signal.js';

/** A witness, with the properties that it violates. */
export interface Violation {
  witness: Witness;
  properties: Property[];
}

/** A leak violates each later property too, so a later leak that is no shorter adds nothing. */
export function findingsOf({ results }: Report): Violation[] {
  const findings: Violation[] = [];
  for (const { property, witness } of results) {
    if (!witness) continue;
    const covering = findings.find(({ witness: { kind, time } }) => kind === witness.kind && time === witness.time);
    if (covering) covering.properties.push(property);
    else findings.push({ witness, properties: [property] });
  }
  return findings;
}

/** Whether H's and L's actions alone decide a run. */
export function isDeterministic(model: Model, witness: Witness): boolean {
  if (model.kind === 'circuit') return witness.kind === 'leak' && witness.chain !== undefined;
  return model.table.first.every((edge, cell) => edge === cell);
}

/** A signal's values in the two runs, at a time when they differ. */
export interface Difference {
  signal: TraceSignal;
  time: number;
  values: [Value, Value];
}

export function differencesOf(signal: TraceSignal): Difference[] {
  const { role, values, otherValues = values } = signal;
  return (role === 'high-initial' ? values.slice(0, 1) : values).flatMap((value, time) => {
    const other = otherValues[time];
    return value === null || other === null || value === other ? [] : [{ signal, time, values: [value, other] }];
  });
}

/** One signal for each name, with all that its roles tell: an input that H and L share has a gap in each role. */
export function byName(signals: readonly TraceSignal[]): TraceSignal[] {
  const merged = new Map<string, TraceSignal>();
  for (const signal of signals) {
    const earlier = merged.get(signal.name) ?? signal;
    const [values, otherValues] = [0, 1].map((run) => {
      const [own, other] = [signal, earlier].map((each) => (run && each.otherValues) || each.values);
      return own.map((value, time) => value ?? other[time]);
    });
    merged.set(signal.name, { ...signal, values, otherValues });
  }
  return [...merged.values()];
}
