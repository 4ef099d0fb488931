// Combinations of accepted constructs that `read_slang` reads otherwise than the language defines them.
import { EMPTIED } from '../edits/marks.js';
import type { Symbols } from '../symbols.js';
import { addressIn, child, digitsOf, findAll, listIn, nameIn, type SlangNode } from '../tree.js';

/** What is wrong, as the start of a sentence, and the words by which it may be found in the source. */
export type Fault = [what: string, ...words: string[]];

type Check = (node: SlangNode, symbols: Symbols) => Fault | false | undefined;

const hasUnknown = (node?: SlangNode): boolean => findAll(node, ({ constant }) => digitsOf(constant) !== 0).length > 0;

/** Only in a label that is a constant as a whole does `read_slang` take an `x` or `z` for a wildcard. */
const checkWildcards: Check = (node) => {
  if (!/^Wildcard/.test(String(node.condition))) return undefined;
  const labels = listIn(node, 'items').flatMap((item) => listIn(item, 'expressions'));
  const others = [child(node, 'expr'), ...labels.filter(({ constant }) => constant === undefined)];
  return others.some(hasUnknown) && ['A wildcard stands outside a constant label', 'casez', 'casex'];
};

const widthOf = (node: SlangNode | undefined, symbols: Symbols): number =>
  node?.kind === 'Streaming'
    ? listIn(node, 'streams').reduce((sum, stream) => sum + widthOf(child(stream, 'operand'), symbols), 0)
    : (symbols.shapeOf(node?.type ?? '')?.width ?? NaN);

const checkAssignment: Check = (node, symbols) => {
  const [left, timing] = [child(node, 'left') as SlangNode, child(node, 'timingControl')];
  if (timing && timing.kind !== 'Delay') return ['An assignment waits for an event', 'repeat', '@'];
  const isUneven = (stream: SlangNode): boolean => widthOf(stream, symbols) % (Number(stream.sliceSize) || 1) !== 0;
  const streams = findAll(left, ({ kind }) => kind === 'Streaming');
  const isExact = widthOf(left, symbols) === widthOf(child(node, 'right'), symbols) && !streams.some(isUneven);
  return (
    streams.length > 0 && !isExact && ['A stream is assigned bits that do not fill its slices exactly', '<<', '>>']
  );
};

/** `read_slang` drops the delays and takes such a block for logic. */
const checkBlock: Check = ({ procedureKind, body }) => {
  const startsWithEvents = body?.kind === 'Timed' && child(body, 'timing')?.kind !== 'Delay';
  const waits =
    procedureKind === 'Always' && !startsWithEvents && findAll(body, ({ kind }) => kind === 'Timed').length > 0;
  return waits && ['An always block does not start with the events that it waits for', '#', '@'];
};

/** `read_slang` makes one wire for a name, and stops if it meets the name again. */
export function repeatedNames({ members = [] }: SlangNode): string[] {
  const seen = new Set<string>();
  const variables = members.filter(({ kind }) => kind === 'Net' || kind === 'Variable');
  return variables.flatMap(({ name }) => (seen.size === seen.add(name).size ? name : []));
}

const checkNames: Check = (scope) => {
  const [name] = repeatedNames(scope);
  return name !== undefined && [`"${name}" is declared twice`, name];
};

const checkInstance: Check = ({ body }, symbols) => {
  const members = body?.members ?? [];
  const isLeftOpen = ({ kind, direction }: SlangNode): boolean => kind === 'InterfacePort' || direction === 'InOut';
  const port = members.some(({ name }) => name === EMPTIED) ? members.find(isLeftOpen) : undefined;
  return port
    ? [`The port "${port.name}" of a black box is no input or output`, port.name]
    : body && checkNames(body, symbols);
};

const checkStrength: Check = ({ driveStrength0, driveStrength1 }) =>
  [driveStrength0, driveStrength1].includes('HighZ') && ['A driver has the strength of a z', 'highz0', 'highz1'];

const checkType: Check = ({ type, symbol = ' ' }, symbols) =>
  !symbols.isBits(type) && ['A value is a real number, or a union that is not packed', nameIn(String(symbol)), 'real'];

export const CHECKS: Partial<Record<string, Check>> = {
  Assignment: checkAssignment,
  Case: checkWildcards,
  ContinuousAssign: checkStrength,
  Conversion: checkType,
  GenerateBlock: checkNames,
  HierarchicalValue: checkType,
  Instance: checkInstance,
  Net: checkStrength,
  ProceduralBlock: checkBlock,
  ValueRange: (node) => hasUnknown(node) && ['A range or a varying item of "inside" has an x or z', 'inside'],
  NamedValue: (node, symbols) =>
    symbols.nodes.get(addressIn(node.symbol))?.kind === 'ClockVar'
      ? ['A signal is used through a clocking block', nameIn(String(node.symbol))]
      : checkType(node, symbols),
  PrimitiveInstance: (node, symbols) =>
    listIn(node, 'ports')[1]?.kind === 'Assignment'
      ? ['A gate has several outputs', 'buf', 'not']
      : checkStrength(node, symbols),
};
