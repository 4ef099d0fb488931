import { InputError } from '../base/errors.js';
import type { Circuit, Provenance } from '../model/circuit/circuit.js';
import type { Model } from '../model/model.js';
import type { Policy } from '../model/policy.js';
import type { TableModel } from '../model/table/table.js';
import type { Format, ModelFile, ReadOptions } from './formats/options.js';
import { readDesign } from './formats/read.js';

/** All that a model is made from, as plain data. */
export interface Sources {
  files: ModelFile[];
  format: Format;
  options: Omit<ReadOptions, 'signal'>;
  policy?: Policy;
}

/** A model that has been read, as plain data. */
export interface Design {
  name: string;
  format: Format | 'code';
  model: Model;
  /** Set for a circuit that has no policy. It can be inspected, but not checked. */
  lacksPolicy: boolean;
  /** As much as the options and the reader tell. */
  provenance?: Partial<Provenance>;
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
  const { bind, bindFree } = await import('./policy/bind.js');
  return { name, format, model: policy ? bind(read, policy) : bindFree(read), lacksPolicy: !policy };
}

export async function compile({ files, format, options, policy }: Sources, signal?: AbortSignal): Promise<Design> {
  const read = await readDesign(files, { ...options, signal });
  const { top, parameters, defines } = options;
  const design = await applyPolicy(read, policy, format, top ?? files[0].file ?? 'model');
  return { ...design, provenance: { top, parameters, defines, ...('kind' in read ? {} : read.provenance) } };
}
