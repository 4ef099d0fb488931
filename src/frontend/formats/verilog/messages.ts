import { InputError } from '../../../base/errors.js';
import { suggest } from '../../../base/suggest.js';
import { quote } from '../text.js';
import { isInterface, type Design, type Module } from './rtlil.js';
import { at } from './scope.js';
import { WRAPPER } from './script.js';
import type { Workspace } from './workspace.js';

const POSITION = /[\w./-]+:\d+(\.\d+-\d+\.\d+)?/;
/** Remarks on matters that are either handled here or refused with a better message. */
const NOISE =
  /Replacing memory|Encountered `|limited support for tri-state|System task|Ignoring call to system|Async reset value|\.\S+' is implicitly declared|find interface instance|^Warning: *$/;
const MOST_WARNINGS = 10;

/** Yosys writes a name as `\name'. */
function tidy(text: string, workspace: Workspace): string {
  return workspace
    .restoreNames(text)
    .replace(/`(?:\$abstract|\$paramod[^\\']*)?\\?([^\s'\\]+)[^\s]*?'(?=[\s.,!:]|$)/g, '"$1"');
}

/** The error in the log of a run that failed. `modules` are those that the sources declare. */
export function errorOf(log: string, workspace: Workspace, modules: string[]): InputError {
  const [, position, message] = /^(.*?)ERROR: (.*)/m.exec(log) ?? [];
  if (message === undefined) {
    const last = log.trim().split('\n').at(-1) ?? '';
    return new InputError(
      'model',
      `Yosys failed without saying why, as it does if a module instantiates itself for ever. ${tidy(last, workspace)}`.trim(),
    );
  }
  const [, missing, user] = /^Module `\\(\S+)' referenced in module `(\S+)'/.exec(message) ?? [];
  if (user === `\\${WRAPPER}`) {
    const hint = modules.includes(missing) ? ' An `ifdef leaves it out: choose with --top.' : suggest(missing, modules);
    return new InputError('usage', `There is no module ${quote(missing)}.${hint}`);
  }
  const [, parameter] = /^Can't find object for defparam `(\S+)`/.exec(message) ?? [];
  const place = workspace.locate(position || POSITION.exec(message)?.[0]);
  if (parameter !== undefined && place.file === undefined) {
    return new InputError('usage', `The top module has no parameter ${quote(parameter)}.`);
  }
  const code = /syntax error/.test(message) ? 'syntax' : /Can't open|Can not open/.test(message) ? 'io' : 'model';
  const mention = missing ?? /include file `(.+)'/.exec(message)?.[1];
  const where = place.line === undefined && mention !== undefined ? (workspace.find(mention) ?? place) : place;
  const isImport = /\bimport\s+\w+\s*::/.test(where.excerpt ?? '');
  const hint = isImport ? '. This Yosys may not read "import": write "package::name" instead.' : '';
  return new InputError(code, `Yosys: ${tidy(message, workspace)}${hint}`, where);
}

/** Marks the modules whose source has a `z`, going by Yosys's warnings. Older versions write `z` as `x`. */
export function markHiddenZ(log: string, design: Design, workspace: Workspace): void {
  const modules = [...design.values()].map((module) => {
    const [, file, first, last] = /^"([^:]+):(\d+)\.\d+-(\d+)/.exec(module.attributes.get('src') ?? '') ?? [];
    return { module, file, first: Number(first), last: Number(last) };
  });
  for (const [, file, line] of log.matchAll(/support for tri-state logic.*\((.+):(\d+)\)/g)) {
    // A file with no module of its own may be included in any.
    const isHeader = !/\bendmodule\b/.test(workspace.files.get(file) ?? '');
    for (const span of modules) {
      if (isHeader || (span.file === file && span.first <= Number(line) && Number(line) <= span.last))
        span.module.hidesZ = true;
    }
  }
}

/**
 * Yosys takes a name within another module for a new wire that nothing drives, which would cut the flow through it.
 * It gives the same warning for the members of an interface, but joins those later.
 */
export function refuseHierarchicalNames(log: string, design: Design, workspace: Workspace): void {
  for (const [, position, name] of log.matchAll(/^(.*?)Warning: Identifier `(\S+\.\S+)' is implicitly declared/gm)) {
    const isMember = ({ cells }: Module): boolean =>
      cells.some((cell) => name.startsWith(`${cell.name}.`) && isInterface(design.get(cell.type)));
    if ([...design.values()].every((module) => !module.wires.has(name) || isMember(module))) continue;
    const message =
      `Yosys cannot follow the hierarchical name ${quote(name.slice(1))}. ` +
      'Use a port. If it is in an interface port of the top module, instantiate both in a new top module.';
    throw new InputError('unsupported', message, workspace.locate(position));
  }
}

/** The warnings in the log of a run that succeeded. */
export function warningsOf(log: string, workspace: Workspace): string[] {
  const warnings = new Set<string>();
  for (const [, position, message] of log.matchAll(/^(.*?)Warning: (.*)/gm)) {
    const place = workspace.locate(position);
    if (!NOISE.test(message)) warnings.add(`Yosys${at(place)}: ${tidy(message, workspace)}`);
  }
  const more = warnings.size - MOST_WARNINGS;
  return [...[...warnings].slice(0, MOST_WARNINGS), ...(more > 0 ? [`Yosys gave ${more} more warnings.`] : [])];
}
