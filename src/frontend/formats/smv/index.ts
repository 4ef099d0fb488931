import { InputError } from '../../../base/errors.js';
import type { Circuit, Cuts } from '../../../model/circuit/circuit.js';
import { checkModel } from './check.js';
import { compile, constantEvaluator } from './compile.js';
import { type CutTypes, flatten } from './flatten.js';
import { parse } from './parse.js';
import { Source } from './source.js';
import { Types } from './types.js';

/** Reads a model in NuSMV's synchronous language. The variables and DEFINEs in `cuts` become IVARs of these types. */
export function readSmv(text: string, file?: string, cuts: CutTypes = new Map()): Circuit {
  const source = new Source(text, file);
  const types = new Types(source);
  const model = flatten(parse(source), source, constantEvaluator(types, source), cuts);
  checkModel(model, types, source);
  return compile(model, types, source);
}

/** Cuts whole variables and DEFINEs of the circuit that the text gave. */
export function cutSmv(circuit: Circuit, text: string, file: string | undefined, cuts: Cuts): Circuit {
  const signals = circuit.signals.filter(({ name }) => cuts.has(name));
  const partial = signals.find(({ name, bits }) => cuts.get(name)?.length !== bits.length);
  if (partial) throw new InputError('policy', `cut: in SMV, only the whole of "${partial.name}" can be cut.`);
  const made = readSmv(
    text,
    file,
    new Map(signals.map(({ name, type, bits }) => [name, { ...type, width: bits.length }])),
  );
  const missed = made.signals.find(({ name, kind }) => cuts.has(name) && kind !== 'input');
  if (missed) throw new InputError('policy', `cut: "${missed.name}" cannot be cut, as it is an element of a DEFINE.`);
  return made;
}
