// The syntax tree that `read_slang --dump-ast` prints: the design after elaboration, with types but without places.

/** The fields that are read most. A reference to a symbol is its address, a space and its name. */
export interface SlangNode {
  kind: string;
  name: string;
  addr: number;
  type: string;
  members?: SlangNode[];
  body?: SlangNode;
  isUninstantiated?: boolean;
  /** Of an expression, if slang has worked it out. */
  constant?: string;
  [field: string]: unknown;
}

export const addressIn = (reference: unknown): number => parseInt(String(reference));

export const nameIn = (reference: string): string => reference.slice(reference.indexOf(' ') + 1);

export const child = (node: SlangNode | undefined, field: string): SlangNode | undefined =>
  node?.[field] as SlangNode | undefined;

/** What a field holds, whether that is a list, one node or nothing. */
export function listIn(node: SlangNode | undefined, field: string): SlangNode[] {
  const value = node?.[field] as SlangNode | SlangNode[] | undefined;
  return Array.isArray(value) ? value : value ? [value] : [];
}

/** The condition of an `if` or a `?:`. */
export const conditionIn = (node?: SlangNode): SlangNode | undefined => child(listIn(node, 'conditions')[0], 'expr');

export const attributeOf = (node: SlangNode, name: string): unknown =>
  listIn(node, 'attributes').find((attribute) => attribute.name === name)?.value;

/** The objects directly within a node, in fields and in lists. */
export function childrenOf(node: SlangNode): SlangNode[] {
  const children: SlangNode[] = [];
  for (const field in node) {
    const value = node[field];
    if (typeof value !== 'object' || !value) continue;
    if (!Array.isArray(value)) children.push(value as SlangNode);
    else for (const item of value) if (typeof item === 'object') children.push(item);
  }
  return children;
}

export function findAll(
  node: SlangNode | undefined,
  wanted: (node: SlangNode) => boolean,
  found: SlangNode[] = [],
): SlangNode[] {
  if (node && wanted(node)) found.push(node);
  for (const inner of node ? childrenOf(node) : []) findAll(inner, wanted, found);
  return found;
}

/** The bits of a constant such as `5`, `-3'sd1` or `8'hff`, if it is a number without `x` or `z`. */
export function numberIn(text: unknown, width: number): bigint | undefined {
  const [, minus, base = 'd', digits] = /^(-?)(?:\d+'s?([bodh]))?([\da-f]+)$/.exec(String(text)) ?? [];
  if (digits === undefined || (base === 'd' && /\D/.test(digits))) return undefined;
  const value = BigInt({ b: '0b', o: '0o', h: '0x', d: '' }[base] + digits);
  return BigInt.asUintN(width, minus ? -value : value);
}

/** Flags for the digits that a value may have. */
export const [HAS_X, HAS_Z] = [1, 2];

/** The flags of a constant, which may be a list of numbers. */
export function digitsOf(constant = ''): number {
  const digits = /[xz]/i.test(constant) ? (constant.match(/'s?[bodh][\da-fxz]+/gi)?.join() ?? '') : '';
  return (/x/i.test(digits) ? HAS_X : 0) | (/z/i.test(digits) ? HAS_Z : 0);
}
