import { Aig, type Lit, nodeOf } from '../../model/circuit/aig.js';
import { fold, Xag } from '../../model/circuit/xag.js';
import type { Logic } from '../../proof/evidence/reductions.js';
import { loadLogic } from '../../proof/reductions/logic.js';
import { type Atom, type BitWriter, LONGEST } from './writer.js';

/** Writes the functions of a strategy that is a circuit, with its exclusive ors recovered. */
export class GateWriter implements BitWriter {
  /** The circuit's roots, as `write` takes them. */
  readonly roots: Lit[];
  private readonly named: string[] = [];
  private readonly textOf: (node: number) => string;

  constructor(logic: Logic, inputCount: number, atomOf: (input: number) => Atom) {
    const [aig, xag] = [new Aig(), new Xag()];
    // In both graphs, input i is node i + 1.
    const inputs = Array.from({ length: inputCount }, () => (xag.variable(), aig.variable()));
    this.roots = loadLogic(logic, aig, inputs).map(xag.importer(aig, (lit) => lit));
    this.textOf = fold(xag.below, (node, textOf) => {
      if (xag.isVariable(node)) return `${atomOf(node - 1).name}@${atomOf(node - 1).time}`;
      const operands = xag.operands[node].map((lit) => (lit & 1 ? '~' : '') + textOf(nodeOf(lit)));
      const text = operands.join(xag.isSum(node) ? ' ^ ' : ' & ');
      return text.length > LONGEST ? `$${this.named.push(text)}` : `(${text})`;
    });
  }

  write(root: Lit): string {
    if (root <= 1) return String(root);
    const text = this.textOf(nodeOf(root));
    return root & 1 ? `~${text}` : text.replace(/^\((.*)\)$/, '$1');
  }

  pattern(): undefined {
    return undefined;
  }

  definitions(): [string, string][] {
    return this.named.map((text, i) => [`$${i + 1}`, text]);
  }
}
