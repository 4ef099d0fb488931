import { type Diagram, foldDiagram } from '../../model/diagram.js';
import type { Bdd, Variable } from './bdd.js';
import { negated, type Pointer } from './instance.js';
import type { Manager } from './manager.js';

/** Writes functions as plain data, with `numberOf` giving each variable's number there. */
export function toDiagram(
  functions: readonly Bdd[],
  numberOf: (variable: Variable) => number = (variable) => variable,
): Diagram {
  if (functions.length === 0) return { nodes: [], roots: [] };
  const { cudd, truePointer, budget } = functions[0].manager;
  const nodes: number[] = [];
  const references = new Map<number, number>([[negated(truePointer), 0]]);
  const write = (f: Pointer): number => {
    // Only the negated form of each node is written, as that of the constant is false.
    const node = (f | 1) as Pointer;
    let reference = references.get(node);
    if (reference === undefined) {
      budget.spend(50);
      reference = (2 * nodes.push(numberOf(cudd.top(node)), write(cudd.low(node)), write(cudd.high(node)))) / 3;
      references.set(node, reference);
    }
    return reference + Number(node !== f);
  };
  return { roots: functions.map((f) => write(f.pointer)), nodes };
}

/** Reads plain data back, with `variableOf` giving the variable that each number there stands for. */
export function fromDiagram(manager: Manager, diagram: Diagram, variableOf: (number: number) => Variable): Bdd[] {
  return manager.scope(() =>
    foldDiagram(
      diagram,
      manager.constant(false),
      (f) => f.not(),
      (number, then, otherwise) => manager.variable(variableOf(number)).ite(then, otherwise),
    ).map((root) => root.copy()),
  );
}
