import { isProbed } from '../../model/circuit/probing.js';
import type { Checked, CheckUpdate, Task } from '../threads/tasks.js';

/** Runs the check that suits the model, in this thread. It loads only the code that it needs. */
export async function startCheck(
  { model, question, limits }: Omit<Task<'check'>, 'kind'>,
  onUpdate: (update: CheckUpdate) => void,
): Promise<Checked> {
  if (isProbed(model))
    return new (await import('../probes/index.js')).ProbeCheck(model, question, limits, onUpdate).run();
  return new (await import('./index.js')).Check(model, question, limits, onUpdate).run();
}
