import { InputError } from '../../base/errors.js';
import type { Circuit } from '../../model/circuit/circuit.js';
import type { TableModel } from '../../model/table/table.js';
import { readMachine } from './json/index.js';
import { asBuffer, decodeText, quote } from './text.js';
import { ENDINGS, type Format, FORMATS, type ModelFile, type ReadOptions } from './options.js';

const NAMES: [RegExp, Format][] = [
  [/\.json$/i, 'json'],
  [/\.(aag|aig|aiger)$/i, 'aiger'],
  [/\.(smv|nusmv)$/i, 'smv'],
  [/\.(v|sv|vh|svh)$/i, 'verilog'],
];

const CONTENTS: [RegExp, Format][] = [
  [/^\s*\{/, 'json'],
  [/^\s*aag\s+\d/, 'aiger'],
  [/\bendmodule\b/, 'verilog'],
  [/\bMODULE\s/, 'smv'],
];

/** The format that a file's name shows, if it shows one. */
export function formatOfName(file: string): Format | undefined {
  if (Object.values(ENDINGS).some((ending) => ending.test(file))) return 'verilog';
  return NAMES.find(([ending]) => ending.test(file))?.[1];
}

export function formatOf({ file, bytes }: ModelFile): Format {
  const named = formatOfName(file ?? '');
  if (named) return named;
  const start = asBuffer(bytes).toString('latin1', 0, 4);
  if (start === 'aig ') return 'aiger';
  if (start.startsWith('\x1f\x8b'))
    throw new InputError('syntax', 'The file is compressed. Unpack it first.', { file });
  const text = decodeText(bytes, file);
  const found = CONTENTS.find(([content]) => content.test(text));
  if (found) return found[1];
  if (text.trim() === '') throw new InputError('syntax', 'The file is empty.', { file });
  throw new InputError('usage', `Cannot tell the file's format. Give --format: ${FORMATS.join(', ')}.`, { file });
}

/** Reads one model: a file in any format, or several Verilog files. */
export async function readDesign(sources: ModelFile[], options: ReadOptions = {}): Promise<TableModel | Circuit> {
  if (sources.length === 0) throw new InputError('usage', 'No model was given.');
  if (options.format !== undefined && !FORMATS.includes(options.format)) {
    throw new InputError('usage', `Unknown format ${quote(String(options.format))}. Use ${FORMATS.join(', ')}.`);
  }
  const formats = sources.map((source) => options.format ?? formatOf(source));
  if (sources.length > 1 && formats.some((format) => format !== 'verilog')) {
    throw new InputError('usage', 'Only Verilog files can be joined into one model.');
  }
  const [{ file, bytes }] = sources;
  switch (formats[0]) {
    case 'json':
      return readMachine(decodeText(bytes, file), file);
    case 'aiger':
      return (await import('./aiger/index.js')).readAiger(bytes, file, options);
    case 'smv':
      return (await import('./smv/index.js')).readSmv(decodeText(bytes, file), file);
    case 'verilog':
      return (await import('./verilog/index.js')).readVerilog(sources, options);
  }
}
