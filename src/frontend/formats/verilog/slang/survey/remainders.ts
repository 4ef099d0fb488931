// Confirms on slang's tree that each signed remainder was put into a sum with zero.
import type { Symbols } from '../symbols.js';
import { child, childrenOf, type SlangNode } from '../tree.js';

function unconverted(node?: SlangNode): SlangNode | undefined {
  while (node?.kind === 'Conversion') node = child(node, 'operand');
  return node;
}

/** The operation within `1'sb0 + …` or `… %= …`, if a node is one of these. */
function wrappedBy(node: SlangNode): SlangNode | undefined {
  const isSum = node.op === 'Add' && unconverted(child(node, 'left'))?.value === "1'sd0";
  const inner = isSum || (node.kind === 'Assignment' && node.op) ? unconverted(child(node, 'right')) : undefined;
  return inner?.op === 'Mod' ? inner : undefined;
}

/**
 * The name of a module or package in which slang could still work out a signed remainder without its sign. Constants
 * count too, and so this looks at the whole tree.
 */
export function findUnsignedRemainder(
  node: SlangNode,
  symbols: Symbols,
  module = '',
  inCall = false,
): string | undefined {
  if (node.isUninstantiated || node.kind?.endsWith('Assertion')) return undefined;
  // Only in a function can `%=` be worked out on constants.
  const isBare = node.op === 'Mod' && (node.kind === 'BinaryOp' || inCall);
  if (isBare && symbols.shapeOf(node.type)?.signed !== false) return module;
  const name = node.kind === 'InstanceBody' || node.kind === 'Package' ? node.name : module;
  for (const inner of childrenOf(wrappedBy(node) ?? node)) {
    const found = findUnsignedRemainder(inner, symbols, name, inCall || node.kind === 'Subroutine');
    if (found !== undefined) return found;
  }
  return undefined;
}
