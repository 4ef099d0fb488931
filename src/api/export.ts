import { InputError } from '../base/errors.js';
import type { Exported, ExportRequest } from '../run/export.js';
import { checkModel, exportInThread, isTreated, reshapeDesign } from '../run/index.js';
import { type Allowance, Stopped } from './allowance.js';
import { designOf, type Machine, modelOf } from './machine.js';
import type { Certificate } from './options.js';

/**
 * A machine's miter as AIGER and, with a certificate, its proof as a witness circuit. A proof that is not about pairs of
 * states, such as one on a table, is replaced by one that is, and `otherKind` then says so. Throws `Stopped` at a limit.
 *
 * @internal
 */
export async function exportMachine(
  machine: Machine,
  request: Omit<ExportRequest, 'parts'>,
  certificate: Certificate | undefined,
  allowance: Allowance,
): Promise<Exported> {
  modelOf(machine);
  const whole = await reshapeDesign(designOf(machine), 'whole', undefined, allowance.remaining());
  if ('reason' in whole) throw new Stopped(whole.reason, whole.cause);
  const { model } = whole;
  const write = async (parts?: ExportRequest['parts']): Promise<Exported> => {
    const outcome = await exportInThread(model, { ...request, parts }, allowance.remaining());
    if ('reason' in outcome) throw new Stopped(outcome.reason, outcome.cause);
    return outcome;
  };
  if (certificate === undefined) return write();
  const { isSeparate, partsOf } = await import('../run/separately.js');
  const parts = isSeparate(certificate) ? partsOf(certificate) : [{ certificate }];
  const exported = parts.some((part) => isTreated(part.certificate)) ? undefined : await write(parts);
  if (exported && exported.otherKind === undefined) return exported;
  const otherKind = exported?.otherKind ?? 'memories';

  const again = await checkModel(model, { ...allowance.remaining(), properties: ['res'], certificate: true });
  const [{ verdict, reason = 'aborted', cause }] = again.report.results;
  if (verdict === 'unknown') throw new Stopped(reason, cause);
  if (verdict === 'violated') throw new InputError('certificate', 'This certificate is not valid: the model leaks.');
  return { ...(await write([{ certificate: again.certificate }])), otherKind };
}
