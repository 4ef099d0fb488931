// Draws the logic behind a probe.
import { fanIn, type Probing } from '../../model/circuit/wiring.js';
import type { BiasWitness } from '../report.js';
import { labelOf } from './dot.js';

/** A larger cone is drawn with only the paths from the signals that give the secret away, or else with no logic. */
const MOST_WIRES = 60;

/** The cones of a leak's probes for Graphviz. The signals of the event are shaded, and the probed wires are bold. */
export function coneDot({ wires }: Probing, { probes = [], event }: BiasWitness): string {
  const probed = probes.map(({ wire }) => wires.findIndex(({ name }) => name === wire));
  const isTelling = (wire: number): boolean => event.some(({ signal }) => signal === wires[wire].name);
  const cone = [...new Set(probed.flatMap((wire) => [...fanIn(wires, wire)]))];
  const onPaths = (): number[] => cone.filter((wire) => [...fanIn(wires, wire)].some(isTelling));
  const whole = cone.length <= MOST_WIRES ? cone : onPaths();
  const hasLogic = whole.length <= MOST_WIRES;
  const drawn = new Set(hasLogic ? whole : [...probed, ...cone.filter(isTelling)]);
  const readsOf = (wire: number): number[] =>
    hasLogic ? wires[wire].reads : probed.includes(wire) ? [...fanIn(wires, wire)] : [];
  const nodes = [...drawn].map((wire) => {
    const { name, kind } = wires[wire];
    const style = `${isTelling(wire) ? ', fillcolor="#fff5d9"' : ''}${probed.includes(wire) ? ', penwidth=2, color="#b3261e"' : ''}`;
    const label =
      kind === 'operator' && !probed.includes(wire) ? name.replace(/^\((.*?)( in .*)?\)( #\d+)?$/s, '$1') : name;
    return `  w${wire} [${labelOf([label])}, shape=${kind === 'source' ? 'box' : 'ellipse'}${style}];`;
  });
  const edges = [...drawn].flatMap((wire) =>
    [...new Set(readsOf(wire))]
      .filter((read) => read !== wire && drawn.has(read))
      .map((read) => `  w${read} -> w${wire};`),
  );
  return [
    'digraph cone {',
    '  graph [rankdir=LR, nodesep=0.15, ranksep=0.3];',
    '  node [style=filled, fillcolor=white, color="#8a94a3", fontname="Helvetica", fontsize=10, height=0.3];',
    '  edge [color="#8a94a3", arrowsize=0.7];',
    ...nodes,
    ...edges,
    '}\n',
  ].join('\n');
}
