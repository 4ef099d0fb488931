import { InputError } from '../base/errors.js';
import type { ReadOptions, ModelFile } from '../frontend/formats/options.js';
import { formatOf, readDesign } from '../frontend/formats/read.js';
import { decodeText } from '../frontend/formats/text.js';
import type { Circuit } from '../model/circuit/circuit.js';
import type { Model } from '../model/model.js';
import type { Policy } from '../model/policy.js';
import type { TableModel } from '../model/table/table.js';
import { findPolicy, readSource } from './files.js';
import type { Format, LoadOptions } from './options.js';

/** A model that has been read. It is plain data, shared by the library and the command. */
export interface Design {
  name: string;
  format: Format | 'code';
  model: Model;
  /** Set for a circuit that has no policy. It can be inspected, but not checked. */
  lacksPolicy: boolean;
}

/** The policy that the options give, or else the one beside the files. */
export async function resolvePolicy(
  files: readonly string[],
  format: Format,
  { policy, top }: LoadOptions,
): Promise<Policy | undefined> {
  const given = policy ?? (format === 'json' ? undefined : findPolicy(files, top));
  if (given === undefined) return undefined;
  const { policyFromObject, readPolicy } = await import('../frontend/policy/read.js');
  if (typeof given !== 'string') return policyFromObject(given);
  return readPolicy(decodeText((await readSource(given)).bytes, given), given);
}

export async function applyPolicy(
  read: TableModel | Circuit,
  policy: Policy | undefined,
  format: Design['format'],
  name: string,
): Promise<Design> {
  if ('kind' in read) {
    if (policy)
      throw new InputError('policy', 'A JSON machine takes no policy: it says itself what H and L do and see.');
    return { name: read.name ?? name, format, model: read, lacksPolicy: false };
  }
  const { bind, bindFree } = await import('../frontend/policy/bind.js');
  return { name, format, model: policy ? bind(read, policy) : bindFree(read), lacksPolicy: !policy };
}

export async function compile(sources: ModelFile[], options: ReadOptions, policy: Policy | undefined): Promise<Design> {
  const read = await readDesign(sources, options);
  return applyPolicy(read, policy, options.format ?? formatOf(sources[0]), options.top ?? sources[0].file ?? 'model');
}
