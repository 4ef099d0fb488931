import { Aig } from '../../model/circuit/aig.js';
import { constantsOf } from '../../model/circuit/step.js';
import type { Diagram } from '../../model/diagram.js';
import type { Automaton, Plan, Sequence } from '../../proof/leak.js';
import { circuitAction } from '../../proof/replay.js';
import type { RuleStrategy, Valuation } from '../report.js';
import type { Player } from './runs.js';

type Rule = RuleStrategy['rules'][number];

/** How to spell the parts of a plan. Each is given the step that it belongs to. */
export interface Spelling {
  time(step: number): number;
  action(action: string, step: number): Valuation;
  observation(observation: string, step: number): Valuation;
}

/** Plays a plan, for steps asked in order. `width` is the number of bits in an action. */
export function playerOf(plan: Plan, width: number): Player {
  if (plan.kind === 'sequence') return (step) => plan.actions[step];
  if (plan.kind === 'automaton') {
    let node: Automaton['nodes'][number] | undefined = plan.nodes[0];
    return (step, seen) => {
      if (step > 0) node = plan.nodes[node?.next.find(([observation]) => observation === seen[step - 1])?.[1] ?? -1];
      return node?.action;
    };
  }
  if (plan.kind === 'circuit')
    return (step, seen) => circuitAction(plan, width, step, constantsOf(seen.join('')), new Aig()).join('');
  const { diagram } = plan;
  return (step, seen) => {
    const isSet = (variable: number): boolean =>
      seen[Math.floor(variable / seen[0].length)][variable % seen[0].length] === '1';
    return diagram.roots
      .slice(step * width, (step + 1) * width)
      .map((root) => evaluate(diagram, root, isSet))
      .join('');
  };
}

/** The value of one of a diagram's functions, as 0 or 1. */
export function evaluate({ nodes }: Diagram, root: number, isSet: (variable: number) => boolean): number {
  let reference = root;
  while (reference > 1) {
    const at = 3 * (reference >> 1) - 3;
    reference = nodes[at + (isSet(nodes[at]) ? 2 : 1)] ^ (reference & 1);
  }
  return reference;
}

/** A plan as rules in order of time. Equal rules are merged, and an observation that decides nothing is left out. */
export function rulesOf(plan: Sequence | Automaton, steps: number, spelling: Spelling): RuleStrategy {
  const nodes =
    plan.kind === 'automaton'
      ? plan.nodes
      : plan.actions.map((action, step): Automaton['nodes'][number] => ({ action, next: [['', step + 1]] }));
  const layers = [[0]];
  while (layers.length < steps) {
    layers.push([...new Set(layers[layers.length - 1].flatMap((node) => nodes[node].next.map(([, next]) => next)))]);
  }
  // Rules are made from the last step back, since two are equal only if what follows them is.
  const made: Rule[] = [];
  let following = new Map<number, number>();
  for (let step = steps - 1; step >= 0; step--) {
    const byContent = new Map<string, number>();
    const layer = new Map<number, number>();
    for (const node of layers[step].toReversed()) {
      const branches = step + 1 < steps ? nodes[node].next : [];
      const targets = branches.map(([, next]) => following.get(next) ?? 0);
      const next = targets.every((rule) => rule === targets[0])
        ? targets.slice(0, 1).map((rule) => ({ rule }))
        : branches.map(([sees], i) => ({ sees: spelling.observation(sees, step), rule: targets[i] }));
      const rule = { time: spelling.time(step), action: spelling.action(nodes[node].action, step), next };
      const content = JSON.stringify(rule);
      const number = byContent.get(content) ?? made.push(rule) - 1;
      byContent.set(content, number);
      layer.set(node, number);
    }
    following = layer;
  }
  for (const rule of made) for (const entry of rule.next) entry.rule = made.length - 1 - entry.rule;
  return { kind: 'rules', rules: made.reverse() };
}
