import type { Report, TraceSignal } from '../report.js';
import type { Model } from '../../model/model.js';
import { indexOfBit, type Value } from '../../model/circuit/signal.js';
import type { Port } from '../../model/circuit/system.js';
import { escapeCharacter } from './escape.js';
import { byName, findingsOf } from './findings.js';

/** How one signal is declared, and how its values are written up to the identifier code. */
interface Encoding {
  type: 'wire' | 'integer';
  size: number;
  /** Such as ` [7:0]`. */
  range: string;
  write(value: Value | null): string;
}

/**
 * The first witness of a report as a value change dump, with one time unit for each cycle or step; undefined if there
 * is none. The scopes `run_a` and `run_b` hold the two runs, and `runs_differ` is 1 where L can see that they do.
 */
export function formatVcd(model: Model, report: Report): string | undefined {
  const [finding] = findingsOf(report);
  if (!finding) return undefined;
  const all = finding.witness.trace.signals;
  const signals = byName(all);
  const ports = portsOf(model);
  const names = identifiers(signals.map(({ name }) => name.replace(/\[-?\d+:-?\d+\]$/, '')));
  const times = Array.from({ length: Math.max(0, finding.witness.time) + 1 }, (_, time) => time);
  const seen = all.filter(({ role }) => role === 'low-observes');
  const differ = times.map((time) =>
    seen.some(({ values, otherValues = values }) => otherValues[time] !== null && values[time] !== otherValues[time]),
  );

  const variables: { code: string; encoding: Encoding; values: (Value | null)[] }[] = [];
  const declare = (name: string, encoding: Encoding, values: (Value | null)[]): string => {
    const code = codeOf(variables.length);
    variables.push({ code, encoding, values });
    return `$var ${encoding.type} ${encoding.size} ${code} ${name}${encoding.range} $end`;
  };
  const encodings = signals.map((signal) => encodingOf(signal, ports.get(signal.name)));
  const scope = (name: string, valuesOf: (signal: TraceSignal) => (Value | null)[]): string[] => [
    `$scope module ${name} $end`,
    ...signals.map((signal, i) => declare(names[i], encodings[i], valuesOf(signal))),
    '$upscope $end',
  ];
  const lines = [
    '$version nondeduce $end',
    '$timescale 1ns $end',
    '$scope module leak $end',
    declare('runs_differ', vector('wire', 1, ''), differ),
    ...scope('run_a', ({ values }) => values),
    ...scope('run_b', ({ values, otherValues }) => otherValues ?? values),
    '$upscope $end',
    '$enddefinitions $end',
  ];
  for (const time of times) {
    const changes = variables
      .filter(({ values }) => time === 0 || values[time] !== values[time - 1])
      .map(({ code, encoding, values }) => encoding.write(values[time]) + code);
    if (time === 0) lines.push('#0', '$dumpvars', changes.join('\n'), '$end');
    else if (changes.length > 0) lines.push(`#${time}`, changes.join('\n'));
  }
  return `${lines.join('\n')}\n#${times.length}\n`;
}

function portsOf(model: Model): Map<string, Port> {
  if (model.kind === 'table') return new Map();
  const ports: Port[] = [model.signals, ...Object.values(model.ports)].flat();
  return new Map(ports.map((port) => [port.name, port]));
}

function encodingOf({ width, values, otherValues = [] }: TraceSignal, port: Port | undefined): Encoding {
  if (width !== undefined) {
    const [high, low] = port ? [indexOfBit(port, width - 1), indexOfBit(port, 0)] : [width - 1, 0];
    // An AIGER bus may have gaps, which a range cannot express.
    const range = Math.abs(high - low) === width - 1 ? ` [${high}:${low}]` : ` [${width - 1}:0]`;
    return vector('wire', width, width > 1 ? range : '');
  }
  const known = [...values, ...otherValues].filter((value) => value !== null);
  if (known.every((value) => /^(0|-?[1-9]\d{0,15})$/.test(String(value)))) {
    return vector('integer', known.every((value) => Math.abs(Number(value)) < 2 ** 31) ? 32 : 64, '');
  }
  // The standard has no strings. Verilog packs them into vectors, which viewers can show as ASCII.
  const bytesOf = (value: Value): Buffer => Buffer.from(String(value));
  const size = 8 * known.reduce<number>((longest, value) => Math.max(longest, bytesOf(value).length), 1);
  const { write, ...declaration } = vector('wire', size, ` [${size - 1}:0]`);
  return { ...declaration, write: (value) => write(value === null ? null : `0x0${bytesOf(value).toString('hex')}`) };
}

function vector(type: Encoding['type'], size: number, range: string): Encoding {
  const write = (value: Value | null): string => {
    const digits = value === null ? 'x' : BigInt.asUintN(size, BigInt(value)).toString(2);
    return size === 1 ? digits : `b${digits} `;
  };
  return { type, size, range, write };
}

/**
 * The format has no quoting. Spaces and `$` would end a name or a section, viewers read backslashes, and GTKWave takes
 * a colon, or a bracket that holds no index, for part of a range.
 */
function word(text: string): string {
  const safe = text
    .replace(/ /g, '_')
    .replace(/(?<=.)\[\d+\]|[^!-~]|[\\$:[\]]/gu, (part) =>
      /^\[\d/.test(part) ? part : escapeCharacter(part).replace('\\', '%'),
    );
  return safe || '_';
}

/** A different word for each name. */
function identifiers(names: string[]): string[] {
  const taken = new Set<string>();
  return names.map(word).map((name) => {
    let unique = name;
    for (let copy = 2; taken.has(unique); copy++) unique = `${name}_${copy}`;
    taken.add(unique);
    return unique;
  });
}

/** Letters only: readers disagree on codes that look like keywords or times. */
function codeOf(number: number): string {
  return [...number.toString(26)].map((digit) => String.fromCharCode(65 + parseInt(digit, 26))).join('');
}
