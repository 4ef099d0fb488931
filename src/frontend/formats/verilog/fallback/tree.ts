// The syntax tree that `read_verilog -dump_ast1` prints: the modules as they are parsed, before any parameter is set.

export interface ParsedNode {
  /** Such as `WIRE` or `ASSIGN_LE`. */
  kind: string;
  /** As in the `src` attribute of what is made of it. */
  src: string;
  /** Without its backslash. */
  name: string;
  /** The rest of its line, such as `output reg signed` or `bits='10'(2)`. */
  details: string;
  attributes: string[];
  children: ParsedNode[];
}

const LINE = /^( +)(?:AST_(\w+) <([^>]*)>(?: \[\w+\])?(?: str='\\?(.*?)'(?= |$))?(.*)|ATTR \\(.*):)$/gm;

/** Operators that give the same bits, followed by zeros, however wide their context is. */
export const WIDTH_FREE = /^(CONCAT|REPLICATE|TO_UNSIGNED|REDUCE_\w+|LOGIC_\w+|EQ|NE|LT|LE|GT|GE)$/;

/** The modules and interfaces. */
export function parseTree(dump: string): ParsedNode[] {
  const nodeOf = (kind = '', src = '', name = '', details = ''): ParsedNode => ({
    kind,
    src,
    name,
    details,
    attributes: [],
    children: [],
  });
  const open = [{ depth: 0, node: nodeOf() }];
  for (const [, { length: depth }, kind, src, name, details, attribute] of dump.matchAll(LINE)) {
    while (open[open.length - 1].depth >= depth) open.pop();
    const [parent, node] = [open[open.length - 1].node, nodeOf(kind, src, name, details)];
    if (attribute === undefined) parent.children.push(node);
    else parent.attributes.push(attribute);
    open.push({ depth, node });
  }
  return open[0].node.children.map((module) => ({ ...module, name: module.name.replace(/^\$abstract\\/, '') }));
}

/** A node and all below it. */
export function allIn(node: ParsedNode, found: ParsedNode[] = []): ParsedNode[] {
  found.push(node);
  for (const inner of node.children) allIn(inner, found);
  return found;
}

export const has = ({ details }: ParsedNode, flag: string): boolean => `${details} `.includes(` ${flag} `);

export const digitsOf = ({ kind, details }: ParsedNode): string =>
  kind === 'CONSTANT' ? (/bits='([^']*)'/.exec(details)?.[1] ?? '') : '';

/** The value of a number as it is written out. */
export function numberOf(node?: ParsedNode): number | undefined {
  const digits = node ? digitsOf(node) : '';
  return /^[01]+$/.test(digits) ? parseInt(digits, 2) : undefined;
}

/** The brackets of one of a declaration's groups of dimensions, or those after a name. */
export const rangesIn = (node?: ParsedNode): ParsedNode[] =>
  node?.kind === 'MULTIRANGE' ? node.children : node?.kind === 'RANGE' ? [node] : [];

/** The variables on the left of an assignment. */
export const targetsOf = (node: ParsedNode): ParsedNode[] =>
  node.kind === 'IDENTIFIER'
    ? [node]
    : node.kind === 'CONCAT'
      ? node.children.flatMap(targetsOf)
      : node.children.slice(-1).flatMap(targetsOf);
