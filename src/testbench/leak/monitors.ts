// What L sees, and what is assumed, released, driven or held, as wires over the signals of the user's own design. The policy's
// expressions are compiled as for a check, and written out gate by gate, so they cannot come to mean anything else.
import { lookUp } from '../../base/lists.js';
import { Environment } from '../../frontend/policy/environment.js';
import { slicesOf } from '../../frontend/policy/names.js';
import { selectObserved } from '../../frontend/policy/observations.js';
import { namesFor } from '../../frontend/policy/old-indices.js';
import { placeInputs } from '../../frontend/policy/placement.js';
import { Aig, isGate, type Lit, nodeOf, TRUE } from '../../model/circuit/aig.js';
import { type Circuit, type Input, unconstrained } from '../../model/circuit/circuit.js';
import type { Signal } from '../../model/circuit/signal.js';
import type { System } from '../../model/circuit/system.js';
import type { Policy } from '../../model/policy.js';
import type { Target } from '../drivers.js';
import { comment, concatenation, type Paths, widthOf } from '../spelling.js';

/** A wire of a run, and the policy's text for it. */
export interface Monitor {
  wire: string;
  text: string;
}

export interface Monitors {
  seen: Monitor[];
  assumed: Monitor[];
  released: Monitor[];
  /** For an input that the policy drives or holds: the wire that has the value which it should have. */
  corrected: Map<Target, string>;
  declarations: string[];
  /** What must be done at the end of each cycle, for `$past`. */
  updates: string[];
}

/** A circuit with the same signals and no logic. Each bit is an input, whose name reads that bit of the design. */
function outlineOf({ signals, constants }: Circuit, paths: Paths): Circuit {
  const aig = new Aig();
  const inputs: Input[] = [];
  const free = (signal: Signal): Signal => {
    const bits = signal.bits.map(() => aig.variable());
    bits.forEach((lit, position) => inputs.push({ lit, name: paths.ofBit(signal, position), kind: 'port' }));
    return { name: signal.name, kind: signal.kind, type: signal.type, bits, parts: signal.parts?.map(free) };
  };
  const outline = signals.map(free);
  return { signals: outline, gates: aig.gates(), inputs, latches: [], constants, ...unconstrained(), warnings: [] };
}

/** Declares the gates and latches of a system that `roots` read, and gives the function that spells its literals. */
function writeGates({ gates, latches, random }: System, roots: Lit[], into: Monitors): (lit: Lit) => string {
  const names = new Map(random.map(({ lit, name }) => [nodeOf(lit), name]));
  const nextOf = new Map(latches.map(({ lit, next }) => [nodeOf(lit), next]));
  const spell = (lit: Lit): string =>
    lit <= TRUE ? `1'b${lit}` : (lit & 1 ? '!' : '') + (names.get(nodeOf(lit)) ?? `g${nodeOf(lit)}`);
  const cone = new Set(roots.map(nodeOf));
  for (const node of cone) {
    if (isGate(gates, node)) cone.add(nodeOf(gates.left[node])).add(nodeOf(gates.right[node]));
    else cone.add(nodeOf(nextOf.get(node) ?? TRUE));
  }
  for (const node of Int32Array.from(cone).sort()) {
    const next = nextOf.get(node);
    if (isGate(gates, node))
      into.declarations.push(`wire g${node} = ${spell(gates.left[node])} && ${spell(gates.right[node])};`);
    if (next === undefined) continue;
    into.declarations.push(`reg g${node} = 0;`);
    into.updates.push(`g${node} <= ${spell(next)};`);
  }
  return spell;
}

/** For each bit of a signal that is driven or held, by its literal in the circuit: what the policy makes its value. */
function correctionsOf(
  circuit: Circuit,
  policy: Policy,
  environment: Environment,
  read: (input: Lit) => Lit,
): Map<Lit, Lit> {
  const { composer, expressions } = environment;
  const corrections = new Map<Lit, Lit>();
  const { drives, holds } = placeInputs(circuit, policy, namesFor(circuit, policy));
  for (const { selection, inputs, text } of drives)
    expressions.assigned(text, selection).forEach((lit, i) => corrections.set(inputs[i], lit));
  for (const [input, texts] of holds) {
    const before = composer.addLatch('held', () => read(input));
    corrections.set(input, composer.aig.ite(environment.keeps(texts), before, read(input)));
  }
  return corrections;
}

export function monitorsOf(circuit: Circuit, policy: Policy, paths: Paths, inputs: readonly Target[]): Monitors {
  const outline = outlineOf(circuit, paths);
  const names = namesFor({ ...outline, provenance: circuit.provenance }, policy);
  const placement = placeInputs(outline, {}, names);
  const environment = new Environment(outline, { define: policy.define }, placement, names);
  const { expressions, composer } = environment;
  const monitors: Monitors = {
    seen: [],
    assumed: [],
    released: [],
    corrected: new Map(),
    declarations: [],
    updates: [],
  };

  const wires: { name: string; text: string; bits: Lit[]; path?: string; when?: string }[] = [];
  const add = (kind: 'seen' | 'assumed' | 'released', wire: Omit<(typeof wires)[number], 'name'>): string => {
    const name = `${kind}_${monitors[kind].length}`;
    monitors[kind].push({ wire: name, text: wire.text });
    wires.push({ name, ...wire });
    return name;
  };
  const word = (text: string): { text: string; bits: Lit[] } => ({ text, bits: [...expressions.word(text, 'bench')] });
  const flag = (text: string): ReturnType<typeof word> => ({ text, bits: [expressions.condition(text, 'bench')] });

  const conditions = new Map<string, string>();
  for (const { when: condition, ...selection } of selectObserved(outline, policy, placement, names, 'low')) {
    const when = condition && lookUp(conditions, condition, () => add('seen', flag(condition)));
    if (expressions.definitions.has(selection.signal.name)) add('seen', { ...word(selection.signal.name), when });
    else
      for (const slice of slicesOf(selection))
        add('seen', { text: slice.name, bits: slice.positions.map(() => TRUE), path: paths.ofSelection(slice), when });
  }
  for (const text of policy.assume ?? []) add('assumed', flag(text));
  for (const text of policy.release ?? []) add('released', word(text));

  const inOutline = new Map<Lit, Lit>();
  circuit.signals.forEach(({ kind, bits }, i) =>
    bits.forEach(
      (lit, k) => (kind === 'input' || !inOutline.has(lit)) && inOutline.set(lit, outline.signals[i].bits[k]),
    ),
  );
  const read = (input: Lit): Lit => composer.copy(inOutline.get(input) as Lit);
  const corrections = correctionsOf(circuit, policy, environment, read);
  for (const target of inputs.filter(({ bits }) => bits.some((lit) => corrections.has(lit)))) {
    const name = `corrected_${monitors.corrected.size}`;
    monitors.corrected.set(target, name);
    wires.push({ name, text: target.name, bits: target.bits.map((lit) => corrections.get(lit) ?? read(lit)) });
  }

  const roots = wires.flatMap(({ bits }) => bits);
  const spell = writeGates(composer.compose([], [], []).system, roots, monitors);
  for (const { name, text, bits, when, path = concatenation(bits.map(spell)) } of wires)
    monitors.declarations.push(
      `wire ${widthOf(bits)}${name} = ${when ? `${when} ? ${path} : 0` : path}; ${comment(text)}`,
    );
  return monitors;
}
