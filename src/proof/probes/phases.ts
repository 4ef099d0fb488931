// The control of a masked design, as a graph. A phase stands for the cycles in which the control has one state, so each
// multiplexer has a known select there and shows only the value that it passes on. This is ternary simulation.
import type { Budget } from '../../base/budget.js';
import { lookUp, range } from '../../base/lists.js';
import { FALSE, type Lit, nodeOf, TRUE } from '../../model/circuit/aig.js';
import type { Question } from './question.js';
import { COIN, SECRET } from './terms.js';

/** What a phase says of a latch, beside FALSE and TRUE: only L's inputs have reached it, or coins too, or secrets. */
export const [KNOWN, MASKED, TAINTED] = [2, 3, 4];

export interface Phase {
  id: number;
  values: Uint8Array;
  /** The first step in which it can be reached, and the last edge of a path that does so. */
  earliest: number;
  parent?: Edge;
  entries: Edge[];
}

/** One step's functions with the control's values put in. Edges that differ only in the control's future share them. */
export interface Mode {
  id: number;
  /** For each private latch. */
  next: Int32Array;
  shown: Int32Array;
  isRunning: boolean;
}

export interface Edge {
  from: Phase;
  to: Phase;
  mode: Mode;
  /** The inputs of L that select this edge, by node. */
  steering: ReadonlyMap<number, Lit>;
}

export interface Phases {
  /** Both lists are in the order of `earliest`. */
  phases: Phase[];
  edges: Edge[];
}

/** How much the phases tell apart. */
interface Detail {
  /** The most inputs of L to branch on. */
  inputs: number;
  /** Whether they follow which latches the secrets have reached. */
  taints: boolean;
}

/** Each is tried if the one before gives too many edges. The last then merges all further phases into one. */
const DETAILS: Detail[] = [
  { inputs: 6, taints: true },
  { inputs: 2, taints: true },
  { inputs: 2, taints: false },
];
/** The most edges, and the most edges times the nodes of a step. */
const [MOST_EDGES, MOST_WORK] = [2 ** 14, 2 ** 26];

/** Evaluates a step on literals. It rebuilds only the nodes whose operands changed since the last time. */
class Specialiser {
  /** By node: its literal, its kind as in a phase, and the set of undecided steering inputs that it still reads. */
  private readonly lits: Int32Array;
  private readonly kinds: Uint8Array;
  private readonly undecided: Uint8Array;
  private readonly changed: Uint8Array;

  constructor(
    private readonly question: Question,
    private readonly steering: readonly number[],
  ) {
    const size = (question.nodes.at(-1) ?? 0) + question.next.length + 1;
    this.lits = new Int32Array(size).fill(-1, 1);
    [this.kinds, this.undecided, this.changed] = range(3).map(() => new Uint8Array(size));
  }

  lit = (lit: Lit): Lit => this.lits[nodeOf(lit)] ^ (lit & 1);

  valueOf(lit: Lit): number {
    return this.lit(lit) <= TRUE ? this.lit(lit) : this.kinds[nodeOf(lit)];
  }

  /** The first steering input that one of the literals reads, and that has no value yet. */
  firstUndecided(lits: readonly Lit[]): number | undefined {
    const set = lits.reduce((all, lit) => all | this.undecided[nodeOf(lit)], 0);
    return this.steering.find((_, i) => (set >> i) & 1);
  }

  run(values: Uint8Array, inputs: ReadonlyMap<number, Lit>): void {
    const { question, lits, kinds, undecided, changed } = this;
    const { terms } = question;
    for (const node of question.nodes) {
      if (node === 0) continue;
      const operands = terms.operands[node];
      let [lit, kind, open] = [lits[node], KNOWN, 0];
      if (operands.length > 0) {
        let isStale = 0;
        for (const operand of operands) {
          isStale |= changed[operand >> 1];
          kind = Math.max(kind, kinds[operand >> 1]);
          open |= undecided[operand >> 1];
        }
        if (isStale)
          lit = terms.isSum(node)
            ? terms.sum(operands.map(this.lit))
            : terms.and(this.lit(operands[0]), this.lit(operands[1]));
      } else if (question.isLatch(node)) {
        kind = values[node - 1];
        lit = kind <= TRUE ? kind : 2 * node;
      } else {
        const [role, position] = [terms.rolesOf(node), this.steering.indexOf(node)];
        kind = role === SECRET ? TAINTED : role === COIN ? MASKED : KNOWN;
        lit = inputs.get(node) ?? 2 * node;
        open = position < 0 ? 0 : 1 << position;
      }
      changed[node] = Number(lit !== lits[node]);
      lits[node] = lit;
      kinds[node] = lit <= TRUE ? KNOWN : kind;
      undecided[node] = lit <= TRUE ? 0 : open;
    }
  }
}

/** L's inputs that can reach a select. Those that reach the most come first. */
function steeringInputs(question: Question, selects: readonly number[]): number[] {
  const uses = new Map<number, number>();
  for (const select of selects) uses.set(select, (uses.get(select) ?? 0) + 1);
  const reach = new Map<number, number>();
  const busiest = [...uses].sort((a, b) => b[1] - a[1]).slice(0, 64);
  for (const [select, count] of busiest)
    for (const node of question.behind([select]))
      if (question.terms.isVariable(node) && !question.isLatch(node)) reach.set(node, (reach.get(node) ?? 0) + count);
  return [...reach].sort((a, b) => b[1] - a[1] || a[0] - b[0]).map(([node]) => node);
}

function explore(question: Question, detail: Detail, budget: Budget): Phases | undefined {
  const { terms, next, shown, running, system } = question;
  const selects = question.selects();
  const control = question.behind([nodeOf(running), ...selects]);
  const specialiser = new Specialiser(question, steeringInputs(question, selects).slice(0, detail.inputs));
  const deciding = [running, ...shown, ...next.filter((_, i) => control.has(i + 1) || !terms.isPublic(i + 1))];
  const most = Math.min(MOST_EDGES, MOST_WORK / question.nodes.length);
  const vaguest = Uint8Array.from(next, (_, i) => (terms.isPublic(i + 1) ? KNOWN : TAINTED));

  const graph: Phases = { phases: [], edges: [] };
  const [phases, modes] = [new Map<string, Phase>(), new Map<string, Mode>()];
  const phaseWith = (values: Uint8Array, earliest: number): Phase =>
    lookUp(phases, values.join(''), () => {
      graph.phases.push({ id: graph.phases.length, values, earliest, entries: [] });
      return graph.phases[graph.phases.length - 1];
    });
  const valuesAfter = (): Uint8Array =>
    vaguest.map((vague, i) => {
      const value = specialiser.valueOf(next[i]);
      if (value <= TRUE && control.has(i + 1)) return value;
      return detail.taints ? Math.max(value, KNOWN) : vague;
    });
  const modeNow = (): Mode => {
    const mode = {
      next: Int32Array.from(next, (lit, i) => (terms.isPublic(i + 1) ? FALSE : specialiser.lit(lit))),
      shown: Int32Array.from(shown, specialiser.lit),
      isRunning: specialiser.lit(running) !== FALSE,
    };
    return lookUp(modes, Object.values(mode).join(' '), () => ({ id: modes.size, ...mode }));
  };
  const branch = (from: Phase, steering: ReadonlyMap<number, Lit>): void => {
    budget.spend(20 * question.nodes.length);
    specialiser.run(from.values, steering);
    const input = graph.edges.length < most ? specialiser.firstUndecided(deciding) : undefined;
    if (input !== undefined) return [FALSE, TRUE].forEach((value) => branch(from, new Map(steering).set(input, value)));
    const to = phaseWith(graph.edges.length < most ? valuesAfter() : vaguest, from.earliest + 1);
    const edge = { from, to, mode: modeNow(), steering };
    if (to.earliest > 0) to.parent ??= edge;
    // An input that changes only the rest of the control, or nothing at all, leads to the same edge again.
    if (to.entries.some((other) => other.from === from && other.mode === edge.mode)) return;
    to.entries.push(edge);
    graph.edges.push(edge);
  };

  phaseWith(
    Uint8Array.from(system.latches, ({ initial }) => Number(initial)),
    0,
  );
  for (const phase of graph.phases) {
    if (graph.edges.length >= most && detail !== DETAILS.at(-1)) return undefined;
    if (phase.earliest < question.steps) branch(phase, new Map());
  }
  return graph;
}

/** A graph in which each run that a proof has to cover has a path from phase 0, along which all that it says is true. */
export function phasesOf(question: Question, budget: Budget): Phases {
  let graph: Phases | undefined;
  for (let i = 0; !graph; i++) graph = explore(question, DETAILS[i], budget);
  return graph;
}

/** The edges of a shortest path to a phase. */
export function pathTo(phase: Phase): Edge[] {
  const path: Edge[] = [];
  for (let edge = phase.parent; edge; edge = edge.from.parent) path.push(edge);
  return path.reverse();
}
