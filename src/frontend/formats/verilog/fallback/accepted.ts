// The kinds of node that `read_verilog` is known to read rightly, apart from the combinations in `hazards.ts`.
import { isVariable } from './declarations.js';
import { allIn, has, targetsOf, type ParsedNode } from './tree.js';

export const ACCEPTED: ReadonlySet<string> = new Set(
  `MODULE INTERFACE INTERFACEPORT INTERFACEPORTTYPE CELL CELLARRAY CELLTYPE ARGUMENT PARASET DEFPARAM PRIMITIVE
  PARAMETER LOCALPARAM WIRE MEMORY WIRETYPE TYPEDEF ENUM ENUM_ITEM NONE STRUCT STRUCT_ITEM RANGE MULTIRANGE
  GENVAR GENFOR GENIF GENCASE GENBLOCK TECALL FUNCTION TASK
  ALWAYS INITIAL POSEDGE NEGEDGE EDGE BLOCK ASSIGN ASSIGN_EQ ASSIGN_LE CASE COND CONDX CONDZ DEFAULT FOR REPEAT WHILE
  TCALL ASSUME
  IDENTIFIER PREFIX CONSTANT REALVALUE FCALL CONCAT REPLICATE TERNARY TO_SIGNED TO_UNSIGNED SELFSZ CAST_SIZE
  BIT_NOT BIT_AND BIT_OR BIT_XOR BIT_XNOR REDUCE_AND REDUCE_OR REDUCE_XOR REDUCE_XNOR REDUCE_BOOL
  LOGIC_AND LOGIC_OR LOGIC_NOT LT LE EQ NE EQX NEX GE GT ADD SUB MUL DIV MOD POW POS NEG
  SHIFT_LEFT SHIFT_RIGHT SHIFT_SLEFT SHIFT_SRIGHT`.split(/\s+/),
);

/** Whether a call does more than give a value: it assigns an argument or a variable of the module, or assumes. */
export function hasEffects(routine: ParsedNode, routines: ReadonlyMap<string, ParsedNode>): boolean {
  const reached = new Set([routine]);
  for (const each of reached) {
    const nodes = allIn(each);
    const own = new Set([each.name, ...nodes.filter(isVariable).map(({ name }) => name)]);
    const isEffect = (node: ParsedNode): boolean =>
      node.kind === 'ASSUME' ||
      (node.kind === 'WIRE' && has(node, 'output')) ||
      (/^ASSIGN_(EQ|LE)$/.test(node.kind) &&
        targetsOf(node.children[0]).some(({ name }) => !own.has(name.split('.')[0])));
    if (nodes.some(isEffect)) return true;
    for (const { kind, name } of nodes)
      if (/^[FT]CALL$/.test(kind) && routines.has(name)) reached.add(routines.get(name) as ParsedNode);
  }
  return false;
}
