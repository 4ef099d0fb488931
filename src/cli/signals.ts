import { InputError } from '../base/errors.js';
import { policyPathOf } from '../api/files.js';
import { listSignals, type SignalInfo } from '../api/machine.js';
import type { Model } from '../model/model.js';
import { spellReadFlags } from './read-flags.js';
import { STDIN, type ModelRequest } from './reader.js';
import { formatColumns } from './terminal.js';

const KINDS: SignalInfo['kind'][] = ['input', 'free', 'output', 'register', 'wire'];

/** A table of the signals, ports first, with at most `most` of each kind. */
export function formatSignals(signals: readonly SignalInfo[], most = Infinity): string {
  const rows = KINDS.flatMap((kind) => {
    const all = signals.filter((signal) => signal.kind === kind);
    const shown = all.slice(0, most).map(({ name, width, type }) => [name, kind, String(width), type]);
    return all.length > most ? [...shown, [`(${all.length - most} more)`, kind, '', '']] : shown;
  });
  return formatColumns([['signal', 'kind', 'width', 'type'], ...rows]);
}

function quote(word: string): string {
  return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
}

/** A command that runs as it stands. The names are only examples: which signal is secret is for the user to say. */
function exampleCommand(request: ModelRequest, signals: readonly SignalInfo[]): string {
  const ofKind = (...kinds: string[]): SignalInfo[] =>
    kinds.flatMap((kind) => signals.filter((signal) => signal.kind === kind));
  // The widest input is more likely to be data than a clock or a reset.
  const input = ofKind('input', 'free').sort((a, b) => b.width - a.width)[0];
  const secret = input ?? ofKind('register')[0];
  const seen = ofKind('output', 'register', 'wire').find((signal) => signal !== secret);
  const words = [
    ...[...request.files, ...spellReadFlags(request.options)],
    ...[input || !secret ? '--high-input' : '--high-initial', secret?.name ?? 'SECRET'],
    ...['--low-observes', seen?.name ?? 'OUTPUT', '--other-inputs', 'low'],
  ];
  return `nondeduce check ${words.map(quote).join(' ')}`;
}

/** More than this many signals of a kind would scroll the advice away. */
const LISTED = 40;

export function noPolicyError(request: ModelRequest, model: Model): InputError {
  const signals = listSignals(model);
  const [file] = request.files;
  const where = file === STDIN ? 'a file for --policy' : policyPathOf(file);
  const message = [
    'There is no policy to say what is secret and what L sees. The model has these signals:',
    formatSignals(signals, LISTED),
    'Start from this command, and put in the names that fit:',
    `  ${exampleCommand(request, signals)}`,
    `Or write the policy in ${where}. "nondeduce info" lists every signal.`,
  ];
  return new InputError('policy', message.join('\n\n'), file === STDIN ? {} : { file });
}
