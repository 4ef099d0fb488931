import type { Circuit } from '../../../model/circuit/circuit.js';
import { checkModel } from './check.js';
import { compile, constantEvaluator } from './compile.js';
import { flatten } from './flatten.js';
import { parse } from './parse.js';
import { Source } from './source.js';
import { Types } from './types.js';

/** Reads a model in NuSMV's synchronous language. */
export function readSmv(text: string, file?: string): Circuit {
  const source = new Source(text, file);
  const types = new Types(source);
  const model = flatten(parse(source), source, constantEvaluator(types, source));
  checkModel(model, types, source);
  return compile(model, types, source);
}
