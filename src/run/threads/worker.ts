// The entry point of the pool's threads.
import { Budget } from '../../base/budget.js';
import { serve, update } from './serve.js';
import type { Kind } from './tasks.js';

serve<Exclude<Kind, 'attempt'>>(async (task, signal) => {
  switch (task.kind) {
    case 'read':
      return (await import('../../frontend/design.js')).compile(task.sources, signal);
    case 'reshape':
      return (await import('../../frontend/design.js')).reshape(task.design, task.layout, task.treatment);
    case 'inquire':
      return (await import('../../engines/memories/index.js')).inquire(task.inquiry, new Budget(task.limits));
    case 'check':
      return (await import('../check/start.js')).startCheck(task, update);
    case 'sweep':
      return (await import('../../engines/probes/sweep.js')).sweep(task.model, task.share, task.limits, update);
    case 'review':
      return (await import('../../report/review/index.js')).reviewPass(
        task.model,
        new Budget(task.limits),
        task.milliseconds,
      );
    case 'obstacles':
      return (await import('../../report/obstacles/index.js')).obstaclesIn(task.model, new Budget(task.limits));
    case 'certify':
      return (await import('../certify.js')).recheck(task.model, JSON.parse(task.certificate), new Budget(task.limits));
    case 'export':
      return (await import('../export.js')).exportModel(task.model, task.request, new Budget(task.limits));
    case 'inspect':
      (await import('../inspect.js')).inspect(task.model, task.hasPolicy, new Budget(task.limits), update);
      return true;
  }
});
