// Evidence about a model with probes. Which wires there are, and what each shows, comes from the model alone.
import type { Budget } from '../../base/budget.js';
import { bitsShownBy, ownObservations, type ProbedModel } from '../../model/circuit/probing.js';
import type { CircuitModel } from '../../model/circuit/system.js';
import type { Proof } from '../answer.js';
import { fixedBits } from '../bias.js';
import type { ProbedBias, ProbeEvidence } from '../evidence/probes.js';
import { Induction, lastChoices } from '../probes/induction.js';
import { observerOf } from '../probes/observer.js';
import { phasesOf } from '../probes/phases.js';
import { Question } from '../probes/question.js';
import { invariantSharings } from '../probes/sharings.js';
import { consequencesOf } from '../strength.js';
import { checkBias } from './leaks.js';
import { demand, type Fact, MISFIT } from './rejection.js';

function wireNamed({ probing: { wires, probed } }: ProbedModel, name: string): number {
  const wire = probed.find((each) => wires[each].name === name);
  demand(wire !== undefined, `"${name}" is not a wire that may be probed`);
  return wire;
}

/** The probes must be allowed, and show every bit of the event that L does not observe anyway. */
export function checkProbedBias(model: ProbedModel, { probes, bias, names }: ProbedBias, budget: Budget): Fact {
  const { system, probing } = model;
  demand(probes.length <= probing.order, 'it has more probes than the policy allows');
  demand(
    probes.every(({ cycle }) => cycle < (probing.cycles ?? Infinity)),
    'a probe comes after the cycles that the policy allows',
  );
  const own = new Set(ownObservations(system).map(({ name }) => name));
  const shown = probes.map(({ wire, cycle }) => ({
    step: cycle + Number(system.hasSetup),
    bits: new Set(bitsShownBy(probing, wireNamed(model, wire)).map(({ name }) => name)),
  }));
  for (const { step, position } of fixedBits(bias.event)) {
    const name = names.lowSeen[position];
    demand(
      own.has(name) || shown.some((probe) => probe.step === step && probe.bits.has(name)),
      `no probe shows "${name}"`,
    );
  }
  return checkBias(system, { kind: 'bias', bias, names }, budget);
}

/** @param checkProof says what a proof shows about a model without probes. */
export function checkProbes(
  model: ProbedModel,
  { sharings, observers }: ProbeEvidence,
  budget: Budget,
  checkProof: (model: CircuitModel, proof: Proof) => Fact,
): Fact {
  const covered = observers.map(({ wire: name, proof }) => {
    const wire = name === undefined ? undefined : wireNamed(model, name);
    const fact = checkProof(observerOf(model, wire), proof);
    demand(fact[1] === 'holds' && consequencesOf(...fact).includes('pni'), 'a proof for some probes does not show PNI');
    return wire;
  });
  if (covered.includes(undefined)) return ['pni', 'holds'];

  const question = new Question(model, new Set(covered as number[]));
  const graph = phasesOf(question, budget);
  const induction = new Induction(question, budget);
  demand(
    sharings.every(({ phase }) => phase < graph.phases.length),
    MISFIT,
  );
  const claimed = new Map(sharings.map((sharing) => [graph.phases[sharing.phase], sharing]));
  induction.sharings = invariantSharings(question, graph, claimed, induction.goals.enumerator, budget);
  demand(induction.sharings.size === sharings.length, 'a sharing is not an invariant');
  for (const edge of graph.edges) {
    const { quick, slow } = induction.effortsAt(edge);
    for (const choice of lastChoices(question, edge)) {
      if ([...quick, ...slow].some((effort) => !induction.prove(edge, choice, question.steps, effort))) continue;
      const wires = choice.map((set) => `"${model.probing.wires[question.sets[set].wire].name}"`);
      demand(
        false,
        `the rules do not clear ${wires.length > 0 ? `a probe on ${wires.join(' and ')}` : 'what L observes'}`,
      );
    }
  }
  return ['pni', 'holds'];
}
