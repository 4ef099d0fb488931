import { InputError } from '../../base/errors.js';
import { type Lit, support } from '../../model/circuit/aig.js';
import type { Fault } from '../../model/circuit/signal.js';
import { decode, type Signal } from '../../model/circuit/signal.js';
import { SequentialSimulator } from '../../model/circuit/simulation.js';
import { OWNERS, type Run, SOURCES } from '../../model/circuit/step.js';
import type { CircuitModel, System } from '../../model/circuit/system.js';

/** A longer trace shows only its last cycles. */
const SHOWN_CYCLES = 12;

/** The error for a run of `part`, a searched part of the model's system, whose last step has a fault or else no successor. */
export function stuckError(model: CircuitModel, part: System, run: Run, fault?: Fault): InputError {
  const { system } = model;
  const cycle = run.low.length - 1 - Number(system.hasSetup);
  if (cycle < 0 && system.hasSetup) {
    if (fault) return new InputError('model', `${fault.message}, in the start values.`, fault.place);
    const picked = [...part.high, ...part.low].some(({ setup }) => setup);
    const why = picked ? 'for some of the start values that H and L can pick together' : 'so every property would hold';
    return new InputError('model', `The model has no initial state, ${why}.`);
  }
  const lines = traceOf(model, part, run, fault === undefined);
  const trace = lines.length > 0 ? `\n${lines.join('\n')}` : '';
  if (fault) return new InputError('model', `${fault.message}, in cycle ${cycle} of this run:${trace}`, fault.place);
  return new InputError(
    'deadlock',
    `The model is not input-enabled. The last state and actions of this run have no successor:${trace}`,
  );
}

function traceOf({ system, signals, ports }: CircuitModel, part: System, run: Run, isDeadlock: boolean): string[] {
  const inPart = new Set<Lit>();
  for (const source of SOURCES) {
    const names = new Set(part[source].map(({ name }) => name));
    for (const { lit, name } of system[source]) if (names.has(name)) inPart.add(lit);
  }
  const shown = signals.filter(
    ({ kind, bits }) =>
      kind !== 'wire' && kind !== 'output' && support(system.gates, bits).some((lit) => inPart.has(lit)),
  );
  const actions = new Set([...ports.highInputs, ...ports.lowInputs].flatMap(({ bits }) => bits));

  const simulator = new SequentialSimulator(system);
  const valueOf = ({ name, type, bits }: Signal): string => {
    const code = bits.reduceRight((sum, lit) => 2n * sum + BigInt(simulator.get(lit) & 1), 0n);
    const value = decode(type, bits.length, code);
    return `${name} = ${typeof value === 'boolean' ? String(value).toUpperCase() : value}`;
  };
  const lines = run.low.flatMap((_, step) => {
    const [high, low, random] = OWNERS.map((owner) => {
      const values = new Map(part[owner].map(({ name }, i) => [name, run[owner][step][i]]));
      return system[owner].map(({ name }) => values.get(name) ?? '0').join('');
    });
    simulator.step({ high, low, random });
    const cycle = step - Number(system.hasSetup);
    if (cycle < 0 || step < run.low.length - SHOWN_CYCLES) return [];
    // No value of a random input gets past a deadlock, so none is shown there.
    const isStuck = isDeadlock && step === run.low.length - 1;
    const listed = shown.filter(
      ({ kind, bits }) => !isStuck || kind !== 'input' || bits.some((lit) => actions.has(lit)),
    );
    return [`  cycle ${cycle}: ${listed.map(valueOf).join(', ')}`];
  });
  return run.low.length - Number(system.hasSetup) > lines.length ? ['  ...', ...lines] : lines;
}
