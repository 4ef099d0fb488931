// Elaborates a design with Yosys's `read_slang`.
import { InputError } from '../../../../base/errors.js';
import { quote } from '../../text.js';
import { at, type Elaborated, type Elaborations } from '../elaborated.js';
import { slangInstallations, type Yosys } from '../installations.js';
import { modulesIn } from '../netlist/rtlil-parser.js';
import { isSystemVerilog, libertyScript, LIBRARY, type Project } from '../project.js';
import { escaped, literalOf, noSuchModule, noSuchParameter, onlyRoot } from '../settings.js';
import { findModules } from '../tokens.js';
import { OUTPUTS, runYosys, versionOf, type YosysRun } from '../yosys.js';
import { errorOf, hasSeverityCalls, missingFile, warningsOf } from './diagnostics.js';
import { BROKEN_ASSUMPTION, editForSlang } from './edits.js';
import { mentionsIn } from './mentions.js';
import { Survey } from './survey.js';
import { Symbols } from './symbols.js';
import { parseTree, type SlangNode } from './tree.js';

const ARGUMENTS = 'nondeduce-arguments.f';

/**
 * `--no-proc` keeps Yosys's own passes out, which may choose a value for an `x` and so hide a leak. As in a simulator,
 * macros carry over from one file to the next, and the leniency of common tools is allowed.
 */
const FLAGS = `-j 1 --no-proc --dump-ast --diag-json ${OUTPUTS.report} --diag-column-unit byte
  --single-unit --libraries-inherit-macros --compat vcs --allow-toplevel-iface-ports --allow-dup-initial-drivers
  --ignore-assertions --ignore-timing --empty-blackboxes --allow-dual-edge-ff
  --unroll-limit 1100000 --max-generate-steps 1100000 --max-instance-array 262144 -I . -y ${LIBRARY} -Y .v`;

/** The keywords of SystemVerilog that Verilog designs are apt to use as names. */
const NEW_KEYWORDS = new Set(
  `alias assert assume before bind bins bit break byte checker class const constraint context continue cover cross dist do
  expect export extern final global import inside int interface let local logic matches new null package packed priority
  program property protected pure rand ref restrict return sequence soft solve static string strong super tagged this
  type union unique until var virtual void weak wildcard with within`.split(/\s+/),
);

interface Attempt {
  /** Whether files that do not end in `.sv` are read as Verilog-2005. */
  oldKeywords?: boolean;
  dropSeverities?: boolean;
}

function argumentsOf({ options, tops, prelude, units, libraries }: Project): string {
  const plain = (name: string, what: string): string => escaped(name, what).slice(1, -1);
  const settings = [
    ...tops.flatMap((name) => ['--top', plain(name, 'module')]),
    ...Object.entries(options.parameters ?? {}).flatMap(([name, value]) => [
      '-G',
      `${plain(name, 'parameter')}=${literalOf(name, value)}`,
    ]),
    ...(options.blackBoxes ?? []).flatMap((name) => ['--blackboxed-module', plain(name, 'module')]),
    ...libraries.flatMap((name) => (name.startsWith(LIBRARY) ? [] : ['-v', name])),
  ];
  // With a backslash before it, no character means anything to slang's reader of arguments.
  const words = [...settings, prelude, ...units].map((word) => word.replace(/[^\w\u0080-\uffff]/g, '\\$&'));
  return `${FLAGS}\n${words.join('\n')}\n`;
}

function filesFor(project: Project, { oldKeywords, dropSeverities = false }: Attempt): Map<string, string> {
  const { workspace, options, units, libraries } = project;
  const files = new Map(workspace.files);
  for (const [name, text] of files) {
    const systemVerilog = !oldKeywords || isSystemVerilog(project, name);
    const dialect = { systemVerilog, dropSeverities, keepAssumptions: !options.ignoreConstraints };
    const edited = workspace.data.has(name) ? text : editForSlang(text, dialect);
    const isWrapped = !systemVerilog && (units.includes(name) || libraries.includes(name));
    files.set(name, isWrapped ? `\`begin_keywords "1364-2005" ${edited}\`end_keywords\n` : edited);
  }
  return files.set(ARGUMENTS, argumentsOf(project)).set(`${LIBRARY}/.keep`, '');
}

const topsOf = (tree?: SlangNode): SlangNode[] => tree?.members?.filter(({ kind }) => kind === 'Instance') ?? [];

/** A run that failed has a tree too, and a wrong setting may be why it failed. */
function checkSettings(
  { options, tops, workspace, units }: Project,
  tree: SlangNode | undefined,
  succeeded: boolean,
): void {
  const found = topsOf(tree).map(({ name }) => name);
  const { parameters = {}, blackBoxes = [] } = options;
  if (tops.length === 0 && (succeeded || found.length > 1)) onlyRoot(found, workspace.originals.get(units[0])?.file);
  const named = succeeded ? blackBoxes : tops.filter((name) => !found.includes(name));
  const modules = named.length > 0 ? findModules(workspace.files.values()).all : [];
  for (const name of named) if (!modules.includes(name)) throw noSuchModule(name, modules);
  // slang ignores a value for a parameter that the top does not have.
  const known = topsOf(tree)[0]?.body?.members?.filter(({ kind, isLocal }) => kind === 'Parameter' && !isLocal) ?? [];
  const unknown = Object.keys(parameters).find((name) => !known.some((parameter) => parameter.name === name));
  if (succeeded && unknown !== undefined) throw noSuchParameter(unknown);
}

function elaborationsOf({ workspace, options, tops }: Project, run: YosysRun, root: SlangNode): Elaborations {
  const mentions = mentionsIn(workspace);
  const common = {
    frontend: 'slang',
    version: versionOf(run),
    modules: modulesIn(run.netlist),
    warnings: warningsOf(run, workspace),
  } as const;
  return (position = 0): Elaborated => {
    const top = tops[position] ?? topsOf(root)[0].name;
    const tree = { ...root, members: root.members?.filter(({ kind, name }) => kind !== 'Instance' || name === top) };
    const symbols = new Symbols(tree, mentions);
    const { findings, assumptions } = new Survey(tree, symbols, options.blackBoxes ?? []);
    const [finding] = [...findings, ...(options.ignoreConstraints ? [] : assumptions)];
    if (finding) {
      const src = mentions(finding.module, finding.word);
      throw new InputError('unsupported', finding.message, src ? workspace.locate(src) : workspace.find(finding.word));
    }
    const assumes = assumptions.length > 0 || run.netlist.includes(BROKEN_ASSUMPTION);
    const undeclared = symbols.implicit.map(
      ({ name, src }) => `${quote(name)}${at(workspace.locate(src))} is not declared, and so is a wire of one bit.`,
    );
    const warnings = [...undeclared, ...common.warnings];
    const { declarations } = symbols;
    return { ...common, top: `\\${top}`, declarations, constants: symbols.constants(), assumes, warnings };
  };
}

/** The next way to try after an error, if there is one that may get past it. */
function nextAttempt({ workspace }: Project, attempt: Attempt, run: YosysRun, error: InputError): Attempt | undefined {
  const missing = missingFile(run);
  if (missing) return workspace.addMissing(missing.path, error.file) ? attempt : undefined;
  if (!attempt.dropSeverities && hasSeverityCalls(run)) return { ...attempt, dropSeverities: true };
  // Many .v files hold SystemVerilog, but others use its keywords as names.
  const words = error.excerpt?.replace(/\/\/.*/, '').match(/\w+/g) ?? [];
  const mayBeOld = !/\.svh?$/i.test(error.file ?? '') && words.some((word) => NEW_KEYWORDS.has(word));
  return mayBeOld && !attempt.oldKeywords && error.code !== 'unsupported'
    ? { ...attempt, oldKeywords: true }
    : undefined;
}

async function elaborateWith(yosys: Yosys, project: Project): Promise<Elaborations | undefined> {
  const script = [...libertyScript(project), `read_slang -f ${ARGUMENTS}`, `write_rtlil ${OUTPUTS.netlist}`];
  let error: InputError | undefined;
  for (let attempt: Attempt | undefined = {}; attempt;) {
    const run = await runYosys(yosys, script, filesFor(project, attempt), project.options.signal);
    // This Yosys has no slang, or one that is too old for the flags.
    if (!run.succeeded && !run.report && /^ERROR: (No such command|Bad command)/m.test(run.log)) return undefined;
    const tree = parseTree(run.printed);
    checkSettings(project, tree, run.succeeded);
    if (run.succeeded && tree) return elaborationsOf(project, run, tree);
    const next = errorOf(run, project.workspace);
    // Of two readings of the keywords, the one that gets further is likelier to be what was meant.
    if (
      error &&
      attempt.oldKeywords &&
      next.file === error.file &&
      (next.line ?? 0) <= (error.line ?? 0) &&
      next.code === 'syntax'
    )
      break;
    [error, attempt] = [next, nextAttempt(project, attempt, run, next)];
  }
  throw error;
}

/** Gives undefined if no Yosys here has slang. */
export async function elaborateWithSlang(project: Project): Promise<Elaborations | undefined> {
  for (const yosys of slangInstallations()) {
    const elaborated = await elaborateWith(yosys, project);
    if (elaborated) return elaborated;
  }
  return undefined;
}
