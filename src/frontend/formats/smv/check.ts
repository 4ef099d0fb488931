import { type Assignment, type FlatModel, meaningOf, type Term } from './flat.js';
import type { Source } from './source.js';
import { describe, join, type Type, type Types } from './types.js';

/** Checks the types of all statements, and that each reads only what its kind of statement may. */
export function checkModel(model: FlatModel, types: Types, source: Source): void {
  function requireOneState(term: Term, where: string): void {
    const { next, input } = types.typing(term);
    if (next) throw source.error('model', `next() cannot be used in ${where}.`, next.at);
    if (input) throw source.error('model', `The IVAR "${input.name}" cannot be used in ${where}.`, input.at);
  }

  function checkAssignment({ phase, target, value, at }: Assignment): void {
    const [wanted, given] = [types.of(target), types.of(value)];
    if (!isAssignable(wanted, given)) {
      const meaning = meaningOf(target);
      const name = meaning.op === 'variable' ? `"${meaning.variable.name}"` : 'The left side';
      throw source.error('model', `${name} is ${describe(wanted)}, but is assigned ${describe(given)}.`, at);
    }
    if (phase !== 'next') requireOneState(value, phase === 'init' ? 'an init() assignment' : 'an assignment "x := e"');
  }

  for (const { value } of model.defines) types.of(value);
  for (const assignment of model.assignments) checkAssignment(assignment);
  for (const { section, value } of model.constraints) {
    types.requireBoolean(value, section);
    if (section !== 'TRANS') requireOneState(value, section);
  }
}

/** Whether some value of the type `given` could be one of `wanted`. */
function isAssignable(wanted: Type, given: Type): boolean {
  if (!join(wanted, given)) return false;
  if (wanted.kind === 'array' && given.kind === 'array') return isAssignable(wanted.element, given.element);
  return wanted.kind === given.kind || wanted.kind === 'mixed' || given.kind === 'mixed';
}
