/**
 * Boolean functions as a decision diagram in plain data. A reference is twice a node's number, plus one if negated.
 * Node 0 is false. Node n > 0 is the triple at `nodes[3 * (n - 1)]`: a variable, then references to earlier nodes for
 * when it is false and when it is true. What a variable's number means is up to the diagram's owner.
 */
export interface Diagram {
  nodes: number[];
  roots: number[];
}

/** Rebuilds a diagram's roots from the constant false, negation and if-then-else. */
export function foldDiagram<T>(
  { nodes, roots }: Diagram,
  zero: T,
  negate: (value: T) => T,
  branch: (variable: number, then: T, otherwise: T) => T,
): T[] {
  const built = [zero];
  const resolve = (reference: number): T => (reference & 1 ? negate(built[reference >> 1]) : built[reference >> 1]);
  for (let i = 0; i < nodes.length; i += 3) built.push(branch(nodes[i], resolve(nodes[i + 2]), resolve(nodes[i + 1])));
  return roots.map(resolve);
}
