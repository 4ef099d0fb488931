import { InputError } from '../../../base/errors.js';
import type { Circuit } from '../../../model/circuit/circuit.js';
import type { ModelFile, ReadOptions } from '../options.js';
import { build, type Blueprint } from './build.js';
import { cachedReading } from './cache/index.js';
import { at, type Elaborated } from './elaborated.js';
import { elaborateWithFallback } from './fallback/index.js';
import { installCommand } from './installations.js';
import { projectOf, type Project } from './project.js';
import { elaborateWithSlang } from './slang/index.js';

const MOST_WARNINGS = 10;

/** @param notices say why this front end was used. */
export function blueprintOf(project: Project, elaborated: Elaborated, notices: string[] = []): Blueprint {
  const { workspace, options } = project;
  const { blackBoxes, ignoreConstraints, clocks, parameters, defines } = options;
  const remarks = [...new Set(elaborated.warnings)];
  const more = remarks.splice(MOST_WARNINGS).length;
  if (more > 0) remarks.push(`The front end gave ${more} more warnings.`);
  return {
    ...elaborated,
    warnings: [...notices, ...project.warnings, ...remarks],
    originals: new Map([...workspace.originals].filter(([name]) => !workspace.data.has(name))),
    options: { blackBoxes, ignoreConstraints, clocks },
    provenance: {
      files: [...workspace.digests].map(([name, sha256]) => ({ name, sha256 })),
      top: elaborated.topName,
      ...{ parameters, defines, frontend: elaborated.frontend },
      versions: { yosys: elaborated.version },
    },
  };
}

const FALLBACK = "The design was read by Yosys's read_verilog, which knows less of the language than slang";

async function readWithFallback(project: Project, notice: string): Promise<Circuit> {
  return build(blueprintOf(project, (await elaborateWithFallback(project))(), [notice]));
}

/** Whether the other front end may yet read what one has refused. */
const isRefusal = (error: unknown): error is InputError =>
  error instanceof InputError && ['unsupported', 'syntax', 'model'].includes(error.code);

/** slang's error, with the other's after it. A fault in the text needs no second opinion. */
function bothRefuse(first: InputError, second: InputError): InputError {
  if (first.code === 'syntax' || first.message === second.message) return first;
  const remedy =
    first.code === 'unsupported'
      ? 'Rewrite what either of them names, or leave its module out with --blackbox.'
      : 'Mend what slang names, or leave its module out with --blackbox.';
  const other = `Yosys's read_verilog cannot read the design either${at(second)}: ${second.message.replace(/^Yosys: /, '')}`;
  return new InputError(first.code, `${first.message}\n${other}\n${remedy}`, first);
}

async function readProject(project: Project): Promise<Circuit> {
  const { options } = project;
  const getSlang = `To get slang, run: ${installCommand()}`;
  if (options.frontend === 'yosys')
    return readWithFallback(project, `${FALLBACK}. To use slang, leave out --frontend yosys. ${getSlang}`);
  try {
    const elaborated = await elaborateWithSlang(project);
    if (elaborated) return build(blueprintOf(project, elaborated()));
  } catch (error) {
    if (options.frontend === 'slang' || !isRefusal(error)) throw error;
    const notice = `${FALLBACK}, since slang refused it${at(error)}: ${error.message.replace(/^slang: /, '')}`;
    return readWithFallback(project, notice).catch((second: unknown) => {
      throw second instanceof InputError ? bothRefuse(error, second) : second;
    });
  }
  if (options.frontend === 'slang') throw new InputError('io', `No Yosys that can run here has slang. ${getSlang}`);
  return readWithFallback(project, `${FALLBACK}. ${getSlang}`).catch((error: unknown) => {
    if (!isRefusal(error)) throw error;
    throw new InputError(error.code, `${error.message}\nslang may read this design. ${getSlang}`, error);
  });
}

/** Reads Verilog and SystemVerilog files as one design. */
export async function readVerilog(sources: ModelFile[], options: ReadOptions = {}): Promise<Circuit> {
  const gather = (): Project => projectOf(sources, options);
  return options.cache === undefined ? readProject(gather()) : cachedReading(options.cache, gather, readProject);
}
