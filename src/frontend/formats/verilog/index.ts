import { dirname } from 'node:path';
import { InputError } from '../../../base/errors.js';
import type { Circuit } from '../../../model/circuit/circuit.js';
import type { ReadOptions, ModelFile } from '../options.js';
import { decodeText } from '../text.js';
import { circuitOf } from './circuit.js';
import { flatten } from './flatten.js';
import { errorOf, markHiddenZ, refuseHierarchicalNames, warningsOf } from './messages.js';
import { pauseFor } from './pause.js';
import { parseRtlil } from './rtlil-parser.js';
import { Z, type Design, type Module } from './rtlil.js';
import type { Locate } from './scope.js';
import { definesText, findModules, onlyRoot, scriptText, WRAPPER, wrapperText } from './script.js';
import { Workspace } from './workspace.js';
import { runYosys } from './yosys.js';

/** A design as Yosys leaves it: parameters and `generate` blocks are worked out, and nothing is optimised. */
export interface Elaborated {
  design: Design;
  top: Module;
  locate: Locate;
  warnings: string[];
}

export async function elaborate(sources: ModelFile[], options: ReadOptions): Promise<Elaborated> {
  const workspace = new Workspace(options.includeDirs ?? []);
  const files = sources.map(({ file, bytes }) => ({
    name: workspace.add({ file, text: decodeText(bytes, file) }),
    systemVerilog: /\.svh?$/i.test(file ?? ''),
  }));
  const modules = findModules([...workspace.files.values()]);
  const top = options.top ?? onlyRoot(modules.roots, sources[0].file);
  const [defines, wrapper] = [definesText(options.defines ?? {}), wrapperText(top, options.parameters ?? {})].map(
    (text) => ({
      name: workspace.add({ text, generated: true }, dirname(sources[0].file ?? '.')),
      systemVerilog: false,
    }),
  );
  workspace.markIndices();
  const attempt = async (list: typeof files): Promise<{ output: string; log: string; error?: InputError }> => {
    const run = await runYosys(scriptText([defines, wrapper, ...list]), workspace.files, options.signal);
    return run.succeeded ? run : { ...run, error: errorOf(run.log, workspace, modules.all) };
  };

  // Many .v files hold SystemVerilog, but others use its keywords as names, so neither reading can come alone.
  let result = await attempt(files);
  const { error } = result;
  if (
    error &&
    /syntax error|SystemVerilog|task name/.test(error.message) &&
    files.some((file) => !file.systemVerilog)
  ) {
    const second = await attempt(files.map((file) => ({ ...file, systemVerilog: true })));
    const stopsSooner =
      second.error?.code === 'syntax' &&
      second.error.file === error.file &&
      (second.error.line ?? 0) < (error.line ?? 0);
    if (!stopsSooner) result = second;
  }
  if (result.error) throw result.error;

  const warnings = warningsOf(result.log, workspace);
  const design = parseRtlil(result.output);
  refuseHierarchicalNames(result.log, design, workspace);
  const outer = design.get(`\\${WRAPPER}`);
  if (!outer?.connections.some(({ value }) => value.includes(Z))) markHiddenZ(result.log, design, workspace);
  const module = design.get(outer?.cells.find(({ name }) => name === '\\top')?.type ?? '');
  if (!module) throw new InputError('model', 'Yosys gave no netlist for the top module.');
  return { design, top: module, locate: workspace.locate, warnings };
}

export async function compile({ design, top, locate, warnings }: Elaborated, options: ReadOptions): Promise<Circuit> {
  const pause = pauseFor(options.signal);
  const netlist = await flatten(design, top, locate, pause);
  const [assumption] = netlist.assumptions;
  if (assumption && !options.ignoreConstraints) {
    const message =
      'An "assume" restricts the inputs, but H and L must be free to take any action. ' +
      'Pass --ignore-constraints to check the design without its assumptions.';
    throw new InputError('unsupported', message, assumption);
  }
  const circuit = await circuitOf(netlist, pause);
  circuit.warnings.push(...warnings, ...(assumption ? ["The design's assumptions are ignored."] : []));
  return circuit;
}

/** Reads Verilog and SystemVerilog files as one design. */
export async function readVerilog(sources: ModelFile[], options: ReadOptions = {}): Promise<Circuit> {
  return compile(await elaborate(sources, options), options);
}
