import { InputError } from '../base/errors.js';
import { formatOfName } from '../frontend/formats/read.js';
import { policyPathOf } from '../api/files.js';
import type { CheckOptions } from '../api/options.js';
import type { Property } from '../model/model.js';
import { requestOf, type ModelFlags } from './flags.js';
import { outputsOf, type Job } from './job.js';
import { OUTPUT_KINDS, type OutputKind } from './outputs.js';
import { STDIN } from './reader.js';

export interface CheckFlags extends ModelFlags, Partial<Record<OutputKind, string>> {
  property?: Property[];
  engine?: CheckOptions['engine'];
  shortcuts: boolean;
  method?: string;
  separately?: boolean;
  stats?: boolean;
  manifest?: string;
  jobs?: number;
  junit?: string;
}

/** Each file is a model, but all the Verilog files are one design. */
function groupFiles(files: readonly string[], { format }: CheckFlags): string[][] {
  // A pattern such as `models/*` also catches the policies.
  const policies = new Set(files.map(policyPathOf));
  const models: string[][] = [];
  const design: string[] = [];
  for (const file of files.filter((file) => !policies.has(file))) {
    if ((format ?? formatOfName(file)) !== 'verilog') models.push([file]);
    else if (design.push(file) === 1) models.push(design);
  }
  return models;
}

/** The job that the flags ask for on one model. */
function jobOf(files: string[], flags: CheckFlags): Job {
  const { property: properties, engine, shortcuts, method, separately, timeout, memory } = flags;
  return {
    name: files.join(' '),
    request: requestOf(files, flags),
    options: { properties, engine, shortcuts, method, separately, timeout, memory },
    outputs: outputsOf(flags),
  };
}

export async function planJobs(files: string[], flags: CheckFlags): Promise<{ jobs: Job[]; many: boolean }> {
  const { manifest } = flags;
  if (!manifest && files.length === 0) throw new InputError('usage', 'Name a model to check, or a --manifest.');
  if (manifest && files.length > 0) throw new InputError('usage', 'Give either models or a --manifest, not both.');
  if (files.indexOf(STDIN) !== files.lastIndexOf(STDIN)) {
    throw new InputError('usage', 'Standard input can be read only once.');
  }
  const models = groupFiles(files, flags);
  const many = models.length !== 1;
  const single = OUTPUT_KINDS.find((kind) => flags[kind]);
  if (many && single) {
    throw new InputError('usage', `--${single} is for one model. In a manifest, give each model its own "${single}".`);
  }
  if (!manifest) return { jobs: models.map((model) => jobOf(model, flags)), many };
  const { readManifest } = await import('./manifest.js');
  return { jobs: await readManifest(manifest, jobOf([], flags)), many };
}
