import { FALSE, type Lit, support, TRUE } from '../../../model/circuit/aig.js';
import type { Circuit, Conditions, Input, InputKind, Latch } from '../../../model/circuit/circuit.js';
import type { Signal } from '../../../model/circuit/signal.js';
import { type Word, wordOf } from '../../../model/circuit/words.js';
import { Blaster, type Frame, perFrame } from './blast.js';
import { decode, encode } from './codes.js';
import { type Failure, fails } from './failures.js';
import { type FlatModel, largestCode, type Term, type Variable, widthOf } from './flat.js';
import { Logic } from './logic.js';
import type { Evaluate } from './names.js';
import { run, type Step, type Task } from './recursion.js';
import { nameOfRule, type StepPlan, planRules, type Rule } from './rules.js';
import { defineSignals, signalType, unquoted } from './signals.js';
import type { Source } from './source.js';
import type { Types } from './types.js';
import { as, litOf, truth, type Value, Values, withFailure } from './values.js';

/** A variable in one frame. */
interface Slot {
  bits: Word;
  /** The inputs that choose it, if no rule computes it. */
  raw?: Word;
  failure?: Failure;
  /** Made when an expression first reads it. */
  value?: Value;
}

/** Evaluates the constants that flattening needs with the same gates as everything else, so the two cannot differ. */
export function constantEvaluator(types: Types, source: Source): Evaluate {
  const values = new Values(new Logic(source));
  const blaster = new Blaster(values, types, ({ name }) => {
    throw new Error(`"${name}" was read by a constant`);
  });
  return (term) => {
    const { kind, set } = types.of(term);
    if (set || (kind !== 'integer' && kind !== 'word')) return undefined;
    const value = run(blaster.value(term, 'now'));
    return value.failure ? undefined : values.integer(value).min;
  };
}

/** Builds the circuit of a model that has passed type checking. */
export function compile(model: FlatModel, types: Types, source: Source): Circuit {
  return new Compiler(model, types, source).circuit();
}

class Compiler {
  private readonly logic: Logic;
  private readonly values: Values;
  private readonly blaster: Blaster;
  private readonly plan: StepPlan;
  private readonly inputs: Input[] = [];
  private readonly unobservable: NonNullable<Circuit['unobservable']> = [];
  private readonly bitNames = new Set<string>();
  private readonly slots = perFrame(() => new Map<Variable, Slot>());
  /** The variables whose values are being worked out. To meet one again is a cycle. */
  private readonly busy = perFrame(() => new Set<Variable>());
  private readonly constraints = { start: new Set<Lit>(), step: new Set<Lit>() };
  private readonly failing = { start: [] as { failure?: Failure }[], step: [] as { failure?: Failure }[] };

  constructor(
    private readonly model: FlatModel,
    private readonly types: Types,
    private readonly source: Source,
  ) {
    this.logic = new Logic(source);
    this.values = new Values(this.logic);
    this.blaster = new Blaster(this.values, types, (variable, frame) => this.read(variable, frame));
    this.plan = planRules(model, source);
    for (const variable of model.variables.filter(({ cut }) => cut)) {
      // A variable's rules are its driver. A DEFINE can have some only from a constraint that reads it.
      const { init, next, always } = this.plan.rules.get(variable) ?? {};
      if (variable.cut === 'define' && (init ?? next ?? always)) this.refuseCut(variable);
      this.plan.rules.delete(variable);
      variable.role = 'IVAR';
    }
  }

  private refuseCut({ name, at }: Variable): never {
    const message = `cut: "${name}" cannot become an input, as it is read in init(), INIT, INVAR or next().`;
    throw this.source.error('policy', message, at);
  }

  circuit(): Circuit {
    const { variables } = this.model;
    const state = variables.filter((variable) => variable.role !== 'IVAR' && !this.isWire(variable));
    // Ports and latches come first, in the order of the text, which is a fair first order for BDD variables.
    for (const variable of variables) if (!this.isWire(variable)) this.slot(variable, 'now');
    for (const variable of variables) this.slot(variable, 'now');
    const broken = this.logic.any(variables.map((variable) => fails(this.slot(variable, 'now'))));
    const latches = state.flatMap((variable) => this.latches(variable));
    const restrictions: Lit[] = [];
    for (const { section, value } of this.plan.constraints) {
      const frames: Frame[] = section === 'INVAR' ? ['start', 'next'] : section === 'INIT' ? ['start'] : ['now'];
      for (const frame of frames) {
        const condition = run(this.blaster.value(value, frame));
        restrictions.push(litOf(condition));
        this.require(condition, frame, value.at);
      }
    }
    const signals = this.signals(new Set(support(this.logic, restrictions)));
    const [start, step] = [this.conditions('start'), this.conditions('step')];
    // A state in which `x := e` fails is an error even if no step leaves it.
    step.constraints = step.constraints.map((lit) => this.logic.or(lit, broken));
    return {
      gates: this.logic.gates(),
      inputs: this.inputs,
      latches,
      signals,
      unobservable: this.unobservable,
      start,
      step,
      warnings: [],
    };
  }

  /** A variable that is a function of the others needs no latch. */
  private isWire(variable: Variable): boolean {
    const always = this.plan.rules.get(variable)?.always;
    return always !== undefined && !this.types.of(always.value).set;
  }

  /** A variable with only one value needs no assignment. */
  private lacksNext(variable: Variable): boolean {
    const { next, always } = this.plan.rules.get(variable) ?? {};
    return variable.role === 'VAR' && !next && !always && widthOf(variable.domain) > 0;
  }

  /** To stand in for an IVAR, a variable must have nothing said or read of it but its current value. */
  private whyNotFree(variable: Variable): string | undefined {
    if (this.plan.rules.get(variable)?.init) return 'init() or INIT gives it a start value';
    const read = (['start', 'next'] as const).find((frame) => this.slot(variable, frame).value);
    const readers = read === 'start' ? 'init(), INIT, INVAR or "x := {...}"' : 'next()';
    return read && `it is read in ${readers}, where an IVAR could not be`;
  }

  private latches(variable: Variable): Latch[] {
    const [start, now, next] = [this.slot(variable, 'start'), this.slot(variable, 'now'), this.slot(variable, 'next')];
    return now.bits.map((lit, i) => {
      const name = this.bitName(variable.name, i, now.bits.length);
      return { lit, name, next: next.bits[i], start: start.bits[i], pick: start.raw?.[i] };
    });
  }

  private slot(variable: Variable, frame: Frame): Slot {
    if (!this.slots[frame].has(variable)) run(this.fill(variable, frame));
    return this.slots[frame].get(variable) as Slot;
  }

  private read(variable: Variable, frame: Frame): Step<Value> {
    return this.slots[frame].get(variable)?.value ?? this.firstRead(variable, frame);
  }

  private *firstRead(variable: Variable, frame: Frame): Task<Value> {
    if (!this.slots[frame].has(variable)) yield this.fill(variable, frame);
    const slot = this.slot(variable, frame);
    return (slot.value = withFailure(decode(this.values, variable.domain, slot.bits), slot.failure));
  }

  /** Works out the slot of a variable, and gives its bits. */
  private *fill(variable: Variable, frame: Frame): Task<Value> {
    const rules = this.plan.rules.get(variable) ?? {};
    const phase = rules.always ? 'always' : frame === 'start' ? 'init' : 'next';
    const rule = frame === 'now' && !this.isWire(variable) ? undefined : rules[phase];
    if (this.busy[frame].has(variable)) {
      const message = `The value assigned to ${nameOfRule(phase, variable)} depends on itself.`;
      throw this.source.error('model', message, rule?.at);
    }
    this.busy[frame].add(variable);
    const slot = rule
      ? yield* this.follow(variable, frame, rule, phase === 'next' ? 'now' : frame)
      : this.unassigned(variable, frame);
    this.busy[frame].delete(variable);
    this.slots[frame].set(variable, slot);
    if (slot.failure) this.failing[frame === 'start' ? 'start' : 'step'].push(slot);
    return { kind: 'vector', bits: slot.bits };
  }

  /** The slot in `frame` that a rule gives, whose expression is read in the frame `reads`. */
  private *follow(
    variable: Variable,
    frame: Frame,
    { value: term, at, origin }: Rule,
    reads: Frame,
  ): Task<Value, Slot> {
    if (origin) {
      const value = yield this.blaster.value(term, reads);
      const { bits, fits } = encode(this.values, variable.domain, value);
      this.require(truth(fits, value.failure), frame, at);
      return { bits, failure: value.failure };
    }
    if (frame === 'start' && this.types.of(term).set) {
      const slot = this.unassigned(variable, frame);
      const allowed = yield this.blaster.contains(
        term,
        frame,
        decode(this.values, variable.domain, slot.bits),
        variable,
      );
      this.require(allowed, frame, at);
      return { bits: slot.bits, raw: slot.raw, failure: allowed.failure };
    }
    const choices: Lit[] = [];
    const choice = (i: number): Lit => (choices[i] ??= this.input(this.bitName(`next(${variable.name})`, i), 'choice'));
    const chosen = yield this.blaster.choose(variable, term, reads, choice);
    return { bits: as('vector', chosen).bits, failure: chosen.failure };
  }

  private unassigned(variable: Variable, frame: Frame): Slot {
    const { name, role, domain } = variable;
    const length = widthOf(domain);
    if (variable.cut && frame !== 'now') this.refuseCut(variable);
    if (frame === 'now' && role !== 'IVAR') return { bits: wordOf(length, () => this.logic.variable()) };
    if (frame === 'next' && role === 'FROZENVAR') return { bits: this.slot(variable, 'now').bits };
    const [stem, kind] = RAW_INPUTS[frame];
    const raw = wordOf(length, (i) => this.input(this.bitName(stem(name), i, length), kind));
    this.logic.at = variable.at;
    return { bits: this.logic.clamp(raw, largestCode(domain)), raw };
  }

  private input(name: string, kind: InputKind): Lit {
    const lit = this.logic.variable();
    this.inputs.push({ lit, name, kind });
    return lit;
  }

  /** A name that no other input or latch has: a word `a` and a variable called `a[0]` may be in one model. */
  private bitName(stem: string, position: number, width?: number): string {
    let name = stem.replaceAll('"', '') + (width === 1 ? '' : `[${position}]`);
    while (this.bitNames.has(name)) name += "'";
    this.source.spend(name.length, this.logic.at);
    this.bitNames.add(name);
    return name;
  }

  /** Adds a constraint. Where it is an error it holds, so that a meaningless value cannot hide the fault. */
  private require(condition: Value, frame: Frame, at: number): void {
    const part = frame === 'start' ? 'start' : 'step';
    const lit = this.logic.or(litOf(condition), fails(condition));
    if (lit === FALSE && part === 'start') {
      throw this.source.error('model', 'The model has no initial state: this cannot hold at the start.', at);
    }
    if (lit !== TRUE) this.constraints[part].add(lit);
    if (condition.failure) this.failing[part].push(condition);
  }

  private conditions(part: 'start' | 'step'): Conditions {
    const { failures } = this.values;
    const failure = failures.any(this.failing[part]);
    return { constraints: [...this.constraints[part]], faults: (failure && failures.faults(failure)) ?? [] };
  }

  /** `restricted` holds the inputs that INIT, TRANS or INVAR read. */
  private signals(restricted: Set<Lit>): Signal[] {
    const signals: Signal[] = [];
    const names = new Set<string>();
    const add = (signal: Signal, at: number): void => {
      if (names.has(signal.name)) throw this.source.error('model', `"${signal.name}" is declared twice.`, at);
      names.add(signal.name);
      signals.push(signal);
    };
    for (const variable of this.model.variables) add(this.variableSignal(variable, restricted), variable.at);
    for (const { name, value } of this.model.defines) {
      for (const signal of this.defineSignals(name, value)) add(signal, value.at);
    }
    // The name of a DEFINE with no signal must not come to mean a quoted variable.
    const named = [...signals, ...this.unobservable];
    unquoted(named.map(({ name }) => name)).forEach((shown, i) => (named[i].name = shown));
    return signals;
  }

  private variableSignal(variable: Variable, restricted: Set<Lit>): Signal {
    const now = this.slot(variable, 'now');
    const [name, type, bits] = [variable.name, signalType(variable.domain), [...now.bits]];
    if (variable.role === 'IVAR') return { name, kind: 'input', type, bits, sources: now.raw?.slice() };
    if (!this.lacksNext(variable)) return { name, kind: this.isWire(variable) ? 'wire' : 'register', type, bits };
    const sources = [...(this.slot(variable, 'next').raw ?? [])];
    const whyNotFree = this.whyNotFree(variable);
    if (whyNotFree === undefined) return { name, kind: 'free', type, bits, sources };
    const loose = !sources.some((lit) => restricted.has(lit));
    return { name, kind: 'register', type, bits, withoutNext: { whyNotFree, loose } };
  }

  private defineSignals(name: string, term: Term): Signal[] {
    const omit = (omitted: string, reason: string): Signal[] => {
      this.unobservable.push({ name: omitted, reason });
      return [];
    };
    const { type, next } = this.types.typing(term);
    if (type.set) return omit(name, 'a set has no one value');
    if (next) return omit(name, 'what uses next() has no value in this cycle');
    return defineSignals(this.values, name, type, run(this.blaster.value(term, 'now')), term.at, omit);
  }
}

/** How the inputs that choose a variable in each frame are named, and their kind. */
const RAW_INPUTS: Record<Frame, [(name: string) => string, InputKind]> = {
  start: [(name) => `init(${name})`, 'start'],
  now: [(name) => name, 'port'],
  next: [(name) => `next(${name})`, 'choice'],
};
