// The errors and warnings of `read_verilog`, in the user's names for files. Their wording decides no refusal.
import { InputError } from '../../../../base/errors.js';
import { at } from '../elaborated.js';
import type { Project } from '../project.js';
import { noSuchParameter } from '../settings.js';
import type { Workspace } from '../workspace.js';
import { crashOf, type YosysRun } from '../yosys.js';

const POSITION = /[\w./-]+:\d+(\.\d+-\d+\.\d+)?/;
/** Remarks on matters that are either handled here or refused with a better message. */
const NOISE =
  /Replacing memory|Encountered `|limited support for tri-state|System task|Ignoring call to system|Async reset value|\.\S+' is implicitly declared|find interface instance|^Warning: *$/;

/** Yosys writes a name as `\name'. */
function tidy(text: string, workspace: Workspace): string {
  return workspace
    .restoreNames(text)
    .replace(/`(?:\$abstract|\$paramod[^\\']*)?\\?([^\s'\\]+)[^\s]*?'(?=[\s.,!:]|$)/g, '"$1"');
}

/** The error of a run that failed. */
export function errorOf(run: YosysRun, { workspace, cells }: Project): InputError {
  const [, position, message] = /^(.*?)ERROR: (.*)/m.exec(run.log) ?? [];
  if (message === undefined) return crashOf(run);
  const [, missing] = /^Module `\\(\S+)' referenced in module/.exec(message) ?? [];
  const cellFault = cells.faults.get(missing);
  if (cellFault) return cellFault();
  const [, parameter] = /^Can't find object for defparam `(\S+)`/.exec(message) ?? [];
  const place = workspace.locate(position || POSITION.exec(message)?.[0]);
  if (parameter !== undefined && place.file === undefined) return noSuchParameter(parameter);
  const code = /syntax error/.test(message) ? 'syntax' : /Can't open|Can not open/.test(message) ? 'io' : 'model';
  const mention = missing ?? /include file `(.+)'/.exec(message)?.[1];
  const where = place.line === undefined && mention !== undefined ? (workspace.find(mention) ?? place) : place;
  const isImport = /\bimport\s+\w+\s*::/.test(where.excerpt ?? '');
  const hint = isImport ? '. This Yosys may not read "import": write "package::name" instead.' : '';
  return new InputError(code, `Yosys: ${tidy(message, workspace)}${hint}`, where);
}

/** The warnings in the log of a run that succeeded. */
export function warningsOf(log: string, workspace: Workspace): string[] {
  return [...log.matchAll(/^(.*?)Warning: (.*)/gm)]
    .filter(([, , message]) => !NOISE.test(message))
    .map(([, position, message]) => `Yosys${at(workspace.locate(position))}: ${tidy(message, workspace)}`);
}
