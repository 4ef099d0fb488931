// From what a front end hands over to a circuit. This needs no Yosys, so it can be done again for another policy's cuts.
import { InputError } from '../../../base/errors.js';
import type { Circuit, Provenance } from '../../../model/circuit/circuit.js';
import type { Layout } from '../../../model/circuit/memory.js';
import type { ReadOptions } from '../options.js';
import { keyOf, restore, save } from './cache/store.js';
import { locator, type Elaborated, type Locate, type Original } from './elaborated.js';
import { mendFallback } from './fallback/mend.js';
import { circuitOf, type CircuitOptions } from './netlist/circuit.js';
import { applyCuts, type Cuts } from './netlist/cuts.js';
import { flatten } from './netlist/flatten.js';
import { Netlist } from './netlist/netlist.js';
import { parseRtlil } from './netlist/rtlil-parser.js';
import type { Design, Module } from './netlist/rtlil.js';
import { withWiring } from './netlist/wiring.js';
import { mendSlang } from './slang/mend.js';

/** All that a circuit is built from, as plain data. */
export interface Blueprint extends Elaborated {
  originals: ReadonlyMap<string, Original>;
  options: Pick<ReadOptions, 'blackBoxes' | 'ignoreConstraints'> & CircuitOptions;
  provenance: Provenance;
  /** Set if the design has come through a cache. The key stands for all that it was read from. */
  cache?: { folder: string; key: string };
  /** By default no word of a large memory is a register. */
  layout?: Layout;
}

/** Cuts and probes need a second build straight after the first. The modules are large, so they are only weakly held. */
const mended = new WeakMap<Blueprint, WeakRef<Design>>();

/** The modules, parsed and mended. Nothing changes them afterwards. */
function designOf(blueprint: Blueprint, locate: Locate): Design {
  const known = mended.get(blueprint)?.deref();
  if (known) return known;
  // Certificates rely on the order of the bits. From slang, the order of a memory's ports has a meaning.
  const design = parseRtlil(blueprint.modules, blueprint.top, blueprint.frontend === 'yosys');
  const top = design.get(blueprint.top);
  if (!top) throw new InputError('model', 'Yosys gave no netlist for the top module.');
  if (blueprint.frontend === 'slang') mendSlang(design, top, blueprint.declarations, locate);
  else mendFallback(design, blueprint, locate);
  mended.set(blueprint, new WeakRef(design));
  return design;
}

export function build(blueprint: Blueprint, cuts: Cuts = new Map(), wired = false): Circuit {
  const { options, constants, provenance } = blueprint;
  const locate = locator(blueprint.originals);
  const design = designOf(blueprint, locate);
  // Each bit of a memory is a wire that can be probed.
  const netlist = new Netlist(wired ? 'whole' : blueprint.layout);
  if (wired) netlist.origins = new Map();
  flatten(design, design.get(blueprint.top) as Module, locate, options.blackBoxes, netlist);
  if (options.ignoreConstraints) netlist.assumptions.length = 0;
  applyCuts(netlist, cuts);
  const circuit = wired ? withWiring(netlist, () => circuitOf(netlist, options)) : circuitOf(netlist, options);
  const ignored = options.ignoreConstraints && blueprint.assumes ? ["The design's assumptions are ignored."] : [];
  const warnings = [...circuit.warnings, ...blueprint.warnings, ...ignored];
  return { ...circuit, constants, provenance, warnings, layout: netlist.layout, netlist: blueprint };
}

/** As {@link build}, through the cache if the design has come through one. */
function buildOrRestore(blueprint: Blueprint, cuts: Cuts, wired = false): Circuit {
  const { cache } = blueprint;
  if (!cache) return build(blueprint, cuts, wired);
  // The reading's key stands for the parts that are large. Any other may have been changed since.
  const small = { ...blueprint, modules: 0, declarations: 0, constants: 0, originals: 0, cache: 0 };
  const key = keyOf(cache.key, small, [...cuts], wired);
  const known = restore<Circuit>(cache.folder, key);
  if (known) return { ...known, netlist: blueprint };
  const circuit = build(blueprint, cuts, wired);
  // A folder that has served the reading and takes nothing more is meant to be only read, which needs no warning.
  save(cache.folder, key, { ...circuit, netlist: undefined });
  return circuit;
}

/**
 * The circuit in which all that reads these bits reads new inputs instead. They take the names of the bits, and a signal
 * that is cut whole becomes an input. Gives undefined for a circuit that is not from Verilog.
 */
export function cutSignals({ netlist }: Circuit, cuts: Cuts, wired = false): Circuit | undefined {
  const blueprint = netlist as Blueprint | undefined;
  return blueprint && buildOrRestore(blueprint, cuts, wired);
}

/** A circuit from Verilog, with its large memories divided in another way. */
export const withLayout = ({ netlist }: Circuit, layout: Layout): Circuit =>
  buildOrRestore({ ...(netlist as Blueprint), layout }, new Map());
