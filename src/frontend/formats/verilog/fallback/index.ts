// Elaborates a design with Yosys's `read_verilog`, for when slang cannot.
import { InputError } from '../../../../base/errors.js';
import { leftOutWarnings, type Elaborated, type Elaborations } from '../elaborated.js';
import { installations, installCommand, isNative, type Yosys } from '../installations.js';
import { modulesIn } from '../netlist/rtlil-parser.js';
import { sourceName } from '../netlist/rtlil.js';
import { addCells, isSystemVerilog, type Project } from '../project.js';
import { escaped, literalOf, noSuchModule, onlyRoot } from '../settings.js';
import { findModules, tokenize } from '../tokens.js';
import { OUTPUTS, runYosys, versionOf, type YosysRun } from '../yosys.js';
import { declarationsIn, hasZ, instancesIn } from './declarations.js';
import { editForFallback } from './edits.js';
import { expand, untranslatedIn } from './expand.js';
import { Hazards } from './hazards.js';
import { errorOf, warningsOf } from './messages.js';
import { allIn, parseTree, type ParsedNode } from './tree.js';

/**
 * The module that instantiates the top one. It sets the parameters just as Verilog would, signs and widths included.
 */
const WRAPPER = 'nondeduce_wrapper';

/** The wrapper also shows what this Yosys gets wrong: whether it keeps a `z`, and drops a value that is overridden. */
const SAMPLES = `wire z = 1'bz;
  wire clock, a, b, overridden; reg r;
  always @(posedge clock) if (a) begin if (b) r <= overridden; r <= 0; end`;

/**
 * Yosys only elaborates. Every pass after these may choose a value for an `x` or a missing start value, or drop a
 * clock, and so hide a leak. `proc_rmdead` is left out because it takes an `x` in a `case` label for a wildcard.
 */
const PASSES = [`hierarchy -check -top ${WRAPPER}`, 'proc_clean', 'proc_prune', 'proc_init', 'proc_arst', 'tribuf'];

function wrapperText(tops: string[], parameters: Record<string, string | number> = {}): string {
  const settings = Object.entries(parameters).map(
    ([name, value]) => `.${escaped(name, 'parameter')}(${literalOf(name, value)})`,
  );
  const list = settings.length > 0 ? `#(${settings.join(', ')})` : '';
  const instances = tops.map((top, i) => `${escaped(top, 'module')} ${list} top${i}();`);
  return `module ${WRAPPER}; ${instances.join(' ')} ${SAMPLES} endmodule\n`;
}

/** Yosys wants a package before its users, and a module declared once. */
function inReadingOrder({ units, libraries }: Project, texts: ReadonlyMap<string, string>): string[] {
  const textOf = (name: string): string => texts.get(name) ?? '';
  const declared = new Set(findModules(units.map(textOf)).all);
  const needed = [
    ...units,
    ...libraries.filter((name) => !findModules([textOf(name)]).all.some((module) => declared.has(module))),
  ];
  const words = new Map(
    needed.map((name) => [
      name,
      textOf(name).includes('::') || textOf(name).includes('package')
        ? tokenize(textOf(name)).map(({ text }) => text)
        : [],
    ]),
  );
  const homes = new Map(
    [...words].flatMap(([name, list]) => list.flatMap((word, i) => (list[i - 1] === 'package' ? [[word, name]] : []))),
  );
  const [entered, ordered] = [new Set<string>(), [] as string[]];
  const add = (name?: string): void => {
    if (name === undefined || entered.has(name)) return;
    entered.add(name);
    words.get(name)?.forEach((word, i, list) => list[i + 1] === '::' && add(homes.get(word)));
    ordered.push(name);
  };
  needed.forEach(add);
  return ordered;
}

function topsOf({ options, tops, units, workspace }: Project, texts: ReadonlyMap<string, string>): string[] {
  const { all, roots } = findModules(texts.values());
  for (const name of [...tops, ...(options.blackBoxes ?? [])]) {
    escaped(name, 'module');
    if (!all.includes(name)) throw noSuchModule(name, all);
  }
  if (tops.length > 0) return tops;
  const own = findModules(units.map((name) => texts.get(name) ?? '')).all;
  return [
    onlyRoot(
      roots.filter((name) => own.includes(name)),
      workspace.originals.get(units[0])?.file,
    ),
  ];
}

async function runOn(
  yosys: Yosys,
  project: Project,
  texts: ReadonlyMap<string, string>,
  allSystemVerilog: boolean,
): Promise<YosysRun> {
  const { workspace, options } = project;
  const files = new Map(workspace.files).set(WRAPPER, wrapperText(topsOf(project, texts), options.parameters));
  const reads = inReadingOrder(project, texts).map((name) => {
    const systemVerilog = allSystemVerilog || isSystemVerilog(project, name);
    const dialect = { systemVerilog, keepAssumptions: !options.ignoreConstraints };
    // An included file may be a unit too, so the expanded texts have names of their own.
    files.set(`${name}.expanded`, editForFallback(texts.get(name) ?? '', dialect, workspace.locate));
    return `tee -q -a ${OUTPUTS.report} read_verilog -defer -nopp -dump_ast1 ${systemVerilog ? '-sv ' : ''}${name}.expanded`;
  });
  const script = [
    ...addCells(project, files),
    `read_verilog -defer ${WRAPPER}`,
    ...reads,
    ...PASSES,
    `write_rtlil ${OUTPUTS.netlist}`,
  ];
  return runYosys(yosys, script, files, options.signal);
}

/** Many .v files hold SystemVerilog, but others use its keywords as names, so neither reading can come alone. */
async function runEitherWay(yosys: Yosys, project: Project, texts: ReadonlyMap<string, string>): Promise<YosysRun> {
  const first = await runOn(yosys, project, texts, false);
  if (first.succeeded) return first;
  const error = errorOf(first, project);
  const mayBeNewer = /syntax error|SystemVerilog|task name|module "(assume|assert|bind)"/i.test(error.message);
  if (!mayBeNewer || project.units.every((name) => isSystemVerilog(project, name))) throw error;
  const second = await runOn(yosys, project, texts, true);
  if (second.succeeded) return second;
  const other = errorOf(second, project);
  throw other.code === 'syntax' && other.file === error.file && (other.line ?? 0) < (error.line ?? 0) ? error : other;
}

/** The syntax trees of a module and of those that it leads to, as far as they have a netlist and are no black box. */
function treesUnder(top: string, trees: ReadonlyMap<string, ParsedNode>): ParsedNode[] {
  const names = new Set([top]);
  const found: ParsedNode[] = [];
  for (const module of names) {
    const tree = trees.get(module);
    if (!tree) continue;
    found.push(tree);
    for (const { kind, name } of allIn(tree)) if (kind === 'CELLTYPE') names.add(name);
  }
  return found;
}

/** The names of functions and tasks that are declared `automatic`, wherever they are declared. */
function automaticIn(words: readonly string[]): string[] {
  const routines = new Map<string, boolean>();
  words.forEach((word, first) => {
    if (word !== 'function' && word !== 'task') return;
    let end = first;
    for (let depth = 0; end < words.length && (depth > 0 || !/^[;(]$/.test(words[end])); end++)
      depth += Number(words[end] === '[') - Number(words[end] === ']');
    routines.set(words[end - 1], words[first + 1] === 'automatic' && routines.get(words[end - 1]) !== false);
  });
  return [...routines].flatMap(([name, isAutomatic]) => (isAutomatic ? name : []));
}

export async function elaborateWithFallback(project: Project): Promise<Elaborations> {
  const { workspace, options } = project;
  const [yosys] = installations();
  if (!yosys) throw new InputError('io', `Reading Verilog needs Yosys. To get it, run: ${installCommand()}`);
  const texts = await expand(yosys, project);
  const run = await runEitherWay(yosys, project, texts);
  const names = topsOf(project, texts);
  const modules = modulesIn(run.netlist);
  const wrapper = modules.get(`\\${WRAPPER}`) ?? '';
  const parsed = parseTree(run.report);
  if (parsed.length === 0)
    throw new InputError('unsupported', 'This version of Yosys wrote a syntax tree that cannot be read.');
  const used = new Set([...modules.keys()].map((name) => sourceName({ name })));
  const trees = new Map(parsed.filter(({ name }) => used.has(name)).map((tree) => [tree.name, tree]));
  const declarations = new Map([...trees.values()].flatMap((tree) => [...instancesIn(tree), ...declarationsIn(tree)]));
  for (const name of options.blackBoxes ?? []) trees.delete(name);
  const words = [...texts.values()].flatMap((text) => tokenize(text).map((token) => token.text));
  const common: Omit<Elaborated, 'top' | 'topName' | 'constructs'> = {
    ...{ frontend: 'yosys', version: versionOf(run), seesDisk: isNative(yosys), modules, declarations, constants: [] },
    assumes: words.includes('assume'),
    hidingZ: /1'z/.test(wrapper) ? [] : [...trees.values()].filter(hasZ).map(({ name }) => name),
    automatic: automaticIn(words),
    warnings: [...leftOutWarnings(untranslatedIn(project)), ...warningsOf(run.log, workspace)],
  };
  const losesOverrides = /assign .*overridden/.test(wrapper);
  return (position = 0) => {
    const top = new RegExp(`^ *cell (\\S+) \\\\top${position}$`, 'm').exec(wrapper)?.[1] ?? '';
    const checked = options.ignoreHazards ? [] : treesUnder(names[position], trees);
    for (const { src, what } of checked.flatMap((tree) => new Hazards(tree, losesOverrides).found))
      throw new InputError('unsupported', `read_verilog may misread ${what}.`, workspace.locate(src));
    const constructs = new Set(checked.flatMap((tree) => allIn(tree)).map(({ kind }) => kind));
    return { ...common, top, topName: names[position], constructs: [...constructs] };
  };
}
