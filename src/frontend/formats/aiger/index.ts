import { InputError, type Place } from '../../../base/errors.js';
import { listSome } from '../../../base/words.js';
import { Aig, FALSE, type Lit } from '../../../model/circuit/aig.js';
import { unconstrained, type Circuit, type Input, type Latch } from '../../../model/circuit/circuit.js';
import { nameEntries, type Entry } from './names.js';
import { parseAiger, type AigerFile, type Section } from './syntax.js';
import { wiringOf } from './wiring.js';
import { quote } from '../text.js';

export interface AigerOptions {
  /** Drop the file's constraints, so that every run counts. */
  ignoreConstraints?: boolean;
  /** Keep the wiring too. */
  wired?: boolean;
}

const UNDEFINED = -1;
const WAITING = -2;
const OPEN = -3;

/** Builds the file's graph in `aig`, and gives the literal there of one that entry `index` of a section uses. */
function buildGraph(file: AigerFile, aig: Aig): (literal: number, section: Section, index: number) => Lit {
  const { gates } = file;
  const built = new Int32Array(file.maxVariable + 1).fill(UNDEFINED);
  const gateOf = new Int32Array(built.length);
  built[0] = FALSE;
  const fail = (message: string, place: Place): never => {
    throw new InputError('model', message, place);
  };
  const define = (literal: number, value: number, section: Section | 'a', index: number): void => {
    if (literal < 2 || literal & 1) {
      fail(`Literal ${literal} cannot be defined: it is a constant or a negation.`, file.placeOf(section, index));
    }
    if (built[literal >> 1] !== UNDEFINED) fail(`Literal ${literal} is defined twice.`, file.placeOf(section, index));
    built[literal >> 1] = value;
  };
  const use = (literal: number, section: Section | 'a', index: number): Lit =>
    built[literal >> 1] === UNDEFINED
      ? fail(`Literal ${literal} is used, but no input, latch or gate defines it.`, file.placeOf(section, index))
      : built[literal >> 1] ^ (literal & 1);

  for (const section of ['i', 'l'] as const) {
    file.literals[section].forEach((literal, index) => define(literal, aig.variable(), section, index));
  }
  for (let gate = 0; 3 * gate < gates.length; gate++) {
    define(gates[3 * gate], WAITING, 'a', gate);
    gateOf[gates[3 * gate] >> 1] = gate;
  }
  // The ASCII form may list gates in any order. The stack is explicit because circuits can be very deep.
  const pending: number[] = [];
  for (let root = 0; root < gates.length; root += 3) {
    if (built[gates[root] >> 1] === WAITING) pending.push(gates[root] >> 1);
    while (pending.length > 0) {
      const variable = pending[pending.length - 1];
      const gate = gateOf[variable];
      const a = gates[3 * gate + 1];
      const b = gates[3 * gate + 2];
      built[variable] = OPEN;
      if (built[a >> 1] === OPEN || built[b >> 1] === OPEN) {
        fail(`Gate ${2 * variable} depends on itself: the gates form a loop.`, file.placeOf('a', gate));
      }
      if (built[a >> 1] === WAITING) pending.push(a >> 1);
      else if (built[b >> 1] === WAITING) pending.push(b >> 1);
      else built[pending.pop() as number] = aig.and(use(a, 'a', gate), use(b, 'a', gate));
    }
  }
  return use;
}

/** Reads an AIGER file, ASCII or binary. */
export function readAiger(bytes: Uint8Array, file?: string, options: AigerOptions = {}): Circuit {
  const parsed = parseAiger(bytes, file);
  const aig = new Aig();
  const use = buildGraph(parsed, aig);
  const constraints = parsed.literals.c.map((literal, index) => ({
    lit: use(literal, 'c', index),
    name: quote(parsed.symbols.get(`c${index}`) ?? `c${index}`),
    place: parsed.placeOf('c', index),
  }));
  const ignored = options.ignoreConstraints ? constraints.splice(0).map(({ name }) => name) : [];
  const notice = ignored.length > 0 ? [`The circuit's constraints are ignored: ${listSome(ignored)}.`] : [];
  const [ports, registers, outputs, bad] = (['i', 'l', 'o', 'b'] as const).map((section) =>
    parsed.literals[section].map((literal, index): Entry => {
      const position = section + index;
      return { position, lit: use(literal, section, index), symbol: parsed.symbols.get(position) };
    }),
  );
  const { signals, names, warnings } = nameEntries([...ports, ...outputs, ...bad, ...registers]);

  const inputs = ports.map((entry): Input => ({ lit: entry.lit, name: names.get(entry) as string, kind: 'port' }));
  const latchNames = new Set<string>();
  const inputNames = new Set(inputs.map(({ name }) => name));
  const latches = registers.map((entry, index): Latch => {
    let name = names.get(entry) as string;
    while (latchNames.has(name) || inputNames.has(name)) name += `@${entry.position}`;
    latchNames.add(name);
    const latch = { lit: entry.lit, name, next: use(parsed.next[index], 'l', index) };
    if (parsed.reset[index] < 2) return { ...latch, start: parsed.reset[index] };
    const pick = aig.variable();
    inputs.push({ lit: pick, name, kind: 'uninitialised' });
    return { ...latch, start: pick, pick };
  });
  return {
    gates: aig.gates(),
    inputs,
    latches,
    signals,
    ...unconstrained(),
    assumptions: constraints.map(({ lit, name, place }) => ({ lit, text: `the constraint ${name}`, place })),
    ...(options.wired && { wiring: wiringOf(parsed, (literal) => use(literal, 'o', 0)) }),
    warnings: [...notice, ...warnings],
  };
}
