import type { Circuit, InputKind } from '../../model/circuit/circuit.js';
import type { Signal } from '../../model/circuit/signal.js';
import type { Policy } from '../../model/policy.js';
import { isInput } from './placement.js';
import { findResets } from './resets.js';

/** A longer list is no help as a start. */
const MOST_NAMES = 12;

/**
 * A policy to start from, which asks whether the data can affect the control. What is secret is for the user to say, so
 * the lists are guesses: the widest inputs are H's, and L watches the outputs of one bit.
 */
export function starterPolicy(circuit: Circuit): Policy {
  const { signals, inputs, clock } = circuit;
  const [first, ...others] = findResets(circuit).filter(({ likely }) => likely);
  const resets = first
    ? [first, ...others.filter(({ forced }) => [...forced.keys()].some((latch) => !first.forced.has(latch)))]
    : [];
  const free = signals.filter(
    (signal) => isInput(signal) && signal.bits[0] !== clock && !resets.some((reset) => reset.signal === signal),
  );
  const ofKind = (wanted: Signal['kind']): Signal[] => signals.filter(({ kind }) => kind === wanted);
  const widest = (list: Signal[]): Signal[] => {
    const width = list.reduce((most, { bits }) => Math.max(most, bits.length), 0);
    return width > 1 ? list.filter(({ bits }) => bits.length === width) : list.slice(-1);
  };
  const names = (list: Signal[]): string[] => list.slice(0, MOST_NAMES).map(({ name }) => name);
  const shown = [ofKind('output'), ofKind('wire'), ofKind('register')].find(({ length }) => length > 0) ?? [];
  const flags = shown.filter(({ bits }) => bits.length === 1);
  const boxed = new Set(inputs.filter(({ blackBox }) => blackBox).map(({ lit }) => lit));
  const secrets = widest(free);
  const fromBoxes = free.filter((signal) => boxed.has(signal.bits[0]) && !secrets.includes(signal));
  const has = (wanted: InputKind): boolean => inputs.some(({ kind }) => kind === wanted);
  return {
    ...(first && { reset: Object.fromEntries(resets.map(({ signal, active }) => [signal.name, active])) }),
    high: free.length > 0 ? { inputs: names(secrets) } : { initial: names(widest(ofKind('register'))) },
    low: {
      ...(fromBoxes.length > 0 && { inputs: fromBoxes.map(({ name }) => name) }),
      observes: names(flags.length > 0 ? flags : shown),
    },
    otherInputs: 'low',
    // Unlike zero, L's choice covers every value.
    ...(has('uninitialised') && { otherInitial: 'low' }),
    ...(has('undefined') && { undefined: 'low' }),
  };
}
