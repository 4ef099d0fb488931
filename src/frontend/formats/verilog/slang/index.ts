// Elaborates a design with Yosys's `read_slang`. The source is expanded and edited first, and the tree that slang makes
// of it is surveyed afterwards.
import { InputError } from '../../../../base/errors.js';
import { lookUp } from '../../../../base/lists.js';
import { quote } from '../../text.js';
import { at, leftOutWarnings, type Elaborated, type Elaborations } from '../elaborated.js';
import { isNative, slangInstallations, type Yosys } from '../installations.js';
import { modulesIn } from '../netlist/rtlil-parser.js';
import { addCells, type Project } from '../project.js';
import { noSuchModule, noSuchParameter, onlyRoot } from '../settings.js';
import { OUTPUTS, runYosys, versionOf, type YosysRun } from '../yosys.js';
import { nextAttempt } from './attempts.js';
import { errorOf, hasCrashed, missingFile, warningsOf } from './diagnostics.js';
import { BROKEN_ASSUMPTION } from './edits/marks.js';
import { NEW_KEYWORDS } from './preprocessor/keywords.js';
import { Printout } from './printout.js';
import { ARGUMENTS, FIRST_ATTEMPT, Sources, type Attempt } from './sources.js';
import { Survey, type Finding } from './survey/index.js';
import { findUnsignedRemainder } from './survey/remainders.js';
import { Symbols } from './symbols.js';
import type { SlangNode } from './tree.js';

/** What one run of Yosys is given. */
interface Given {
  project: Project;
  attempt: Attempt;
  sources: Sources;
}

interface Surveyed {
  symbols: Symbols;
  survey: Survey;
  findings: Finding[];
}

/** One run of Yosys, with the tree that it printed and what it printed after that. */
interface Reading extends Given {
  run: YosysRun;
  tree?: SlangNode;
  printed: string;
  /** The top modules that have been surveyed. */
  surveys: Map<SlangNode, Surveyed>;
}

const topsOf = (tree?: SlangNode): SlangNode[] => tree?.members?.filter(({ kind }) => kind === 'Instance') ?? [];

/** A run that failed has a tree too, and a wrong setting may be why it failed. */
function checkSettings({ project, attempt, sources, run: { succeeded }, tree }: Reading): void {
  const { options, tops, workspace, units } = project;
  const found = topsOf(tree).map(({ name }) => sources.sourceNameOf(name));
  const { parameters = {}, blackBoxes = [] } = options;
  if (tops.length === 0 && (succeeded || found.length > 1)) onlyRoot(found, workspace.originals.get(units[0])?.file);
  const named = succeeded ? blackBoxes : tops.filter((name) => !found.includes(name));
  const modules =
    named.length > 0 ? [...sources.modules().all, ...attempt.undeclared.keys(), ...project.cells.modules.keys()] : [];
  for (const name of named) if (!modules.includes(name)) throw noSuchModule(name, modules);
  // slang ignores a value for a parameter that the top does not have.
  const known = topsOf(tree)[0]?.body?.members?.filter(({ kind, isLocal }) => kind === 'Parameter' && !isLocal) ?? [];
  const unknown = Object.keys(parameters).find((name) => !known.some((parameter) => parameter.name === name));
  if (succeeded && unknown !== undefined) throw noSuchParameter(unknown);
}

function surveyOf(
  { project: { options }, attempt, sources }: Given,
  root: SlangNode | undefined,
  top: SlangNode,
): Surveyed {
  const tree = {
    ...root,
    members: root?.members?.filter((each) => each.kind !== 'Instance' || each === top),
  } as SlangNode;
  const symbols = new Symbols(tree, sources.places);
  const survey = new Survey(top, symbols, {
    named: options.blackBoxes ?? [],
    undeclared: new Set(attempt.undeclared.keys()),
  });
  const findings: Finding[] = [...survey.findings, ...(options.ignoreConstraints ? [] : survey.assumptions)];
  const module = sources.hasRemainder() ? findUnsignedRemainder(tree, symbols) : undefined;
  if (module !== undefined)
    findings.push({
      region: { module },
      words: ['%=', '%'],
      message: 'slang may lose the sign of this remainder. Write it as "(a % b)".',
    });
  return { symbols, survey, findings };
}

/** Surveys one of the top modules, and throws its first finding. */
function surveyed(reading: Reading, top: SlangNode): [Symbols, Survey] {
  const { project, sources, run, tree, surveys } = reading;
  const { symbols, survey, findings } = lookUp(surveys, top, () => surveyOf(reading, tree, top));
  for (const { region, words, message } of [...findings, ...(run.succeeded ? [] : survey.doubts)]) {
    const src = sources.places.find({ ...region, module: sources.sourceNameOf(region.module) }, words);
    throw new InputError('unsupported', message, project.workspace.locate(src));
  }
  return [symbols, survey];
}

function elaborationsOf(reading: Reading, seesDisk: boolean): Elaborations {
  const { project, attempt, sources, run, tree } = reading;
  const { workspace, tops } = project;
  const common = { frontend: 'slang', version: versionOf(run), seesDisk, modules: modulesIn(run.netlist) } as const;
  const remarks = [
    ...leftOutWarnings(sources.untranslated.map(workspace.locate)),
    ...[...attempt.undeclared.keys()].map(
      (name) =>
        `The black box ${quote(name)} has no declaration, so its outputs are the ports that nothing else drives.`,
    ),
    ...warningsOf(run, workspace),
  ];
  return (position = 0): Elaborated => {
    const top = topsOf(tree).find(
      ({ name }) => tops.length === 0 || name === sources.plainNameOf(tops[position]),
    ) as SlangNode;
    const [symbols, { assumptions, constructs }] = surveyed(reading, top);
    const implicit = symbols.implicit.map(
      ({ name, src }) => `${quote(name)}${at(workspace.locate(src))} is not declared, and so is a wire of one bit.`,
    );
    return {
      ...{ ...common, top: `\\${top.name}`, topName: sources.sourceNameOf(top.name) },
      ...{ declarations: symbols.declarations, constants: symbols.constants(), constructs: [...constructs] },
      assumes: assumptions.length > 0 || run.netlist.includes(BROKEN_ASSUMPTION),
      warnings: [...implicit, ...remarks],
    };
  };
}

/** Why a run failed. Where `read_slang` gave no reason, the survey may find one, and failing that it is the top module. */
function failureOf(reading: Reading): InputError {
  const { project, sources, run, tree } = reading;
  const error = errorOf(run, reading.printed, project.workspace);
  const [, unknown] = /unknown module "(\S+)"/.exec(error.message) ?? [];
  const [top] = topsOf(tree);
  if (!top || !hasCrashed(run) || error.code === 'limit')
    return sources.faultyModules.get(unknown) ?? project.cells.faults.get(unknown)?.() ?? error;
  try {
    surveyed(reading, top);
  } catch (finding) {
    if (finding instanceof InputError) return finding;
    throw finding;
  }
  const src = sources.places.find({ module: sources.sourceNameOf(top.name) }, []);
  return error.line ? error : new InputError(error.code, error.message, project.workspace.locate(src));
}

/** Of two readings of the keywords, the one that gets further is likelier to be what was meant. */
const getsNoFurther = (error: InputError, earlier: InputError): boolean =>
  NEW_KEYWORDS.has(/undeclared identifier "(\w+)"/.exec(error.message)?.[1] ?? '') ||
  (error.code === 'syntax' && error.file === earlier.file && (error.line ?? 0) <= (earlier.line ?? 0));

/** slang prints its tree first, so the survey can run while Yosys makes the netlist. */
async function readWith(yosys: Yosys, given: Given): Promise<Reading> {
  const { project, sources } = given;
  const surveys = new Map<SlangNode, Surveyed>();
  const printout = new Printout((tree) => {
    const [top] = topsOf(tree);
    try {
      if (top) surveys.set(top, surveyOf(given, tree, top));
    } catch {
      // The tree of a faulty design may have holes. If the survey turns out to be needed, it is made again.
    }
  });
  const script = [...addCells(project, sources.files), `read_slang -f ${ARGUMENTS}`, `write_rtlil ${OUTPUTS.netlist}`];
  const run = await runYosys(yosys, script, sources.files, project.options.signal, (chunk) => printout.add(chunk));
  return { ...given, run, tree: printout.tree, printed: printout.rest, surveys };
}

async function elaborateWith(yosys: Yosys, project: Project, first: Sources): Promise<Elaborations | undefined> {
  let earlier: InputError | undefined;
  for (let attempt: Attempt | undefined = FIRST_ATTEMPT; attempt;) {
    const sources: Sources = earlier ? new Sources(project, attempt) : first;
    const reading = await readWith(yosys, { project, attempt, sources });
    const { run } = reading;
    // This Yosys has no slang, or one that is too old for the flags.
    if (!run.succeeded && !run.report && /^ERROR: (No such command|Bad command)/m.test(run.log)) return undefined;
    checkSettings(reading);
    if (run.succeeded && reading.tree) return elaborationsOf(reading, isNative(yosys));
    const error = failureOf(reading);
    if (earlier && attempt.oldKeywords && getsNoFurther(error, earlier)) break;
    earlier = error;
    const missing = missingFile(run);
    if (missing === undefined) attempt = nextAttempt(project, sources, attempt, error, reading.tree);
    else if (!project.workspace.addMissing(missing, error.file)) break;
  }
  throw earlier;
}

/** Gives undefined if no Yosys here has slang. */
export async function elaborateWithSlang(project: Project): Promise<Elaborations | undefined> {
  let first: Sources | undefined;
  for (const yosys of slangInstallations()) {
    const elaborated = await elaborateWith(yosys, project, (first ??= new Sources(project, FIRST_ATTEMPT)));
    if (elaborated) return elaborated;
  }
  return undefined;
}
