// What statements and expressions change and read, with all that they call.
import { lookUp } from '../../../../../base/lists.js';
import { BROKEN_ASSUMPTION } from '../edits/marks.js';
import type { Symbols } from '../symbols.js';
import { addressIn, child, childrenOf, findAll, type SlangNode } from '../tree.js';

/** Variables go by the addresses of their symbols. Those of a subroutine are its own business, and are only in `locals`. */
export interface Effects {
  changes: Set<number>;
  reads: Set<number>;
  locals: Set<number>;
  assumes: boolean;
}

/** The addresses of the variables that an assignment to an expression changes. */
export function targetsOf(node: SlangNode | undefined): number[] {
  if (!node) return [];
  if (/^(ElementSelect|RangeSelect|MemberAccess)$/.test(node.kind)) return targetsOf(child(node, 'value'));
  return typeof node.symbol === 'string' ? [addressIn(node.symbol)] : childrenOf(node).flatMap(targetsOf);
}

/** The expression that a node assigns to, if it is an assignment, `++` or `--`. */
export function assignedBy(node: SlangNode): SlangNode | undefined {
  if (node.kind === 'Assignment') return child(node, 'left');
  return node.kind === 'UnaryOp' && /crement$/.test(String(node.op)) ? child(node, 'operand') : undefined;
}

const isVariable = ({ kind }: SlangNode): boolean => kind === 'Variable' || kind === 'FormalArgument';

export class EffectFinder {
  private readonly ofCalls = new Map<SlangNode, Effects>();

  constructor(private readonly symbols: Symbols) {}

  ofCall(subroutine: SlangNode): Effects {
    return lookUp(this.ofCalls, subroutine, () => this.of(subroutine));
  }

  of(root: SlangNode): Effects {
    const effects: Effects = { changes: new Set(), reads: new Set(), locals: new Set(), assumes: false };
    for (const node of this.reachedFrom(root)) {
      for (const { addr } of node.kind === 'Subroutine' ? findAll(node, isVariable) : []) effects.locals.add(addr);
      if (/^(Named|Hierarchical)Value$/.test(node.kind) && node.constant === undefined)
        effects.reads.add(addressIn(node.symbol));
      if (node.literal === BROKEN_ASSUMPTION || node.assertionKind === 'Assume') effects.assumes = true;
      for (const target of targetsOf(assignedBy(node))) effects.changes.add(target);
    }
    for (const local of effects.locals) for (const set of [effects.changes, effects.reads]) set.delete(local);
    return effects;
  }

  /** A node, those within it, and those of all that it calls, but for the parts of what slang works out by itself. */
  reachedFrom(root: SlangNode): Set<SlangNode> {
    const nodes = new Set([root]);
    for (const node of nodes) {
      if (node.constant !== undefined) continue;
      for (const inner of childrenOf(node)) nodes.add(inner);
      const callee = node.kind === 'Call' && this.symbols.nodes.get(addressIn(node.subroutine));
      if (callee) nodes.add(callee);
    }
    return nodes;
  }
}
