// Keeps circuits between runs. A circuit is a function of nondeduce, Yosys, the options and the workspace, so these make
// its key. Some files are named only once macros and parameters are worked out. An entry lists those requests, and is
// used only if making them again leads to the very workspace that it was read from.
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { InputError } from '../../../../base/errors.js';
import type { Circuit } from '../../../../model/circuit/circuit.js';
import { quote } from '../../text.js';
import type { Blueprint } from '../build.js';
import { installedVersions } from '../installations.js';
import type { Project } from '../project.js';
import { tokenize } from '../tokens.js';
import type { FileRequest, Workspace } from '../workspace.js';
import { keyOf, restore, save } from './store.js';

interface Entry {
  circuit: Circuit;
  requests: FileRequest[];
  /** The state of the workspace after the requests. */
  state: string;
}

/** The version's number would not tell two builds of a checkout apart, so this is a digest of the running program. */
const ownBuild = (): string => keyOf(readFileSync(fileURLToPath(import.meta.url), 'latin1'));

function stateOf({ files, originals, digests, data, requests }: Workspace): string {
  const names = [...originals].map(([name, { file }]) => [name, file]);
  return keyOf([...files], names, [...digests], [...data], requests);
}

function keyFor({ workspace, options, prelude, units, libraries, liberty, warnings }: Project): string {
  const settings = Object.entries({ ...options, cache: undefined, signal: undefined, format: undefined })
    .filter(([, value]) => value !== undefined)
    .sort(([a], [b]) => (a < b ? -1 : 1));
  const versions = [ownBuild(), process.versions.v8, installedVersions()];
  return keyOf(versions, settings, stateOf(workspace), prelude, units, libraries, liberty, warnings);
}

function isCurrent({ requests, state }: Entry, workspace: Workspace): boolean {
  try {
    for (const { method, written, user } of requests) workspace[method](written, user);
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
  return stateOf(workspace) === state;
}

/** Whether some `$readmemh` or `` `include `` has a path that is not written out. */
function composesPaths({ files }: Workspace): boolean {
  const isComposed = (text: string): boolean =>
    tokenize(text).some(({ text: word }, i, tokens) => {
      const path = word === '`include' ? tokens[i + 1] : /^\$readmem[hb]$/.test(word) ? tokens[i + 2] : undefined;
      return path !== undefined && path.text[0] !== '"';
    });
  return [...files.values()].some((text) => /`include|\$readmem/.test(text) && isComposed(text));
}

const UNSEEN_FILES =
  'it puts the path of a file together, and a native Yosys can open such a file unseen. Write the path out, or set NONDEDUCE_YOSYS=npm';

/** The blueprint gets the warning too, so that a circuit with cuts has it. */
function notCached(circuit: Circuit, folder: string, obstacle: string): Circuit {
  const warning = `The design was not cached in ${quote(folder)}: ${obstacle}.`;
  const blueprint = circuit.netlist as Blueprint;
  const netlist: Blueprint = { ...blueprint, warnings: [...blueprint.warnings, warning] };
  return { ...circuit, warnings: [...circuit.warnings, warning], netlist };
}

/**
 * The circuit that `read` gives for a project, from the folder if it is there.
 *
 * @param gather gives the project as it is on the disk, before any request.
 */
export async function cachedReading(
  folder: string,
  gather: () => Project,
  read: (project: Project) => Promise<Circuit>,
): Promise<Circuit> {
  const placed = (circuit: Circuit, key: string): Circuit => {
    const netlist: Blueprint = { ...(circuit.netlist as Blueprint), cache: { folder: resolve(folder), key } };
    return { ...circuit, netlist };
  };
  let project = gather();
  let key = keyFor(project);
  const entry = restore<Entry>(folder, key);
  if (entry && isCurrent(entry, project.workspace)) return placed(entry.circuit, keyOf(key, entry.state));
  if (entry) key = keyFor((project = gather()));

  const { workspace } = project;
  const circuit = await read(project);
  if ((circuit.netlist as Blueprint).seesDisk && composesPaths(workspace))
    return notCached(circuit, folder, UNSEEN_FILES);
  const state = stateOf(workspace);
  const obstacle = save(folder, key, { circuit, requests: workspace.requests, state } satisfies Entry);
  return obstacle ? notCached(circuit, folder, obstacle) : placed(circuit, keyOf(key, state));
}
