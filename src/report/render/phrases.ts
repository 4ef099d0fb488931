import type { TraceSignal, Valuation } from '../report.js';
import type { Model } from '../../model/model.js';
import type { Value } from '../../model/circuit/signal.js';

/** A value is cut short past the length of a 128-bit word. */
const LONGEST_VALUE = 34;

/** What a model calls its unit of time. */
export const unitOf = (model: Model): string => (model.kind === 'table' ? 'step' : 'cycle');

export function when(model: Model, time: number): string {
  if (model.kind === 'table') return `at step ${time}`;
  return time < 0 ? 'at the start' : `in cycle ${time}`;
}

/** Whether a word reads better in hexadecimal: wide data does, and a counter does not. */
export function isData({ width = 0, values, otherValues = [] }: TraceSignal): boolean {
  const runs = [values, otherValues].map((list) => list.filter((value) => typeof value === 'number'));
  const counts = (list: number[]): boolean =>
    list.some((value, i) => value > 9 && Math.abs(value - list[i - 1]) === 1 && Math.abs(value - list[i - 2]) === 2);
  return (
    width > 8 && runs.flat().some((value) => value > 9) && !runs.flat().some((value) => value < 0) && !runs.some(counts)
  );
}

/** The constant that a value of a Verilog enumeration has, or else the value. */
export const named = ({ labels, width = 0 }: TraceSignal, value: Value): Value =>
  labels?.[String(BigInt.asUintN(width, BigInt(value)))] ?? value;

/** A value in full. A label is quoted if it could be taken for punctuation or for several values. */
export function spellFully(value: Value, hexadecimal = false): string {
  if (typeof value === 'boolean') return value ? 'TRUE' : 'FALSE';
  if (typeof value === 'number') return hexadecimal ? `0x${value.toString(16)}` : String(value);
  return /^-?[\p{L}\p{N}_][\p{L}\p{N}_.:#$/+-]*$/u.test(value) ? value : JSON.stringify(value);
}

export function shorten(text: string, longest = LONGEST_VALUE): string {
  const characters = [...text];
  if (characters.length <= longest) return text;
  const kept = (longest - 2) >> 1;
  return `${characters.slice(0, kept).join('')}..${characters.slice(-kept).join('')}`;
}

/** A long hexadecimal value with its runs of one digit counted, as in `0x80{31}`. */
export function abridge(text: string): string {
  return shorten(
    /^0x[\da-f]+$/.test(text) ? text.replace(/(.)\1{11,}/g, (run, digit) => `${digit}{${run.length}}`) : text,
  );
}

export const spell = (value: Value, hexadecimal = false): string => shorten(spellFully(value, hexadecimal));

export function spellValuation(valuation: Valuation): string {
  if (typeof valuation === 'string') return spell(valuation);
  const entries = Object.entries(valuation).map(([name, value]) => `${name} = ${spell(value)}`);
  return entries.length > 0 ? entries.join(', ') : 'nothing';
}

export const capitalised = (text: string): string => text[0].toUpperCase() + text.slice(1);
