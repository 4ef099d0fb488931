import { fileURLToPath } from 'node:url';
import { InputError } from '../base/errors.js';
import type { ModelFile } from '../frontend/formats/options.js';
import { formatOf } from '../frontend/formats/read.js';
import type { MachineDescription } from '../model/table/table.js';
import { applyPolicy, compile, resolvePolicy } from './design.js';
import { readSource } from './files.js';
import { toMachine, type Machine } from './machine.js';
import type { LoadOptions, ParseOptions } from './options.js';
import { isPlainObject, listOf, LOAD_RULES, OBJECT, TEXT, validate, type Rules } from './validate.js';

const PARSE_RULES: Rules<ParseOptions> = { ...LOAD_RULES, policy: OBJECT, file: TEXT };

async function fromSources(sources: ModelFile[], files: string[], options: LoadOptions): Promise<Machine> {
  const policy = await resolvePolicy(files, options.format ?? formatOf(sources[0]), options);
  try {
    options.signal?.throwIfAborted();
    return toMachine(await compile(sources, options, policy));
  } catch (error) {
    options.signal?.throwIfAborted();
    throw error;
  }
}

/**
 * Reads a JSON machine, an AIGER or SMV file, or the files of one Verilog design. A circuit that has no policy still
 * loads, so that its signals can be listed, but cannot be checked.
 *
 * @throws {InputError} if a file, the policy or an option is bad.
 */
export async function load(
  path: string | URL | readonly (string | URL)[],
  options: LoadOptions = {},
): Promise<Machine> {
  validate(options, LOAD_RULES);
  const files = [path]
    .flat()
    .map((item) => (item instanceof URL && item.protocol === 'file:' ? fileURLToPath(item) : item));
  if (!listOf(TEXT).accepts(files)) throw new InputError('usage', 'load takes a path, or a list of Verilog paths.');
  const sources: ModelFile[] = [];
  for (const file of files as string[]) sources.push(await readSource(file));
  return fromSources(sources, files as string[], options);
}

/**
 * Reads a model from its bytes or text, or a JSON machine from a plain object.
 *
 * @throws {InputError} if the model, the policy or an option is bad.
 */
export async function parse(
  source: Uint8Array | ArrayBuffer | string | MachineDescription,
  options: ParseOptions = {},
): Promise<Machine> {
  validate(options, PARSE_RULES);
  const { file, format = 'json', policy } = options;
  if (isPlainObject(source)) {
    if (format !== 'json')
      throw new InputError('usage', `An object is a JSON machine. Give ${format} as bytes or text.`);
    const { machineFromObject } = await import('../frontend/formats/json/index.js');
    return toMachine(await applyPolicy(machineFromObject(source), policy, format, file ?? 'model'));
  }
  // The bytes are copied, so that the caller may reuse them before the promise settles.
  let bytes: Uint8Array;
  if (typeof source === 'string' || source instanceof Uint8Array) bytes = Buffer.from(source);
  else if (source instanceof ArrayBuffer) bytes = new Uint8Array(source.slice(0));
  else throw new InputError('usage', 'parse takes bytes, text or a plain object.');
  return fromSources([{ file, bytes }], [], options);
}
