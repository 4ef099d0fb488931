// Turns a failed proof into a leak, if it is one, by counting the outcomes of the coins along its path.
import type { Budget } from '../../base/budget.js';
import { lookUp } from '../../base/lists.js';
import { Random } from '../../base/random.js';
import { type Lit, nodeOf } from '../../model/circuit/aig.js';
import { coneOfInfluence } from '../../model/circuit/cone.js';
import { bitsShownBy, ownObservations, type Probe } from '../../model/circuit/probing.js';
import { SequentialSimulator } from '../../model/circuit/simulation.js';
import { bitsOf, initialState, litsOf, type Owner } from '../../model/circuit/step.js';
import type { Bits, System } from '../../model/circuit/system.js';
import type { ViewPattern } from '../../proof/bias.js';
import { Odds } from '../../proof/chance.js';
import { eliminate } from '../../proof/probes/elimination.js';
import type { Enumerator } from '../../proof/probes/enumeration.js';
import type { Effort } from '../../proof/probes/goals.js';
import type { Doubt } from '../../proof/probes/induction.js';
import { KNOWN } from '../../proof/probes/phases.js';
import type { Question } from '../../proof/probes/question.js';
import { COIN, echelon, type Row, SECRET } from '../../proof/probes/terms.js';
import { differ } from '../plans/biases.js';
import { findDifference } from './narrowing.js';

/** An event whose odds differ. `system` is the part of the model that reaches the probes, and L observes what they show. */
export interface ProbeLeak {
  probes: Probe[];
  system: System;
  odds: Odds;
  event: ViewPattern;
}

/** How many times more nodes may be unrolled than a proof's goal may have, and the effort for counting one event. */
const [NODES_FACTOR, COUNTING_EFFORT] = [5, 16];

/** An input of the question's system in one step. */
type Draw = `${number} ${string}`;

export class LeakFinder {
  private readonly dice = new Random(1);
  private readonly variables = new Map<Draw, Lit>();
  private readonly draws = new Map<number, Draw>();
  /** The question's inputs, by node. */
  private readonly inputs = new Map<number, { owner: Owner; position: number }>();

  constructor(
    private readonly question: Question,
    private readonly enumerator: Enumerator,
    private readonly budget: Budget,
  ) {
    for (const owner of ['high', 'low', 'random'] as const)
      question.system[owner].forEach(({ lit }, position) => this.inputs.set(this.nodeFor(lit), { owner, position }));
  }

  /** The path settles L's inputs to the control. The others are guessed. */
  find(doubt: Doubt, effort: Effort): ProbeLeak | undefined {
    const { system, model, sets } = this.question;
    const probes = doubt.flatMap(({ choice }, step) =>
      choice.map((set) => ({ wire: sets[set].wire, cycle: step - Number(system.hasSetup) })),
    );
    if (probes.some(({ cycle }) => cycle >= (model.probing.cycles ?? Infinity))) return undefined;
    const [guessed, tried] = [new Set<string>(), new Set<string>()];
    for (const guess of [() => 0, () => 1, () => this.dice.below(2), () => this.dice.below(2)]) {
      const low = doubt.map(({ edge }) =>
        system.low.map(({ lit }) => edge.steering.get(this.nodeFor(lit)) ?? guess()).join(''),
      );
      if (guessed.has(low.join())) continue;
      guessed.add(low.join());
      const rows = this.unrolled(doubt, low, NODES_FACTOR * effort.nodes);
      if (!rows || tried.has(rows.join(';'))) continue;
      tried.add(rows.join(';'));
      const found = findDifference(this.question.terms, this.enumerator, rows, effort.variables, this.dice);
      if (!found) continue;
      const drawn = (nodes: readonly number[]): Set<Draw> => new Set(nodes.map((node) => this.draws.get(node) as Draw));
      const leak = this.counted(probes, low, [drawn([...found.secrets[0], ...found.coins]), drawn(found.secrets[1])]);
      if (leak) return leak;
    }
    return undefined;
  }

  private nodeFor(variable: Lit): number {
    return nodeOf(this.question.variables.get(variable) as Lit);
  }

  /** What L sees along the path, over the secrets and coins of all its steps, less what those coins mask. */
  private unrolled(doubt: Doubt, low: readonly Bits[], mostNodes: number): readonly Row[] | undefined {
    const { question } = this;
    const { terms, system } = question;
    const simulator = new SequentialSimulator(system);
    const states = [
      initialState(system),
      ...low.map((action) => simulator.step({ low: action, high: '', random: '' })),
    ];
    let rows: readonly Row[] = [];
    for (let step = doubt.length - 1; step >= 0; step--) {
      const { edge, choice } = doubt[step];
      const bits = [...question.own, ...choice.flatMap((set) => question.sets[set].bits)];
      const stepped = [
        ...terms.replaced(rows, (node) => (question.isLatch(node) ? edge.mode.next[node - 1] : undefined)),
        ...bits.map((bit) => terms.rowOf(edge.mode.shown[bit])),
      ];
      const concrete = terms.replaced(stepped, (node) => {
        if (question.isLatch(node))
          return edge.from.values[node - 1] <= KNOWN ? Number(states[step][node - 1]) : undefined;
        const input = this.inputs.get(node);
        if (!input) return undefined;
        return input.owner === 'low' ? Number(low[step][input.position]) : this.variableFor(input, step);
      });
      rows = eliminate(terms, echelon(concrete));
      const { size } = terms.coneOf(rows, mostNodes);
      this.budget.spend(200 * size + system.gates.left.length);
      if (size > mostNodes) return undefined;
    }
    return rows;
  }

  private variableFor({ owner, position }: { owner: Owner; position: number }, step: number): Lit {
    const { terms, system } = this.question;
    const draw: Draw = `${step} ${owner} ${system[owner][position].name}`;
    return lookUp(this.variables, draw, () => {
      const lit = terms.variableWith(owner === 'high' ? SECRET : COIN);
      this.draws.set(nodeOf(lit), draw);
      return lit;
    });
  }

  /** The event is what the probes show in the first of two runs. Each run is given by the draws that are 1 in it. */
  private counted(probes: Probe[], low: readonly Bits[], runs: Set<Draw>[]): ProbeLeak | undefined {
    const { model, system: searched } = this.question;
    const { system: whole, probing } = model;
    const seen = low.map((_, step) => {
      const placed = probes.filter(({ cycle }) => cycle === step - Number(whole.hasSetup));
      const bits = [...ownObservations(whole), ...placed.flatMap(({ wire }) => bitsShownBy(probing, wire))];
      return new Set(bits.map(({ name }) => name));
    });
    const lowSeen = whole.lowSeen.filter(({ name }) => seen.some((names) => names.has(name)));
    const system = coneOfInfluence({ ...whole, lowSeen, highSeen: [] });
    const positions = new Map(searched.low.map(({ name }, i) => [name, i]));
    const lowActions = low.map((action) => bitsOf(system.low, ({ name }) => action[positions.get(name) ?? -1] === '1'));
    const inputsOf = (owner: Owner, run: Set<Draw>): Bits[] =>
      low.map((_, step) => bitsOf(system[owner], ({ name }) => run.has(`${step} ${owner} ${name}`)));
    const [first, second, random] = [inputsOf('high', runs[0]), inputsOf('high', runs[1]), inputsOf('random', runs[0])];

    const simulator = new SequentialSimulator(system);
    const event = lowActions.map((action, step) => {
      simulator.step({ low: action, high: first[step], random: random[step] });
      const values = simulator.read(litsOf(system.lowSeen));
      return lowSeen.map(({ name }, i) => (seen[step].has(name) ? values[i] : '-')).join('');
    });
    const odds = new Odds(
      system,
      lowActions,
      [
        { kind: 'sequence', actions: first },
        { kind: 'sequence', actions: second },
      ],
      this.budget,
    );
    const isLeak = odds.keepAssumptions(event.length, COUNTING_EFFORT) && differ(odds, event, COUNTING_EFFORT);
    return isLeak ? { probes, system, odds, event } : undefined;
  }
}
