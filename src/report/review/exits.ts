// Places that a secret reaches, and where the policy has nobody look.
import type { Budget } from '../../base/budget.js';
import { listed, listQuoted } from '../../base/words.js';
import { coneOf } from '../../model/circuit/cone.js';
import { litsOf } from '../../model/circuit/step.js';
import type { CircuitModel, Port } from '../../model/circuit/system.js';
import { type PairOptions, Pairs } from './pairs.js';

const MOST_OUTPUTS = 24;

/** The names of the ports that the secrets are found to change. */
function changed({ system }: CircuitModel, ports: readonly Port[], budget: Budget, options?: PairOptions): string[] {
  if (ports.length === 0) return [];
  const words = ports.map(({ bits }) => bits);
  return [...new Set(new Pairs(system, words, budget, options).differing(ports).map(({ name }) => name))];
}

/** Only where an input of L can reach what L sees, since the doubt is that such an input may bring the secret back. */
export function unobservedOutputs(model: CircuitModel, budget: Budget): string[] {
  const { system, signals, ports, probing } = model;
  // Probes reach the outputs too.
  if (probing) return [];
  const observed = new Set([...ports.lowObserves, ...ports.highObserves].flatMap(({ bits, shows = bits }) => shows));
  const outputs = signals
    .filter(({ kind }) => kind === 'output')
    .map((signal) => ({ ...signal, bits: signal.bits.filter((lit) => !observed.has(lit)) }))
    .filter(({ bits }) => bits.length > 0);
  if (outputs.length === 0) return [];
  const cone = coneOf(system, litsOf(system.lowSeen));
  if (!system.low.some(({ lit, setup }) => !setup && cone.has(lit))) return [];
  const names = changed(model, outputs, budget).map((name) => `"${name}"`);
  if (names.length === 0) return [];
  return [
    `A secret reaches outputs that nobody observes: ${listed(names, 'and', MOST_OUTPUTS)}. L's inputs count as public, so ` +
      'the verdict does not cover a path from those outputs back to them, such as through a register file or a memory. ' +
      'Name them with --low-observes, or with --high-observes if only H gets them.',
  ];
}

export function secretsInBoxes(model: CircuitModel, budget: Budget): string[] {
  const boxes = model.surroundings.blackBoxes.filter(({ publicOutputs }) => publicOutputs.length > 0);
  const names = new Set(boxes.flatMap(({ inputs }) => inputs));
  const ports = model.signals.filter(({ name }) => names.has(name));
  const reached = new Set(changed(model, ports, budget));
  return boxes.flatMap(({ instance, inputs, publicOutputs }) => {
    const entries = inputs.filter((name) => reached.has(name));
    if (entries.length === 0) return [];
    return (
      `A secret enters the black box "${instance}" by ${listQuoted(entries)}, and yet ${listQuoted(publicOutputs)} ` +
      `is taken to carry none. Give the box's outputs to H with --high-input ${publicOutputs.join(',')}, or read its body.`
    );
  });
}

export function shownDuringReset(model: CircuitModel, budget: Budget): string[] {
  const { system, surroundings, policy } = model;
  const steps = Number(system.hasSetup) + (policy.resetCycles ?? 1);
  const names = changed(model, surroundings.unseen.duringReset, budget, { steps });
  if (names.length === 0) return [];
  const resets = surroundings.resets.map(({ name }) => name).join(',');
  return [
    `A secret reaches ${listQuoted(names)} during the reset, when L is taken to see nothing. ` +
      `If L can watch then, give it the reset with --low-input ${resets} in place of --reset.`,
  ];
}

export function shownWhileHigh(model: CircuitModel, budget: Budget): string[] {
  const names = changed(model, model.surroundings.unseen.whileHigh, budget);
  if (names.length === 0) return [];
  return [
    `A secret reaches ${listQuoted(names)} while the clock is high, and L observes only while it is low. ` +
      'Name the registers that it is made from with --low-observes.',
  ];
}
