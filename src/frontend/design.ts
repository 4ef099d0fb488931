import { InputError } from '../base/errors.js';
import type { Circuit, Provenance } from '../model/circuit/circuit.js';
import { type Layout, type Treatment, widened } from '../model/circuit/memory.js';
import type { Model } from '../model/model.js';
import type { Policy } from '../model/policy.js';
import type { TableModel } from '../model/table/table.js';
import type { Format, ModelFile, ReadOptions } from './formats/options.js';
import { readDesign } from './formats/read.js';
import { decodeText } from './formats/text.js';
import type { Cutter } from './policy/cut.js';
import { WordsNeeded } from './policy/stand-ins.js';

/** All that a model is made from, as plain data. */
export interface Sources {
  files: ModelFile[];
  format: Format;
  options: Omit<ReadOptions, 'signal'>;
  policy?: Policy;
}

/** A model that has been read. It is plain data, unless it was built in code. */
export interface Design {
  name: string;
  format: Format | 'code';
  model: Model;
  /** Set for a circuit that has no policy. It can be inspected, but not checked. */
  lacksPolicy: boolean;
  /** As much as the options and the reader tell. */
  provenance?: Partial<Provenance>;
  /** What another policy is applied to. It has no cuts. */
  circuit?: Circuit;
  /** The same with the policy's cuts, if it has large memories, so that a treatment of them need not cut it again. */
  cut?: Circuit;
  sources?: Sources;
  /** For a circuit that was built in code. */
  cutter?: Cutter;
}

type Origin = Omit<Design, 'model' | 'lacksPolicy'>;

async function cutterOf(circuit: Circuit, { format, options, files: [{ file, bytes }] }: Sources): Promise<Cutter> {
  if (format === 'aiger') {
    const { cutAiger } = await import('./formats/aiger/cut.js');
    const { readAiger } = await import('./formats/aiger/index.js');
    return (cuts, wired) => cutAiger(wired ? readAiger(bytes, file, { ...options, wired }) : circuit, bytes, cuts);
  }
  if (format === 'smv') {
    const { cutSmv } = await import('./formats/smv/index.js');
    return (cuts) => cutSmv(circuit, decodeText(bytes, file), file, cuts);
  }
  const { cutSignals } = await import('./formats/verilog/build.js');
  return (cuts, wired) => cutSignals(circuit, cuts, wired) as Circuit;
}

export async function applyPolicy(
  read: TableModel | Circuit,
  policy: Policy | undefined,
  origin: Origin,
): Promise<Design> {
  if ('kind' in read) {
    if (policy)
      throw new InputError('policy', 'A JSON machine takes no policy: it says itself what H and L do and see.');
    return { ...origin, name: read.name ?? origin.name, model: read, lacksPolicy: false };
  }
  const { bind, bindFree } = await import('./policy/bind.js');
  if (!policy) return { ...origin, circuit: read, cut: undefined, model: bindFree(read), lacksPolicy: true };
  const { cutCircuit } = await import('./policy/cut.js');
  const isRebuilt = policy.cut?.length || policy.probes;
  const { sources, cutter = sources && isRebuilt ? await cutterOf(read, sources) : undefined } = origin;
  try {
    const cut = cutter ? cutCircuit(read, policy, cutter) : read;
    return { ...origin, circuit: read, cut: cut.memories && cut, model: bind(cut, policy), lacksPolicy: false };
  } catch (error) {
    if (!(error instanceof WordsNeeded)) throw error;
    const { withLayout } = await import('./formats/verilog/build.js');
    return applyPolicy(withLayout(read, layoutFor(error, read, policy)), policy, origin);
  }
}

/** A layout with the words that are needed. It takes in all others that the policy seems to name, to spare more builds. */
function layoutFor(
  { memory, registers, borders }: WordsNeeded,
  { memories = [], layout: before = {} }: Circuit,
  policy: Policy,
): Layout {
  const needed = widened(before, memory, registers, borders);
  if (JSON.stringify(needed) === JSON.stringify(before)) return 'whole';
  const offset = memories.find(({ name }) => name === memory)?.offset ?? 0;
  const named = JSON.stringify(policy)
    .split(`${memory}[`)
    .slice(1)
    .map((rest) => Number(/^-?\d+(?=\])/.exec(rest)?.[0]) - offset)
    .filter((index) => index >= 0);
  return widened(
    needed,
    memory,
    named.map((index) => ({ first: index, last: index })),
  );
}

/** A design from Verilog with its large memories divided in another way, or treated, or both. */
export async function reshape(design: Design, layout?: Layout, treatment?: Treatment): Promise<Design> {
  const { circuit, model, lacksPolicy } = design;
  if (!circuit?.netlist || model.kind === 'table') return design;
  const { withLayout } = await import('./formats/verilog/build.js');
  const isSame = !layout || JSON.stringify(layout) === JSON.stringify(circuit.layout);
  const laid = isSame
    ? design
    : await applyPolicy(withLayout(circuit, layout), lacksPolicy ? undefined : model.policy, design);
  if (!treatment || !laid.cut) return laid;
  const { bind } = await import('./policy/bind.js');
  return { ...laid, model: bind(laid.cut, model.policy, treatment) };
}

/** The design leaves its sources out, since the caller has them, and may be in another thread. */
export async function compile(sources: Sources, signal?: AbortSignal): Promise<Design> {
  const { files, format, options, policy } = sources;
  const read = await readDesign(files, { ...options, signal });
  const { top, parameters, defines } = options;
  const provenance = { top, parameters, defines, ...('kind' in read ? {} : read.provenance) };
  const design = await applyPolicy(read, policy, {
    name: top ?? files[0].file ?? 'model',
    format,
    provenance,
    sources,
  });
  return { ...design, sources: undefined };
}

/** The same design under another policy, or under none. */
export function rebind(design: Design, policy?: Policy): Promise<Design> {
  const { circuit, model, sources } = design;
  return applyPolicy(circuit ?? (model as TableModel), policy, {
    ...design,
    sources: sources && { ...sources, policy },
  });
}
