import { Simulator } from '../../model/circuit/aig.js';
import { decode, type Value } from '../../model/circuit/signal.js';
import type { Bits, CircuitModel, Port, System } from '../../model/circuit/system.js';
import { coneOf } from '../../model/circuit/cone.js';

/** The value of a port whose bits, least significant first, are `bits`. */
export function valueOf({ type }: Port, bits: Bits): Value {
  return decode(type, bits.length, BigInt(`0b0${[...bits].reverse().join('')}`));
}

/** The time that users see for a step. It is -1 for the set-up step. */
export const timeOf = (system: System, step: number): number => step - Number(system.hasSetup);

/** Turns an agent's action, as bits of a searched part's list, into values by name. Inputs outside the searched part are 0. */
export function actionReader(
  model: CircuitModel,
  searched: System,
  agent: 'high' | 'low',
): (action: Bits) => Record<string, Value> {
  const ports = agent === 'high' ? model.ports.highInputs : model.ports.lowInputs;
  const cone = coneOf(
    model.system,
    ports.flatMap((port) => port.bits),
  );
  const inputs = cone.locate(model.system[agent], searched[agent]);
  const simulator = new Simulator(cone.system.gates);
  let last: { action: Bits; values: Record<string, Value> } | undefined;
  return (action) => {
    if (last?.action !== action) {
      for (const { lit, position } of inputs) simulator.set(lit, Number(action[position]));
      simulator.run();
      const read = (port: Port): Bits => port.bits.map((lit) => simulator.get(cone.lit(lit)) & 1).join('');
      last = { action, values: Object.fromEntries(ports.map((port) => [port.name, valueOf(port, read(port))])) };
    }
    return { ...last.values };
  };
}

/** Turns what an agent observed, as bits of a searched part's list, into values by name. Bits outside the searched part are 0. */
export function observationReader(
  ports: readonly Port[],
  seen: System['highSeen'],
): (bits: Bits) => Record<string, Value> {
  const positions = new Map(seen.map((bit, position) => [bit.name, position]));
  const located = ports
    .map((port) => ({ port, at: (port.seenAs ?? []).map((name) => positions.get(name) ?? -1) }))
    .filter(({ at }) => at.some((position) => position >= 0));
  return (bits) =>
    Object.fromEntries(
      located.map(({ port, at }) => [port.name, valueOf(port, at.map((i) => bits[i] ?? '0').join(''))]),
    );
}
