import { counted } from '../../base/words.js';
import type { Model } from '../../model/model.js';
import type { Provenance } from '../../model/circuit/circuit.js';
import { indexOfBit } from '../../model/circuit/signal.js';
import type { Port } from '../../model/circuit/system.js';
import { spell } from './phrases.js';
import { probesPhrase } from './probes.js';

const MOST_LISTED = 200;

/** How the model was read, and who controls and sees what, with patterns and defaults worked out, as headings and their items. */
export function policyRows(model: Model, provenance?: Provenance): [string, string[]][] {
  return [...(provenance ? sourceRows(provenance) : []), ...rowsOf(model)]
    .filter(([, items]) => items.length > 0)
    .map(([heading, items]) => [
      heading,
      items.length > MOST_LISTED ? [...items.slice(0, MOST_LISTED), `and ${items.length - MOST_LISTED} more`] : items,
    ]);
}

const settings = (values: object = {}): string[] => Object.entries(values).map(([name, value]) => `${name} = ${value}`);

export const fileRows = ({ files }: Provenance): [string, string[]][] =>
  files.map(({ name, sha256 }) => ['File', [name, `SHA-256 ${sha256}`]]);

function sourceRows({ top, parameters, defines, frontend, versions }: Provenance): [string, string[]][] {
  return [
    ['Top module', top ? [top] : []],
    ['Parameters', settings(parameters)],
    ['Defines', settings(defines)],
    ['Front end', frontend ? [frontend] : []],
    ['Versions', Object.entries(versions).map((version) => version.join(' '))],
  ];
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
  const { ports, policy, clock, surroundings, probing } = model;
  const defaults = [
    ['Other inputs', policy.otherInputs],
    ['Other missing start values', policy.otherInitial],
    ['Undefined values', policy.undefined],
  ] as const;
  const { stated } = surroundings;
  const inputs = (list: Port[]): string[] => list.filter(({ name }) => name !== clock).map(declaration);
  return [
    ['Clock', clock ? [clock] : []],
    ['Reset', stated.resets.map((text) => `${text} for ${counted(policy.resetCycles ?? 1, 'cycle')}`)],
    ['Cut', stated.cuts],
    ['Black boxes', surroundings.blackBoxes.map(({ instance }) => instance)],
    ['H sets', inputs(ports.highInputs)],
    ['H picks the start value of', ports.highInitial.map(declaration)],
    ['H observes', ports.highObserves.map(declaration)],
    ['L sets', inputs(ports.lowInputs)],
    ['L picks the start value of', ports.lowInitial.map(declaration)],
    ['L observes', ports.lowObserves.map(declaration)],
    ['L places', probing ? [`${probesPhrase(probing)}, on ${counted(probing.probed.length, 'wire')}`] : []],
    ['Random inputs', inputs(ports.randomInputs)],
    ['Random start values', ports.randomInitial.map(declaration)],
    ['Conditions', stated.conditions],
    ['Driven', stated.drives],
    ['Held', stated.holds],
    ['Definitions', settings(policy.define)],
    ['Assumed', surroundings.assumptions.map(({ text, shown }) => (shown ? `${text} (shown to L)` : text))],
    ['Released', surroundings.releases.map(({ name }) => name)],
    ['Tied', stated.ties],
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
