import { Allowance, Stopped } from '../api/allowance.js';
import { exportMachine } from '../api/export.js';
import { designOf } from '../api/machine.js';
import { InputError } from '../base/errors.js';
import { inCertificate, readCertificate } from './certify.js';
import { EXIT, type ExitCode } from './exit.js';
import { type ModelFlags, requestOf } from './flags.js';
import { claimOutputs, OutputFile } from './output-file.js';
import { ProgressLine } from './progress.js';
import { inputsOf, readModel } from './reader.js';
import { noPolicyError } from './signals.js';
import { print, printJson, warn } from './terminal.js';

interface ExportFlags extends ModelFlags {
  miter: string;
  certificate?: string;
  witness?: string;
}

/** Ends each file, and so tells it from a model of the user's. */
const COMMENT = 'Written by nondeduce.';

const encodingOf = (path = ''): 'aag' | 'aig' => (/\.aag$/i.test(path) ? 'aag' : 'aig');

export async function runExport(files: string[], flags: ExportFlags, signal: AbortSignal): Promise<ExitCode> {
  const { miter, certificate: path, witness } = flags;
  if (files.length === 0) throw new InputError('usage', 'Name a model.');
  if (!path !== !witness) throw new InputError('usage', '--certificate and --witness go together.');
  const request = requestOf(files, flags);
  const outputs = (witness ? [miter, witness] : [miter]).map((each) => new OutputFile(each, `${COMMENT}\n`));
  claimOutputs(outputs, [...inputsOf(request), ...(path ? [path] : [])]);

  const allowance = new Allowance({ ...flags, signal });
  const line = new ProgressLine();
  try {
    const certificate = path ? await allowance.bound(() => readCertificate(path)) : undefined;
    const { machine } = await readModel(request, allowance);
    const { model, lacksPolicy } = designOf(machine);
    if (lacksPolicy) throw noPolicyError(request, model);
    for (const warning of model.warnings) warn(warning);
    line.show('exporting');
    const encodings = { miter: encodingOf(miter), witness: encodingOf(witness) };
    const exported = await exportMachine(machine, { encodings, comment: COMMENT }, certificate, allowance);
    if (exported.otherKind)
      warn(`A proof of the kind "${exported.otherKind}" is not about pairs of states, so the witness has a new one.`);
    outputs[0].write(exported.miter);
    if (exported.witness) outputs[1].write(exported.witness);
  } catch (error) {
    if (!(error instanceof Stopped)) throw inCertificate(error, path);
    if (flags.json) printJson({ reason: error.reason });
    else print(`Nothing was written: ${error.message}.`);
    return EXIT.unknown;
  } finally {
    line.close();
  }
  if (flags.json) printJson({ miter, witness });
  return EXIT.ok;
}
