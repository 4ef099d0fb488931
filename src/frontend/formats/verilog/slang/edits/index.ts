// Edits that keep the meaning of an expanded source, and bring it within what `read_slang` reads rightly. Tokens say
// little of scopes and types, so the survey confirms the edits on slang's tree, and refuses the design where one missed.
import { withoutDeclarations } from '../../assertions.js';
import { PROCESSES } from '../../statements.js';
import { applyEdits, editsAt, endOf, insert, tokenize, type Edit, type Token } from '../../tokens.js';
import type { Expansion, Places } from '../places.js';
import { restateClaims, restateVaryingItems } from './choices.js';
import { BLOCK_NUMBER } from './marks.js';
import { editModules, type ModuleSettings } from './modules.js';
import { signRemainders } from './remainders.js';
import { separateResets } from './resets.js';
import { editSimulation } from './simulation.js';
import { renameRepeatedWires } from './wires.js';

export interface EditSettings extends ModuleSettings {
  keepAssumptions: boolean;
  /** The variables that slang's tree shows among the items of an `inside`. */
  varyingItems: ReadonlySet<string>;
  /** The wires that it shows to be declared twice in one scope. */
  repeatedWires: ReadonlySet<string>;
}

/** Each number goes after the token before its block, which is mostly on another line, so that columns stay. */
function numberBlocks(expansion: Expansion, places: Places): Edit[] {
  let isInPrimitive = false;
  const { tokens } = expansion;
  return editsAt(tokens, `primitive endprimitive ${PROCESSES}`, (i) => {
    const { text } = tokens[i];
    if (text.endsWith('primitive')) isInPrimitive = text === 'primitive';
    if (i === 0 || isInPrimitive || text === 'endprimitive') return [];
    return insert(endOf(tokens[i - 1]), ` (* ${BLOCK_NUMBER} = ${places.addBlock(expansion, i)} *)`);
  });
}

export function editForSlang(expansion: Expansion, places: Places, settings: EditSettings): string {
  // Each pass sees what those before it made, and the resets come last since they copy statements.
  const passes: ((tokens: readonly Token[], source: string) => Edit[])[] = [
    (tokens, source) => [
      ...withoutDeclarations(tokens),
      ...editModules(tokens, settings),
      ...editSimulation(tokens, settings.keepAssumptions),
      ...restateClaims(tokens, source),
      ...numberBlocks(expansion, places),
    ],
    (tokens) => renameRepeatedWires(tokens, settings.repeatedWires),
    signRemainders,
    (tokens) => restateVaryingItems(tokens, settings.varyingItems),
    separateResets,
  ];
  let { text, tokens } = expansion;
  for (const pass of passes) {
    const edits = pass(tokens, text);
    if (edits.length === 0) continue;
    text = applyEdits(text, edits);
    if (pass !== passes.at(-1)) tokens = tokenize(text);
  }
  return text;
}
