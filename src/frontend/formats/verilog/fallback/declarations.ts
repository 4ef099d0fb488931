// What the netlist does not record of a module's variables, from its syntax tree.
import { arrayOf, BIT, type Declaration, type Shape } from '../elaborated.js';
import { allIn, digitsOf, has, numberOf, rangesIn, targetsOf, WIDTH_FREE, type ParsedNode } from './tree.js';

export const isVariable = ({ kind }: ParsedNode): boolean => kind === 'WIRE' || kind === 'MEMORY';

/** The shape of several packed dimensions, if all their bounds are plain numbers. */
function shapeOf(ranges: ParsedNode[]): Shape | undefined {
  return ranges.reduceRight<Shape | undefined>((element, { children }) => {
    const [left, right] = children.map(numberOf);
    return element && left !== undefined && right !== undefined ? arrayOf(left, right, element) : undefined;
  }, BIT);
}

function firstIndexOf(ranges: ParsedNode[][]): Declaration['firstIndex'] {
  if (ranges.flat().some(({ kind }) => kind === 'NEG')) return 'negative';
  return ranges.every((ends) => ends.some((end) => numberOf(end) === 0)) ? undefined : 'other';
}

/** The names that a block assigns with `=`, and goes on to read for something else. */
function readEarlyIn(block: ParsedNode): Set<string> {
  const [assigned, read] = [new Set<string>(), new Set<string>()];
  const visit = (node: ParsedNode, own: string[]): void => {
    if (node.kind === 'IDENTIFIER' && assigned.has(node.name) && !own.includes(node.name)) read.add(node.name);
    const targets = node.kind.startsWith('ASSIGN_') ? targetsOf(node.children[0]).map(({ name }) => name) : own;
    for (const inner of node.children) visit(inner, targets);
    if (node.kind === 'ASSIGN_EQ') for (const name of targets) assigned.add(name);
  };
  visit(block, []);
  return read;
}

/** Leaves out the connections whose value is the same at any width. */
function operatorsOf({ children }: ParsedNode): Declaration['operators'] {
  const operators = new Map<string | number, string[]>();
  children
    .filter(({ kind }) => kind === 'ARGUMENT')
    .forEach(({ name, children: [value] }, i) => {
      if (!value || WIDTH_FREE.test(value.kind) || /^(IDENTIFIER|PREFIX|CONSTANT)$/.test(value.kind)) return;
      operators.set(
        name || i + 1,
        allIn(value).map(({ kind }) => kind),
      );
    });
  return operators;
}

export const instancesIn = (module: ParsedNode): [string, Declaration][] =>
  allIn(module)
    .filter(({ kind }) => kind === 'CELL')
    .map((cell) => [cell.src, { operators: operatorsOf(cell) }]);

/** By the `src` attribute of each. */
export function declarationsIn(module: ParsedNode): [string, Declaration][] {
  const nodes = allIn(module);
  const types = new Map(
    nodes.filter(({ kind }) => kind === 'TYPEDEF').map(({ name, children }) => [name, children[0]]),
  );
  const readEarly = new Set(nodes.flatMap((node) => (node.kind === 'ALWAYS' ? [...readEarlyIn(node)] : [])));
  const hasSeveralDimensions = ({ children: [first, second] }: ParsedNode): boolean => {
    const type = first?.kind === 'WIRETYPE' ? types.get(first.name) : undefined;
    if (first?.kind === 'MULTIRANGE' || second?.kind === 'MULTIRANGE') return true;
    return type !== undefined && isVariable(type) && (second !== undefined || hasSeveralDimensions(type));
  };
  return nodes.filter(isVariable).map((node) => {
    const [packed, unpacked] = node.children;
    const shape =
      node.kind === 'WIRE' && packed?.kind === 'MULTIRANGE' && !unpacked ? shapeOf(packed.children) : undefined;
    const declaration: Declaration = {
      holds: has(node, 'reg') && !has(node, 'logic'),
      readEarly: readEarly.has(node.name),
      shape: shape && { ...shape, signed: has(node, 'signed') },
      flattened: !shape && hasSeveralDimensions(node),
      firstIndex: firstIndexOf(rangesIn(unpacked).map(({ children }) => children)),
    };
    return [node.src, declaration];
  });
}

/** Whether a `z` is written or made anywhere but in the label of a `case`. */
export function hasZ(node: ParsedNode): boolean {
  if (node.kind === 'PRIMITIVE' && /if[01]$|mos$/.test(node.name)) return true;
  return (
    digitsOf(node).includes('z') || (node.kind.startsWith('COND') ? node.children.slice(-1) : node.children).some(hasZ)
  );
}
