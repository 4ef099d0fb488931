import { InputError } from '../base/errors.js';
import { decodeText } from '../frontend/formats/text.js';
import type { Certification } from '../api/options.js';
import { Allowance, Stopped } from '../api/allowance.js';
import { certify } from '../api/check.js';
import { designOf } from '../api/machine.js';
import { EXIT, type ExitCode } from './exit.js';
import { requestOf, type ModelFlags } from './flags.js';
import { ProgressLine } from './progress.js';
import { readInput, readModel, STDIN } from './reader.js';
import { noPolicyError } from './signals.js';
import { escapeLines, paint, print, printJson, warn } from './terminal.js';

export async function readCertificate(path: string): Promise<object> {
  const { bytes, file } = await readInput(path);
  try {
    return JSON.parse(decodeText(bytes, file));
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    throw new InputError('certificate', `This is not a certificate, since it is not JSON: ${error.message}`, { file });
  }
}

/** Gives an error about a certificate the place of its file. */
export const inCertificate = (error: unknown, path?: string): unknown =>
  error instanceof InputError && error.code === 'certificate'
    ? new InputError(error.code, error.message, { file: error.file ?? path })
    : error;

function formatCertification({ valid, results, reason, cause }: Certification): string {
  const lines = results.map((result) => {
    const status = result.valid ? paint('proved', 'green') : paint('not proved', reason ? 'yellow' : 'red');
    const why = result.reason ? `: ${result.reason}` : '';
    return `${escapeLines(`${result.property.toUpperCase()} ${result.verdict}`.padEnd(12))}  ${status}${escapeLines(why)}`;
  });
  const conclusion = reason
    ? `The certificate was not checked to the end: ${new Stopped(reason, cause).message}.`
    : `The certificate is ${valid ? 'valid' : 'not valid'} for this model and policy.`;
  return [...lines, conclusion].join('\n');
}

export async function runCertify(files: string[], flags: ModelFlags, signal: AbortSignal): Promise<ExitCode> {
  if (files.length < 2) throw new InputError('usage', 'Name a model, and then its certificate.');
  const path = files[files.length - 1];
  const request = requestOf(files.slice(0, -1), flags);
  if (path === STDIN && request.files.includes(STDIN)) {
    throw new InputError('usage', 'Standard input can be read only once.');
  }
  const allowance = new Allowance({ ...flags, signal });
  const line = new ProgressLine();
  let certification: Certification;
  try {
    const certificate = await allowance.bound(() => readCertificate(path));
    const { machine } = await readModel(request, allowance);
    const { model, lacksPolicy } = designOf(machine);
    if (lacksPolicy) throw noPolicyError(request, model);
    for (const warning of model.warnings) warn(warning);
    line.show('certifying');
    certification = await certify(machine, certificate, allowance.remaining());
  } catch (error) {
    if (!(error instanceof Stopped)) throw inCertificate(error, path);
    certification = { valid: false, results: [], reason: error.reason, cause: error.cause };
  } finally {
    line.close();
  }

  if (flags.json) printJson(certification);
  else print(formatCertification(certification));
  if (certification.reason) return EXIT.unknown;
  return certification.valid ? EXIT.ok : EXIT.violated;
}
