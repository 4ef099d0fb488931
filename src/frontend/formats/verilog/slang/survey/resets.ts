// Confirms on slang's tree that the edit of a block with asynchronous resets did what it is for: the block has become
// `if (reset) <copy> else <block>`, and the copy does what the block does under that reset.
import { CONSTANT_RESET, JOINED_RESET, RESET_COPY } from '../edits/marks.js';
import type { Symbols } from '../symbols.js';
import { addressIn, attributeOf, child, conditionIn, listIn, nameIn, numberIn, type SlangNode } from '../tree.js';

/** A signal of one bit, and the value at which it is active. */
interface Level {
  signal: SlangNode;
  isHigh: boolean;
}

/** A copy has symbols of its own, and so these differ. Its types and constants follow from the rest. */
const MAY_DIFFER = new Set(['addr', 'block', 'attributes', 'constant', 'type']);

/** The statements that a statement is made of, without the declarations before them. */
function statementsIn(node: SlangNode | undefined): SlangNode[] {
  if (node?.kind === 'Block' && !nameIn(String(node.block)).startsWith(RESET_COPY)) return statementsIn(node.body);
  if (node?.kind === 'List') return listIn(node, 'list').flatMap(statementsIn);
  return node && node.kind !== 'VariableDeclaration' ? [node] : [];
}

function choiceIn(node: SlangNode | undefined): SlangNode | undefined {
  const [first, ...others] = statementsIn(node);
  return first?.kind === 'Conditional' && others.length === 0 ? first : undefined;
}

export class ResetCheck {
  /** The variables that the block declares in what was copied. The copy assigns others in their place. */
  readonly doubled = new Set<number>();
  /** The signal that the copy has a constant for. */
  private fixed?: Level;

  constructor(private readonly symbols: Symbols) {}

  confirms(block: SlangNode, events: readonly SlangNode[], statement?: SlangNode): boolean {
    const outer = choiceIn(statement);
    const level = this.levelOf(conditionIn(outer));
    const matches = (event: SlangNode): boolean =>
      this.isSameLevel(level, { signal: child(event, 'expr') as SlangNode, isHigh: event.edge === 'PosEdge' });
    if (!level || events.length !== 2 || !events.some(matches)) return false;
    let [copies, original] = [child(outer, 'ifTrue'), child(outer, 'ifFalse')];
    if (attributeOf(block, CONSTANT_RESET)) {
      this.fixed = level;
      return this.isCopy(copies, original);
    }
    return this.resetsBehind(level).every((reset, i, all) => {
      const test = choiceIn(original);
      const copyTest = i < all.length - 1 ? choiceIn(copies) : undefined;
      const copy = copyTest ? child(copyTest, 'ifTrue') : copies;
      const isTested = (choice?: SlangNode): boolean => this.isSameLevel(reset, this.levelOf(conditionIn(choice)));
      [copies, original] = [child(copyTest, 'ifFalse'), child(test, 'ifFalse')];
      return isTested(test) && (i === all.length - 1 || isTested(copyTest)) && this.isCopy(copy, child(test, 'ifTrue'));
    });
  }

  /** The resets that an added wire joins, or else the reset itself. */
  private resetsBehind(level: Level): (Level | undefined)[] {
    const { symbol } = level.signal;
    if (!nameIn(String(symbol)).startsWith(JOINED_RESET)) return [level];
    const operandsOf = (node?: SlangNode): (SlangNode | undefined)[] =>
      node?.op === 'LogicalOr' ? [...operandsOf(child(node, 'left')), child(node, 'right')] : [node];
    let value = child(this.symbols.nodes.get(addressIn(symbol)), 'initializer');
    while (value?.kind === 'Conversion') value = child(value, 'operand');
    return operandsOf(value).map((operand) => this.levelOf(operand));
  }

  /** For a test such as `rst`, `!rst_n` or `rst_n == 0`. */
  private levelOf(test?: SlangNode): Level | undefined {
    if (!test) return undefined;
    const isBit = this.symbols.shapeOf(test.type)?.width === 1;
    const turned = (level?: Level, isTurned = true): Level | undefined =>
      level && { ...level, isHigh: level.isHigh !== isTurned };
    if (test.op === 'LogicalNot' || (test.op === 'BitwiseNot' && isBit))
      return turned(this.levelOf(child(test, 'operand')));
    if (test.kind === 'Conversion') return this.levelOf(child(test, 'operand'));
    if (/^(Case)?(Equality|Inequality)$/.test(String(test.op))) {
      const [signal, other] = [child(test, 'left'), child(test, 'right')].sort((a) =>
        a?.constant === undefined ? -1 : 1,
      );
      const value = numberIn(other?.constant, 64) ?? 2n;
      const isEquality = !String(test.op).endsWith('Inequality');
      return value > 1n ? undefined : turned(this.levelOf(signal), isEquality === (value === 0n));
    }
    return isBit && test.op === undefined ? { signal: test, isHigh: true } : undefined;
  }

  private isSameLevel(a?: Level, b?: Level): boolean {
    return a !== undefined && a.isHigh === b?.isHigh && JSON.stringify(a.signal) === JSON.stringify(b.signal);
  }

  private isCopy(copy?: SlangNode, original?: SlangNode): boolean {
    const [block, ...others] = statementsIn(copy);
    return (
      others.length === 0 && block?.kind === 'Block' && this.isSame(statementsIn(block.body), statementsIn(original))
    );
  }

  private isSame(copy: unknown, original: unknown): boolean {
    if (typeof copy !== 'object' || typeof original !== 'object' || !copy || !original) return copy === original;
    const [a, b] = [copy as SlangNode, original as SlangNode];
    const fields = new Set([...Object.keys(a), ...Object.keys(b)]);
    return [...fields].every((field) =>
      field === 'symbol' ? this.isSameSymbol(a, b) : MAY_DIFFER.has(field) || this.isSame(a[field], b[field]),
    );
  }

  private isSameSymbol(copy: SlangNode, original: SlangNode): boolean {
    if (copy.symbol === original.symbol) return true;
    if (original.symbol === this.fixed?.signal.symbol)
      return numberIn(copy.constant, 1) === BigInt(this.fixed?.isHigh ?? 2);
    this.doubled.add(addressIn(original.symbol));
    return nameIn(String(copy.symbol)) === nameIn(String(original.symbol));
  }
}
