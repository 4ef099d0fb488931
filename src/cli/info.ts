import { InputError } from '../base/errors.js';
import { counted } from '../base/words.js';
import type { Info } from '../report/report.js';
import type { Policy } from '../model/policy.js';
import type { Design } from '../frontend/design.js';
import { designOf, listSignals } from '../api/machine.js';
import { escapeTerminal } from '../report/render/escape.js';
import { Allowance, Stopped } from '../api/allowance.js';
import { inspect } from '../api/check.js';
import { EXIT, type ExitCode } from './exit.js';
import { requestOf, type ModelFlags } from './flags.js';
import { ProgressLine } from './progress.js';
import { readModel } from './reader.js';
import { formatSignals } from './signals.js';
import { formatColumns, paint, print, printJson, warn } from './terminal.js';

/** Many real circuits have too many states to count, and people come for the signals. In seconds. */
const DEFAULT_TIMEOUT = 55;

type Facts = Omit<Info, 'signals'>;

interface Advice {
  clock?: string;
  reset?: Policy['reset'];
  suggestedPolicy?: Policy;
}

const LABELS: Record<keyof Facts, string> = {
  reachableStates: 'reachable states',
  layers: 'layers',
  deterministic: 'deterministic',
  inputEnabled: 'input-enabled',
  scheduled: 'scheduled',
};

function formatDesign({ name, format, model }: Design): string {
  const title = `${paint(escapeTerminal(name), 'bold')} (${format})`;
  if (model.kind === 'circuit') return `${title}\n\n${formatSignals(listSignals(model))}`;
  const { highActions, lowActions, highObservations, lowObservations } = model.table;
  const rows = [
    ['H', counted(highActions.length, 'action'), counted(highObservations.length, 'observation')],
    ['L', counted(lowActions.length, 'action'), counted(lowObservations.length, 'observation')],
  ];
  return `${title}\n\n${formatColumns(rows)}`;
}

/** What a user who has no policy yet can start from. */
async function adviceOn({ circuit, model, lacksPolicy }: Design): Promise<Advice> {
  if (!circuit || model.kind === 'table' || !lacksPolicy) return {};
  const suggestedPolicy = (await import('../frontend/policy/starter.js')).starterPolicy(circuit);
  return { clock: model.clock, reset: suggestedPolicy.reset, suggestedPolicy };
}

function formatAdvice({ clock, reset = {}, suggestedPolicy }: Advice): string {
  const resets = Object.entries(reset).map(([name, active]) => `${name}, active ${active ? 'high' : 'low'}`);
  const found = [
    ['clock', clock ?? 'none found'],
    ['reset', resets.join('; ') || 'none found'],
  ];
  const lines = Object.entries(suggestedPolicy ?? {}).map(([key, value]) => {
    const spaced = JSON.stringify(value, null, 1).replace(/\n */g, ' ').replace(/\[ /g, '[').replace(/" \]/g, '"]');
    return escapeTerminal(`  "${key}": ${spaced}`);
  });
  const hint = 'A policy to start from. Which inputs are secret, and what L sees, are only guesses:';
  return `\n${formatColumns(found)}\n\n${hint}\n\n{\n${lines.join(',\n')}\n}`;
}

function formatFacts(facts: Facts): string {
  const rows = Object.entries(LABELS).flatMap(([key, label]) => {
    const value = facts[key as keyof Facts];
    if (value === undefined) return [];
    return [[label, typeof value === 'boolean' ? (value ? 'yes' : 'no') : String(value ?? 'unknown')]];
  });
  return `\n${formatColumns(rows)}`;
}

export async function runInfo(files: string[], flags: ModelFlags, signal: AbortSignal): Promise<ExitCode> {
  if (files.length === 0) throw new InputError('usage', 'Name a model.');
  const allowance = new Allowance({ ...flags, signal });
  const line = new ProgressLine();
  let design: Design | undefined;
  let advice: Advice = {};
  let facts: Facts & { cause?: string } = { reachableStates: null, layers: null };
  try {
    const { machine } = await readModel(requestOf(files, flags), allowance);
    design = designOf(machine);
    for (const warning of design.model.warnings) warn(warning);
    advice = await adviceOn(design);
    if (!flags.json) print(formatDesign(design));
    if (!flags.json && advice.suggestedPolicy) print(formatAdvice(advice));
    line.show('counting the states; Ctrl-C stops');
    const limits = allowance.remaining();
    const timeout = flags.timeout ? limits.timeout : Math.max(1, DEFAULT_TIMEOUT - allowance.seconds);
    facts = await inspect(machine, { ...limits, timeout });
  } catch (error) {
    if (!(error instanceof Stopped)) throw error;
    warn(`The model was not read: ${error.message}.`);
  } finally {
    line.close();
  }

  if (flags.json) printJson({ ...facts, ...advice, signals: design ? listSignals(design.model) : null });
  else print(formatFacts(facts));
  if (!Object.values(facts).includes(null)) return EXIT.ok;
  if (design && !signal.aborted)
    warn(`The count did not end: ${facts.cause ?? 'a limit was reached. --timeout and --memory set the limits'}.`);
  // With no limit asked for, the count is only a best effort.
  return !design || signal.aborted || flags.timeout || flags.memory ? EXIT.unknown : EXIT.ok;
}
