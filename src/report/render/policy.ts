import { counted, listed } from '../../base/words.js';
import type { Model } from '../../model/model.js';
import { indexOfBit } from '../../model/circuit/signal.js';
import type { Port } from '../../model/circuit/system.js';
import { spell } from './phrases.js';

const MOST_LISTED = 200;

/** Who controls and sees what, with patterns and defaults worked out, as headings and their text. */
export function policyRows(model: Model): [string, string][] {
  return rowsOf(model)
    .filter(([, items]) => items.length > 0)
    .map(([heading, items]) => [
      heading,
      items.length > MOST_LISTED ? listed(items, 'and', MOST_LISTED) : items.join(', '),
    ]);
}

function rowsOf(model: Model): [string, string[]][] {
  if (model.kind === 'table') {
    const { table, states } = model;
    const labels = (list: string[]): string[] => [...new Set(list)].map((label) => spell(label));
    return [
      ['Machine', [counted(table.stateCount, 'reachable state')]],
      ["H's actions", labels(table.highActions)],
      ["H's observations", labels(states.map(({ high }) => high))],
      ["L's actions", labels(table.lowActions)],
      ["L's observations", labels(states.map(({ low }) => low))],
    ];
  }
  const { ports, policy } = model;
  const defaults = [
    ['Other inputs', policy.otherInputs],
    ['Other missing start values', policy.otherInitial],
    ['Undefined values', policy.undefined],
  ] as const;
  return [
    ['H sets', ports.highInputs.map(declaration)],
    ['H picks the start value of', ports.highInitial.map(declaration)],
    ['H observes', ports.highObserves.map(declaration)],
    ['L sets', ports.lowInputs.map(declaration)],
    ['L picks the start value of', ports.lowInitial.map(declaration)],
    ['L observes', ports.lowObserves.map(declaration)],
    ['Random inputs', ports.randomInputs.map(declaration)],
    ['Random start values', ports.randomInitial.map(declaration)],
    ['Tied', Object.entries(policy.tie ?? {}).map(([name, value]) => `${name} = ${value}`)],
    ...defaults.map(([heading, owner]): [string, string[]] => [heading, owner ? [owner] : []]),
    ['Left unplaced', [...new Set(model.unplaced.map(({ signal }) => signal))]],
  ];
}

/** Such as `key[7:0]`. */
function declaration(port: Port): string {
  const { name, type, bits } = port;
  if (type.kind !== 'word' || bits.length === 1 || /:-?\d+\]$/.test(name)) return name;
  return `${name}[${indexOfBit(port, bits.length - 1)}:${indexOfBit(port, 0)}]`;
}
