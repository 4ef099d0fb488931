// H's game against one view of L, as conditions on what H does, what it knows, and the coins that it does not know.
import type { Budget } from '../../../base/budget.js';
import { lookUp } from '../../../base/lists.js';
import { Aig, copier, FALSE, isGate, type Lit, nodeOf, support, TRUE } from '../../../model/circuit/aig.js';
import { builtFrom } from '../../../model/circuit/cone.js';
import { constantsOf } from '../../../model/circuit/step.js';
import type { Bits, System } from '../../../model/circuit/system.js';
import { Unrolling } from '../../../model/circuit/unrolling.js';
import { type Diagram, foldDiagram } from '../../../model/diagram.js';
import type { Plan } from '../../../proof/leak.js';
import { saveLogic } from '../../../proof/reductions/logic.js';

export interface Setting {
  lowActions: Bits[];
  lowSeen: Bits[];
  /** H plays these actions, except in the steps from `firstFree` to `lastFree`, where it may react to what it has seen. */
  highActions: Bits[];
  firstFree: number;
  lastFree: number;
  /** Whether all that H can compute from its observations is cut, or only the observations themselves. */
  cutsDerived: boolean;
}

/** Something that is true of every run that shows the view. */
export interface Condition {
  lit: Lit;
  variables: Lit[];
  /** Set if it says that a bit of the view has its value. */
  place?: { step: number; position: number };
}

/** What a variable of the game stands for: a bit of H's action in a step, or a node that H knows from that step on. */
export type Meaning = { step: number } & ({ bit: number } | { node: number });

/**
 * The runs under fixed actions of L, unrolled and abstracted by cut points. Each node that H knows becomes a variable,
 * so the logic behind it, however deep, is not part of the game. That lets the node take values that it never has, and
 * leaving conditions out lets more runs show the view. Both only make the game harder for H, so a win is a real one.
 */
export class Position {
  readonly aig = new Aig();
  readonly conditions: Condition[] = [];
  /** The conditions on the view's last step that H's free actions can reach, the simplest first. */
  readonly targets: Condition[];
  /** True if H's actions keep the assumptions. */
  readonly kept: Lit;
  /** A variable that is not listed is a coin that H does not know. */
  readonly meanings = new Map<Lit, Meaning>();
  /** Per variable, the conditions that read it. */
  private readonly readers = new Map<Lit, Condition[]>();
  private readonly runs: Unrolling;
  /** Per node that H observes, the first observed bit that is that node, numbered through all steps. */
  private readonly observed = new Map<number, { index: number; negated: number }>();

  constructor(
    readonly system: System,
    readonly setting: Setting,
    budget: Budget,
  ) {
    const { lowActions, lowSeen, highActions, firstFree, lastFree } = setting;
    const runs = (this.runs = new Unrolling(system, new Aig(), budget));
    const moves = new Map<Lit, Meaning>();
    lowActions.forEach((low, step) => {
      const isFree = step >= firstFree && step <= lastFree;
      const { high, highSeen } = runs.extend({ low, high: isFree ? undefined : highActions[step] });
      if (isFree) high.forEach((lit, bit) => moves.set(lit, { step, bit }));
      highSeen.forEach((lit, i) => {
        if (lit > TRUE && step < lastFree)
          lookUp(this.observed, nodeOf(lit), () => ({ index: step * highSeen.length + i, negated: lit & 1 }));
      });
    });

    const gates = runs.aig.gates();
    const knownFrom = this.knowledge();
    const cut = { ...gates, left: gates.left.map((lit, node) => (knownFrom[node] <= lastFree ? -1 : lit)) };
    const copy = copier(cut, this.aig, (lit) => {
      const [variable, node] = [this.aig.variable(), nodeOf(lit)];
      const meaning = knownFrom[node] <= lastFree ? { step: knownFrom[node], node } : moves.get(lit);
      if (meaning) this.meanings.set(variable, meaning);
      return variable;
    });
    const add = (lit: Lit, place?: Condition['place']): void => {
      if (lit === TRUE) return;
      const variables = support(this.aig, [lit]);
      budget.spend(200 * variables.length);
      const condition = { lit, variables, place };
      this.conditions.push(condition);
      for (const variable of variables) lookUp(this.readers, variable, () => []).push(condition);
    };
    runs.frames.forEach((frame, step) => {
      frame.lowSeen.forEach((lit, position) =>
        add(copy(lit) ^ Number(lowSeen[step][position] === '0'), { step, position }),
      );
      for (const lit of frame.constraints) add(copy(lit));
    });
    // An observation tells H something of the coins behind it, so its definition is a condition too.
    for (const node of this.observed.keys()) {
      if (!isGate(gates, node)) continue;
      add(this.aig.iff(copy(2 * node), this.aig.and(copy(gates.left[node]), copy(gates.right[node]))));
    }
    this.kept = this.aig.all(runs.frames.flatMap(({ assumptions }) => assumptions.map(copy)));

    const readsMove = builtFrom(
      gates,
      [...moves.keys()].map((lit) => ({ lit, name: '' })),
    );
    const last = lowSeen.length - 1;
    this.targets = this.conditions
      .filter(({ place }) => place?.step === last && readsMove(runs.frames[last].lowSeen[place.position]))
      .sort((a, b) => a.variables.length - b.variables.length);
  }

  /**
   * Ever larger sets of conditions around one, each twice the last, up to all that are linked to it by their variables.
   * The next to join is the one that brings the fewest new variables, so the low bits of a word come before the rest.
   */
  *neighbourhoods(target: Condition): Generator<Condition[]> {
    const [chosen, met] = [new Set<Condition>(), new Set<Lit>()];
    /** The linked conditions that are not yet chosen, each with the number of variables that it would bring. */
    const waiting = new Map([[target, target.variables.length]]);
    for (let size = 1; waiting.size > 0; size *= 2) {
      while (chosen.size < size && waiting.size > 0) {
        const [next] = [...waiting].reduce((a, b) => (b[1] < a[1] ? b : a));
        chosen.add(next);
        waiting.delete(next);
        for (const variable of next.variables.filter((each) => !met.has(each))) {
          met.add(variable);
          for (const other of this.readers.get(variable) ?? [])
            if (!chosen.has(other)) waiting.set(other, (waiting.get(other) ?? other.variables.length) - 1);
        }
      }
      yield [...chosen];
    }
  }

  /**
   * The plan that follows a diagram in the free steps. Its roots are the bits of those steps' actions, and its variables
   * are the game's. It is a circuit only if it needs a node that H does not observe as such.
   */
  planOf(rules: Diagram): Plan {
    const { highActions, firstFree } = this.setting;
    const width = this.system.high.length;
    const allRoots = (free: number[]): number[] =>
      highActions.flatMap(constantsOf).toSpliced(firstFree * width, free.length, ...free);
    const nodeFor = (variable: Lit): number => (this.meanings.get(variable) as { node: number }).node;
    if (rules.nodes.length === 0) {
      const bits = allRoots(rules.roots).join('');
      return { kind: 'sequence', actions: highActions.map((_, step) => bits.slice(step * width, (step + 1) * width)) };
    }
    if (rules.nodes.every((item, i) => i % 3 > 0 || this.observed.has(nodeFor(item)))) {
      const nodes = [...rules.nodes];
      for (let at = 0; at < nodes.length; at += 3) {
        const { index, negated } = this.observed.get(nodeFor(nodes[at])) ?? { index: 0, negated: 0 };
        nodes.splice(at, 3, index, nodes[at + 1 + negated], nodes[at + 2 - negated]);
      }
      return { kind: 'functions', diagram: { nodes, roots: allRoots(rules.roots) } };
    }
    const aig = new Aig();
    const seen = highActions.flatMap(() => this.system.highSeen.map(() => aig.variable()));
    const gates = this.runs.aig.gates();
    for (const node of this.observed.keys()) gates.left[node] = -1;
    const derive = copier(gates, aig, (lit) => {
      const { index, negated } = this.observed.get(nodeOf(lit)) ?? { index: 0, negated: 0 };
      return seen[index] ^ negated;
    });
    const branch = (variable: Lit, then: Lit, otherwise: Lit): Lit =>
      aig.ite(derive(2 * nodeFor(variable)), then, otherwise);
    const roots = allRoots(foldDiagram(rules, FALSE, (lit) => lit ^ 1, branch));
    return { kind: 'circuit', inputs: seen.length, logic: saveLogic(aig, seen, roots) };
  }

  /** Per node of the unrolling, the first step in which H can use its value; Infinity if it never can. */
  private knowledge(): Float64Array {
    const { left, right, size } = this.runs.aig;
    const knownFrom = new Float64Array(size).fill(Infinity);
    for (let node = 1; node < size; node++) {
      const seen = this.observed.get(node);
      if (seen) knownFrom[node] = 1 + Math.floor(seen.index / this.system.highSeen.length);
      else if (this.setting.cutsDerived && left[node] >= 0)
        knownFrom[node] = Math.max(knownFrom[nodeOf(left[node])], knownFrom[nodeOf(right[node])]);
    }
    return knownFrom;
  }
}
