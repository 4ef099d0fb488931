// The constructs that are known to be read rightly. A test checks that the reader's tests have each one of them.
import { nameIn, child, type SlangNode } from '../tree.js';

/** The field that tells the variants of a kind of node apart. */
const VARIANTS: Partial<Record<string, (node: SlangNode) => unknown>> = {
  Assignment: ({ op }) => op,
  BinaryOp: ({ op }) => op,
  UnaryOp: ({ op }) => op,
  Block: ({ blockKind }) => blockKind,
  Call: ({ subroutine }) => (/^\d/.test(String(subroutine)) ? undefined : subroutine),
  Case: ({ condition }) => condition,
  FormalArgument: ({ direction, flags }) => (String(flags).includes('const') ? 'In' : direction),
  Net: (node) => child(node, 'netType')?.name,
  Port: ({ direction }) => direction,
  PrimitiveInstance: ({ primitiveType }) => nameIn(String(primitiveType)),
  ProceduralBlock: ({ procedureKind }) => procedureKind,
  RangeSelect: ({ selectionKind }) => selectionKind,
  SignalEvent: ({ edge }) => edge,
  ValueRange: ({ rangeKind }) => rangeKind,
};

/** A node's kind, and its variant if it has one, such as `BinaryOp Add`. */
export function constructOf(node: SlangNode): string {
  const variant = VARIANTS[node.kind]?.(node);
  return variant === undefined ? node.kind : `${node.kind} ${String(variant)}`;
}

const wordsOf = (text: string): string[] => text.split(/\s+/);
const each = (kind: string, variants: string): string[] => wordsOf(variants).map((variant) => `${kind} ${variant}`);

const ARITHMETIC = `Add Subtract Multiply Divide Mod BinaryAnd BinaryOr BinaryXor
  LogicalShiftLeft LogicalShiftRight ArithmeticShiftLeft ArithmeticShiftRight`;

export const ACCEPTED: ReadonlySet<string> = new Set([
  // What a module is made of.
  ...wordsOf(`Instance InstanceArray InterfacePort Modport ModportPort GenerateBlock GenerateBlockArray StatementBlock
    Variable ContinuousAssign`),
  ...each('Port', 'In Out InOut'),
  ...each('Net', 'wire tri uwire wand wor'),
  ...each('FormalArgument', 'In Out'),
  ...each('PrimitiveInstance', 'and nand or nor xor xnor buf not bufif0 bufif1 notif0 notif1 pullup pulldown'),
  ...each('ProceduralBlock', 'Always AlwaysComb AlwaysFF AlwaysLatch Initial'),
  // Statements, and what they wait for.
  ...wordsOf(`List Empty ExpressionStatement VariableDeclaration Conditional ForLoop WhileLoop ForeachLoop Break Continue
    Return Timed Delay ImplicitEvent EventList`),
  ...each('Block', 'Sequential'),
  ...each('Case', 'Normal WildcardJustZ WildcardXOrZ Inside'),
  ...each('SignalEvent', 'None PosEdge NegEdge'),
  // Expressions. One that slang works out to a constant may have anything in it.
  ...wordsOf(`NamedValue HierarchicalValue ElementSelect MemberAccess Concatenation Replication Streaming Conversion
    ConditionalOp Inside Call Assignment LValueReference EmptyArgument
    SimpleAssignmentPattern StructuredAssignmentPattern ReplicatedAssignmentPattern`),
  ...each('RangeSelect', 'Simple IndexedUp IndexedDown'),
  ...each('ValueRange', 'Simple'),
  ...each('Assignment', ARITHMETIC),
  ...each('BinaryOp', ARITHMETIC),
  ...each(
    'BinaryOp',
    `Power BinaryXnor Equality Inequality CaseEquality CaseInequality WildcardEquality WildcardInequality
    LessThan LessThanEqual GreaterThan GreaterThanEqual LogicalAnd LogicalOr LogicalImplication LogicalEquivalence`,
  ),
  ...each(
    'UnaryOp',
    `Plus Minus BitwiseNot LogicalNot BitwiseAnd BitwiseNand BitwiseOr BitwiseNor BitwiseXor BitwiseXnor
    Preincrement Predecrement Postincrement Postdecrement`,
  ),
  ...each('Call', '$signed $unsigned $countones $clog2 $past $readmemh $readmemb $write'),
]);

/** Declarations that do nothing by themselves. What uses one of them is looked at where it does. */
export const INERT: ReadonlySet<string> = new Set(
  wordsOf(`CompilationUnit Parameter TypeParameter DefParam Specparam Genvar TypeAlias ForwardingTypedef EnumType EnumValue
    TransparentMember ExplicitImport WildcardImport Subroutine MethodPrototype LetDecl Iterator ClassType GenericClassDef
    NetType ClockingBlock SpecifyBlock ElabSystemTask EmptyMember`),
);

/** The fields in which an expression may change a variable: those that `read_slang` works out once, and in their turn. */
const MAY_CHANGE = new Set(
  wordsOf(`ExpressionStatement.expr Return.expr Case.expr Conditional.conditions ForLoop.initializers ForLoop.steps
    Variable.initializer Assignment.right Conversion.operand UnaryOp.operand BinaryOp.left Concatenation.operands
    ElementSelect.value ElementSelect.selector RangeSelect.value RangeSelect.left MemberAccess.value Call.arguments`),
);

export function mayChangeIn(node: SlangNode, field: string): boolean {
  const { kind, op } = node;
  // These work out their target twice, once to read it and once to assign it.
  if (/crement$/.test(String(op))) return false;
  if (kind === 'Assignment' && field === 'left')
    return op === undefined && child(node, 'right')?.kind !== 'EmptyArgument';
  // `read_slang` works out an operand that the language skips.
  if (kind === 'BinaryOp' && field === 'right') return !/^Logical(And|Or|Implication)$/.test(String(op));
  return MAY_CHANGE.has(`${kind}.${field}`);
}

/** A construct in plain words, and the words by which it may be found in the source. */
export function describe(construct: string): { name: string; words: string[] } {
  const [kind, variant] = construct.split(' ');
  const spelt = (name: string): string[] => name.split(/(?<=[a-z])(?=[A-Z])/).map((word) => word.toLowerCase());
  const name = spelt(kind).join(' ');
  return variant
    ? {
        name: `${name} "${variant[0] === '$' ? variant : spelt(variant).join(' ')}"`,
        words: [variant, ...spelt(variant)],
      }
    : { name, words: spelt(kind) };
}
