// slang's errors and warnings, in the user's names for files. Their wording decides only how a message reads, and
// whether another attempt is worth making.
import { InputError } from '../../../../base/errors.js';
import { at } from '../elaborated.js';
import type { Workspace } from '../workspace.js';
import { crashOf, type YosysRun } from '../yosys.js';

/** An entry of `--diag-json`. */
interface Diagnostic {
  severity: 'note' | 'warning' | 'error' | 'fatal';
  message: string;
  optionName?: string;
  /** Such as `file:3:5`. */
  location?: string;
}

/** Remarks on matters that are handled here, and on style. */
const NOISE = /^(high-impedance|asynchronous load value|non-edge sensitivity|latch not inferred)/;
const STYLE =
  /^(empty-|unnamed-generate|newline-eof|unused-|unconnected-output|case-|misleading|arith-|bitwise-|comparison-|logical-|int-bool|sign-|width-|constant-conversion|useless-cast|consecutive|conditional-)/;

const diagnosticsOf = ({ report }: YosysRun): Diagnostic[] => (report ? (JSON.parse(report) as Diagnostic[]) : []);

const errorsOf = (run: YosysRun): Diagnostic[] =>
  diagnosticsOf(run).filter(({ severity }) => /^(error|fatal)$/.test(severity));

/** The path in the first error, if that is about a file for `$readmemh` that is missing. */
export const missingFile = (run: YosysRun): string | undefined =>
  /^failed to open.* '(.+)'/.exec(errorsOf(run)[0]?.message ?? '')?.[1];

/** Whether `read_slang` stopped without a message of slang's, so that the survey may know better what is wrong. */
export const hasCrashed = (run: YosysRun): boolean => errorsOf(run).length === 0;

function hintFor(message: string, isMissing: boolean): string {
  if (isMissing) return ' Name its folder with --include.';
  if (message.endsWith('not a valid top-level module'))
    return ' Give each of its parameters that has no default a value with --parameter.';
  return message.startsWith('unknown module') ? ' Give its file, or name it with --blackbox.' : '';
}

/** The first error of a run that failed, and that has `printed` this after its tree. */
export function errorOf(run: YosysRun, printed: string, workspace: Workspace): InputError {
  const [first] = errorsOf(run);
  if (!first) {
    const [, failure] = /ERROR: (.*)/.exec(run.log) ?? [];
    const [, location] = /^Source line (\S+):/m.exec(printed) ?? [];
    if (failure === undefined) return crashOf(run);
    if (!/^(Feature unimplemented|Internal frontend error|Abort in|Assert `)/.test(failure))
      return new InputError('model', `Yosys: ${workspace.restoreNames(failure)}`);
    return new InputError(
      'unsupported',
      'slang cannot make a netlist of a construct in this design.',
      workspace.locate(location),
    );
  }
  const { message, location } = first;
  const isSyntax = /^(expected|unexpected|missing|unterminated|non-printable)/.test(message);
  const code = missingFile(run) ? 'io' : isSyntax ? 'syntax' : /unsupported/.test(message) ? 'unsupported' : 'model';
  const sentence = workspace
    .restoreNames(message.replace(/, set '?--.*/, ''))
    .replace(/(?<!\w)'([^'\s]+)'(?!\w)/g, '"$1"')
    .replace(/(?<![.?])$/, '.');
  return new InputError(code, `slang: ${sentence}${hintFor(message, code === 'io')}`, workspace.locate(location));
}

export function warningsOf(run: YosysRun, workspace: Workspace): string[] {
  return diagnosticsOf(run)
    .filter(
      ({ severity, message, optionName = '' }) =>
        severity === 'warning' && !NOISE.test(message) && !STYLE.test(optionName),
    )
    .map(({ message, location }) => `slang${at(workspace.locate(location))}: ${workspace.restoreNames(message)}`);
}
