import { lookUp } from '../../../base/lists.js';
import {
  type Constraint,
  elementOf,
  type FlatModel,
  literal,
  meaningOf,
  operation,
  type Term,
  type Variable,
} from './flat.js';
import { run, type Step, type Task } from './recursion.js';
import type { Source } from './source.js';
import type { Phase } from './syntax.js';

export interface Rule {
  value: Term;
  at: number;
  /** The conjunct of INIT or TRANS that it was found in. A value out of range then makes that false, not an error. */
  origin?: Constraint;
}

export type Rules = Partial<Record<Phase, Rule>>;

export interface StepPlan {
  rules: Map<Variable, Rules>;
  /** The conjuncts that did not become rules. */
  constraints: Constraint[];
}

export const nameOfRule = (phase: Phase, { name }: Variable): string =>
  phase === 'always' ? name : `${phase}(${name})`;

/** Decides what gives each variable its values. Equations become rules too: engines are much faster on functions. */
export function planRules(model: FlatModel, source: Source): StepPlan {
  const rules = new Map<Variable, Rules>();
  for (const { phase, target, value, at } of model.assignments) assign(rules, phase, target, { value, at }, source);
  const constraints = conjuncts(model.constraints, source);
  for (const constraint of constraints) adoptEquation(rules, constraint);
  dropCycles(rules);
  const adopted = new Set([...rules.values()].flatMap(({ init, next }) => [init?.origin, next?.origin]));
  return { rules, constraints: constraints.filter((constraint) => !adopted.has(constraint)) };
}

const rulesOf = (all: Map<Variable, Rules>, variable: Variable): Rules => lookUp(all, variable, () => ({}));

function assign(all: Map<Variable, Rules>, phase: Phase, used: Term, rule: Rule, source: Source): void {
  const target = meaningOf(used);
  const { value, at } = rule;
  if (target.op === 'array') {
    target.args.forEach((element, i) => {
      assign(all, phase, element, { value: elementOf(value, BigInt(target.min + i), value.at), at }, source);
    });
    return;
  }
  if (target.op !== 'variable') {
    const what = target.op === 'index' ? 'an element whose index is constant and within the bounds' : 'a variable';
    throw source.error('model', `Only ${what} can be assigned.`, at);
  }
  const { variable } = target;
  const { name, role } = variable;
  if (role === 'IVAR') throw source.error('model', `The IVAR "${name}" cannot be assigned.`, at);
  if (role === 'FROZENVAR' && phase !== 'init') {
    throw source.error('model', `The FROZENVAR "${name}" can be assigned only with init().`, at);
  }
  const rules = rulesOf(all, variable);
  const earlier = rules[phase] ?? rules.always ?? (phase === 'always' ? (rules.init ?? rules.next) : undefined);
  if (earlier) {
    const message = `${nameOfRule(phase, variable)} is assigned twice: here and on line ${source.place(earlier.at).line}.`;
    throw source.error('model', message, at);
  }
  rules[phase] = rule;
}

/** Splits constraints at each top-level `&` and equation of arrays, through DEFINEs. */
function conjuncts(constraints: Constraint[], source: Source): Constraint[] {
  const seen = { INIT: new Set<Term>(), TRANS: new Set<Term>(), INVAR: new Set<Term>() };
  const found: Constraint[] = [];
  for (const { section, value: whole } of constraints) {
    const pending = [whole];
    for (let value; (value = pending.pop());) {
      const term = meaningOf(value);
      if (seen[section].has(term)) continue;
      seen[section].add(term);
      const parts = term.op === '&' ? term.args : term.op === '=' ? elementwise(term, source) : [];
      for (const part of parts.toReversed()) pending.push(part);
      if (parts.length === 0) found.push({ section, value });
    }
  }
  return found;
}

/** An equation for each element, if one side of `equation` is an array variable or its next value. */
function elementwise({ args, at }: Term, source: Source): Term[] {
  const sides = args.map(meaningOf).map((side) => (side.op === 'next' ? meaningOf(side.args[0]) : side));
  const array = sides.find((side) => side.op === 'array');
  if (!array) return [];
  source.count('terms after flattening', 5 * array.args.length, at);
  const elements = (index: bigint): Term[] => args.map((side) => elementOf(side, index, side.at));
  return array.args.map((_, i) => operation('=', elements(BigInt(array.min + i)), at));
}

/** The ways to read a conjunct as `left = right`. */
function equations(term: Term): [Term, Term][] {
  const [a, b] = term.args;
  if (term.op === '=' || term.op === '<->' || term.op === 'xnor') {
    return [
      [a, b],
      [b, a],
    ];
  }
  return [[term.op === '!' ? a : term, literal({ op: 'boolean', value: term.op !== '!' }, term.at)]];
}

function adoptEquation(all: Map<Variable, Rules>, origin: Constraint): void {
  if (origin.section === 'INVAR') return;
  const phase = origin.section === 'INIT' ? 'init' : 'next';
  for (const [side, value] of equations(meaningOf(origin.value))) {
    const left = meaningOf(side);
    // `INIT x = y` stays a constraint, so that a policy may let an agent pick either of them.
    if (phase === 'init' ? !value.constant : left.op !== 'next') continue;
    const target = phase === 'init' ? left : meaningOf(left.args[0]);
    if (target.op !== 'variable' || (phase === 'next' && target.variable.role !== 'VAR')) continue;
    const rules = rulesOf(all, target.variable);
    if (rules[phase] || rules.always) continue;
    rules[phase] = { value, at: origin.value.at, origin };
    return;
  }
}

/** Takes back each equation that may lead, through next values, to itself. */
function dropCycles(all: Map<Variable, Rules>): void {
  // Whether a term may reach one that is still being visited. While it is being visited itself, it does.
  const loops = { now: new Map<Term | Variable, boolean>(), next: new Map<Term | Variable, boolean>() };

  function visit(used: Term, frame: 'now' | 'next'): Step<boolean> {
    const term = meaningOf(used);
    if (term.op === 'variable') return frame === 'next' && (loops.next.get(term.variable) ?? visitNext(term.variable));
    return !term.constant && (loops[frame].get(term) ?? visitArguments(term, frame));
  }

  function* visitArguments(term: Term, frame: 'now' | 'next'): Task<boolean> {
    loops[frame].set(term, true);
    let found = false;
    for (const arg of term.args) found ||= yield visit(arg, term.op === 'next' ? 'next' : frame);
    loops[frame].set(term, found);
    return found;
  }

  function* visitNext(variable: Variable): Task<boolean> {
    const rules = all.get(variable) ?? {};
    const rule = rules.always ?? rules.next;
    loops.next.set(variable, true);
    const found = rule !== undefined && (yield visit(rule.value, rules.always ? 'next' : 'now'));
    if (found && rule.origin) delete rules.next;
    loops.next.set(variable, found && !rule.origin);
    return found && !rule.origin;
  }

  for (const [variable, { next }] of all) if (next?.origin && !loops.next.has(variable)) run(visitNext(variable));
}
