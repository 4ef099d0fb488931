// Assumptions and conditions that do more than their author is likely to have meant.
import type { Budget } from '../../base/budget.js';
import { listed } from '../../base/words.js';
import { type Aig, conjunctsOf, copier, FALSE, type Lit, not, support, reopened } from '../../model/circuit/aig.js';
import { coneOf } from '../../model/circuit/cone.js';
import { reachedFrom } from '../../model/circuit/influence.js';
import type { Assumption, CircuitModel, InputBit, Port, System } from '../../model/circuit/system.js';
import { satProver } from '../../solvers/sat/prover.js';
import { timeOf } from '../explain/ports.js';
import { EFFORT, Watcher } from '../explain/watcher.js';
import { Pairs } from './pairs.js';

/** A secret counts as pinned if it has no choice for so many cycles after the reset. */
const PINNED_FOR = 4;
/** A short look at a condition says little, as a design takes some cycles to get going. */
const IDLE_FOR = 64;

const excusing = ({ surroundings }: CircuitModel): Assumption[] =>
  surroundings.assumptions.filter(({ shown }) => !shown);

/** The last cycle up to which these assumptions alone give each port the same value in all runs, if that is far enough. */
function pinnedUpTo(model: CircuitModel, ports: Port[], by: Assumption[], budget: Budget): (number | undefined)[] {
  const { system, surroundings, policy } = model;
  const aig = reopened(system.gates);
  const words = ports.map(({ bits, shows = bits }) => shows.map((lit) => aig.and(surroundings.running, lit)));
  const assumed = { ...system, gates: aig.gates(), assumptions: by.map(({ lit }) => lit) };
  const pairs = new Pairs(assumed, words, budget).simulate();
  const least = (surroundings.resets.length > 0 ? (policy.resetCycles ?? 1) : 0) + PINNED_FOR;
  return pairs
    .unroll()
    .map((steps, i) => (pairs.differsAt[i] === undefined ? timeOf(system, steps) : 0))
    .map((cycles) => (cycles >= least ? cycles - 1 : undefined));
}

export function pinnedSecrets(model: CircuitModel, budget: Budget): string[] {
  const { system, ports } = model;
  const assumptions = excusing(model);
  const roots = assumptions.map(({ lit }) => lit);
  const cone = coneOf(system, roots);
  const isRead = ({ bits }: Port): boolean => support(system.gates, bits).some((lit) => cone.has(lit));
  const secrets = [...ports.highInputs, ...ports.highInitial].filter(isRead);
  if (secrets.length === 0) return [];
  return pinnedUpTo(model, secrets, assumptions, budget).flatMap((last, i) => {
    // A secret that only the design overwrites is none of the assumptions' doing.
    if (last === undefined || pinnedUpTo(model, [secrets[i]], [], budget)[0] !== undefined) return [];
    const alone = assumptions.find((each) => pinnedUpTo(model, [secrets[i]], [each], budget)[0] !== undefined);
    const { name } = secrets[i];
    const remedy = ports.highInputs.includes(secrets[i])
      ? `The past of cycle 0 is 0, so to say that a secret does not change, use --hold ${name} instead.`
      : 'Loosen that --assume, or leave the secret out of the policy.';
    return (
      `H has no choice of "${name}" under ${listed((alone ? [alone] : assumptions).map(({ text }) => text))}, ` +
      `at least up to cycle ${last}, so only one value of it was checked. ${remedy}`
    );
  });
}

/**
 * The conjuncts of an assumption that restrict L's inputs, and not H's. Those that read both count only where together
 * they decide an input of L, as `ack == request` does and `start -> key != 0` does not.
 */
function restrictingLow({ high, low, gates }: System, aig: Aig, conjuncts: Lit[], budget: Budget): Lit[] {
  const prover = satProver(aig, budget);
  const isNever = (lit: Lit): boolean => prover.satisfy(lit, EFFORT) === 'impossible';
  const secrets = new Set(high.map(({ lit }) => lit));
  const withoutSecrets = copier(gates, aig, (variable) => (secrets.has(variable) ? FALSE : variable));
  const mixed = conjuncts.filter((lit) => !isNever(aig.xor(lit, withoutSecrets(lit))));
  const decides = (input: InputBit): boolean => {
    const flipped = copier(gates, aig, (variable) => (variable === input.lit ? not(variable) : variable));
    return isNever(aig.all([...mixed, ...mixed.map(flipped)]));
  };
  const reads = new Set(support(gates, mixed));
  const isDecisive = low.some((input) => reads.has(input.lit) && decides(input));
  return isDecisive ? conjuncts : conjuncts.filter((lit) => !mixed.includes(lit));
}

/** Finds the assumptions under which an action of L suits one run and not another. The other is then excused. */
export function steeredInputs(model: CircuitModel, budget: Budget): string[] {
  const { system, surroundings, ports } = model;
  const isSecret = reachedFrom(system, system.high);
  const steered = excusing(model).filter(({ bare }) => isSecret(bare));
  if (steered.length === 0) return [];
  const aig = reopened(system.gates);
  const lowIn = (conjunct: Lit): InputBit[] => {
    const reads = new Set(support(system.gates, [conjunct]));
    return system.low.filter(({ lit }) => reads.has(lit));
  };
  const suspects = steered.flatMap(({ text, bare }) => {
    const conjuncts = conjunctsOf(system.gates, bare).filter((lit) => isSecret(lit) && lowIn(lit).length > 0);
    return restrictingLow(system, aig, conjuncts, budget).map((conjunct) => ({ text, conjunct, low: lowIn(conjunct) }));
  });
  // The conjuncts are tried on any action of L, and not only on those that the runs go on with.
  const tried = new Map(system.low.map((input) => [input.lit, { ...input, lit: aig.variable() }]));
  const onTrial = copier(system.gates, aig, (variable) => tried.get(variable)?.lit ?? variable);
  const words = suspects.map(({ conjunct }) => [aig.and(surroundings.running, onTrial(conjunct))]);
  const extended = { ...system, low: [...system.low, ...tried.values()], gates: aig.gates() };
  const unlessDiffering = surroundings.releases.flatMap(({ bits }) => bits);
  const found = new Pairs(extended, words, budget, { unlessDiffering }).differing(suspects);
  return [...new Map(found.map((each) => [each.text, each])).values()].map(({ text, low: [first] }) => {
    const name = ports.lowInputs.find(({ bits }) => bits.includes(first.lit))?.name ?? first.name;
    return (
      `The assumption ${text} ties L's input "${name}" to something that a secret steers. Two runs must have the same ` +
      `inputs of L, so that excuses the very runs in which the secret shows. Say what the input is with --drive ${name}=EXPRESSION.`
    );
  });
}

export function idleConditions(model: CircuitModel): string[] {
  const { conditions, running } = model.surroundings;
  if (conditions.length === 0) return [];
  const aig = reopened(model.system.gates);
  const lits = conditions.map(({ lit }) => aig.and(running, lit));
  const gates = aig.gates();
  const seen = new Watcher(model, lits, gates).sample();
  const remedy = 'Correct its "when", or the --assume or --tie that rules it out.';
  return conditions.flatMap(({ name }, i) => {
    if (seen[i]) return [];
    const watcher = new Watcher(model, [lits[i]], gates);
    const never = `The condition "${name}" is never true`;
    if (watcher.constants() === '0') return `${never}, so what it guards plays no part. ${remedy}`;
    const last = timeOf(model.system, watcher.stepsWithout() - 1);
    return last < IDLE_FOR
      ? []
      : `${never} up to cycle ${last}. If it stays so, what it guards plays no part. ${remedy}`;
  });
}
