import { fileURLToPath } from 'node:url';
import * as v from 'valibot';
import { InputError } from '../base/errors.js';
import { applyPolicy, type Design, rebind } from '../frontend/design.js';
import { isPlainObject, plainObject, text } from '../frontend/formats/json/schema.js';
import type { ModelFile } from '../frontend/formats/options.js';
import { formatOf } from '../frontend/formats/read.js';
import { decodeText } from '../frontend/formats/text.js';
import type { Policy } from '../model/policy.js';
import type { MachineDescription } from '../model/table/table.js';
import { readModel } from '../run/index.js';
import { Stopped } from './allowance.js';
import { findPolicy, readSource } from './files.js';
import { designOf, toMachine, type Machine } from './machine.js';
import type { Limits, LoadOptions, ParseOptions } from './options.js';
import { READ_OPTIONS } from './read-options.js';
import { POLICY_OPTION, signal, validate } from './validate.js';

const LOAD_OPTIONS = { ...READ_OPTIONS, cache: text, policy: POLICY_OPTION, signal };
const PARSE_OPTIONS = { ...LOAD_OPTIONS, policy: plainObject, file: text };

/** Reads the policy, and hands it to `use`. An error in one of its expressions gets its place in the policy's file. */
async function underPolicy(
  given: Policy | string | undefined,
  added: Policy | undefined,
  use: (policy?: Policy) => Promise<Design>,
): Promise<Machine> {
  if (given === undefined && !added) return toMachine(await use());
  const { mergePolicies, placedInFile, policyFromObject, readPolicy } = await import('../frontend/policy/read.js');
  const file =
    typeof given === 'string' ? { path: given, text: decodeText((await readSource(given)).bytes, given) } : undefined;
  const policy = file ? readPolicy(file.text, file.path) : policyFromObject(given ?? {});
  try {
    return toMachine(await use(added ? mergePolicies(policy, policyFromObject(added)) : policy));
  } catch (error) {
    throw file && error instanceof InputError ? placedInFile(error, file.text, file.path) : error;
  }
}

/** Gives a design with no policy: one that it has kept, or else the one that `read` gives. @internal */
export type Shelf = (read: () => Promise<Design>) => Promise<Design>;

/**
 * Makes a machine of files that have been read. Throws {@link Stopped} at a limit.
 *
 * @param paths are where to look for a policy, if the options give none.
 * @param added is merged into the policy.
 * @internal
 */
export async function open(
  files: ModelFile[],
  paths: readonly string[],
  { policy: given, signal, timeout, memory, ...options }: LoadOptions & Limits,
  added?: Policy,
  shelf?: Shelf,
): Promise<Machine> {
  const format = options.format ?? formatOf(files[0]);
  const read = async (policy?: Policy): Promise<Design> => {
    const sources = { files, format, options, policy };
    const design = await readModel(sources, { signal, timeout, memory });
    if ('reason' in design) throw new Stopped(design.reason, design.cause);
    return { ...design, sources };
  };
  return underPolicy(
    given ?? (format === 'json' ? undefined : findPolicy(paths, options.top)),
    added,
    shelf ? async (policy) => rebind(await shelf(read), policy) : read,
  );
}

async function fromSources(files: ModelFile[], paths: string[], options: LoadOptions): Promise<Machine> {
  try {
    options.signal?.throwIfAborted();
    return await open(files, paths, { ...options, memory: Infinity });
  } catch (error) {
    options.signal?.throwIfAborted();
    throw error instanceof Stopped ? new InputError('limit', `The model was not read: ${error.message}.`) : error;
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
  validate(options, LOAD_OPTIONS);
  const files = [path]
    .flat()
    .map((item) => (item instanceof URL && item.protocol === 'file:' ? fileURLToPath(item) : item));
  if (files.length === 0 && options.fileLists?.length)
    return load(
      options.fileLists.map((list) => list.path),
      { format: 'verilog', ...options },
    );
  if (files.length === 0 || !v.is(v.array(text), files))
    throw new InputError('usage', 'load takes a path, or a list of Verilog paths.');
  const sources: ModelFile[] = [];
  for (const file of files) sources.push(await readSource(file));
  return fromSources(sources, files, options);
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
  validate(options, PARSE_OPTIONS);
  const { file, format = 'json', policy } = options;
  if (isPlainObject(source)) {
    if (format !== 'json')
      throw new InputError('usage', `An object is a JSON machine. Give ${format} as bytes or text.`);
    const { machineFromObject } = await import('../frontend/formats/json/index.js');
    return toMachine(await applyPolicy(machineFromObject(source), policy, { name: file ?? 'model', format }));
  }
  // The bytes are copied, so that the caller may reuse them before the promise settles.
  let bytes: Uint8Array;
  if (typeof source === 'string' || source instanceof Uint8Array) bytes = Buffer.from(source);
  else if (source instanceof ArrayBuffer) bytes = new Uint8Array(source.slice(0));
  else throw new InputError('usage', 'parse takes bytes, text or a plain object.');
  return fromSources([{ file, bytes }], [], options);
}

/**
 * The same design under another policy, or under the one at a path. The design is not read again.
 *
 * @throws {InputError} if the policy is bad.
 */
export async function withPolicy(machine: Machine, policy: Policy | string): Promise<Machine> {
  const design = designOf(machine);
  validate({ policy: policy ?? null }, { policy: POLICY_OPTION });
  return underPolicy(policy, undefined, (checked) => rebind(design, checked));
}
