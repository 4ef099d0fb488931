import type { Model } from '../../model/model.js';
import { fractionOf } from '../../proof/bias.js';
import type { BiasWitness } from '../report.js';
import { eventPhrase, partsOf, plansOf, roughly, spellProbability } from './bias-story.js';
import { type Markup, markup } from './markup.js';
import { spell } from './phrases.js';

export const CHART_STYLE = `
.chart { margin-top: 8px; }
.chart th[scope="row"] { width: 24%; font: 13px/1.5 var(--mono); vertical-align: middle; }
.chart tr.event { background: #fff5d9; }
.chart tbody th, .chart thead th:first-child { padding-left: 8px; }
.chart .bar { display: flex; align-items: center; gap: 8px; font: 12px/18px var(--mono); overflow-wrap: anywhere; }
.chart .bar span { flex: none; min-width: 1px; height: 13px; background: currentColor; }
`;

/** The share of the chart's width that the longest bar takes, in percent. The rest is for its label. */
const LONGEST_BAR = 65;

interface BarPair {
  label: string;
  probabilities: string[];
  isEvent: boolean;
}

/** The distribution of what L sees under each of a bias's two plans, as pairs of bars. */
export function biasChart(model: Model, witness: BiasWitness): Markup {
  const { heading, rows } = rowsOf(model, witness);
  const longest = Math.max(...rows.flatMap(({ probabilities }) => probabilities.map(roughly)));
  const bar = (fraction: string, run: number): Markup => {
    const width = ((LONGEST_BAR * roughly(fraction)) / longest).toFixed(2);
    return markup`<div class="bar key-${'ab'[run]}"><b>${'AB'[run]}</b><span style="width: ${width}%"></span>${spellProbability(fraction)}</div>`;
  };
  const [first, second] = plansOf(model, witness);
  return markup`<h3>The odds of what L sees</h3>
<figure><table class="chart"><thead><tr><th>${heading}</th><th>Probability</th></tr></thead><tbody>
${rows.map(({ label, probabilities, isEvent }) => markup`<tr${isEvent && markup` class="event"`}><th scope="row">${label}</th><td>${probabilities.map(bar)}</td></tr>\n`)}
</tbody></table>
<figcaption>Under plan <b class="key-a">A</b>, H ${first}. Under plan <b class="key-b">B</b>, H ${second}.
The numbers are exact, and the shaded row is the one that the witness names.</figcaption></figure>`;
}

/** Every value of the event's bits where the witness has them, and else the event against all else. */
function rowsOf(
  model: Model,
  { event, probabilities, distribution }: BiasWitness,
): { heading: string; rows: BarPair[] } {
  if (distribution) {
    return {
      heading: event.map(({ signal, time }) => `${signal} (cycle ${time})`).join(', '),
      rows: distribution.map(({ values, probabilities }) => ({
        label: values.map((value) => spell(value)).join(', '),
        probabilities,
        isEvent: values.every((value, i) => value === event[i].value),
      })),
    };
  }
  const rest = probabilities.map(partsOf).map(({ count, coins }) => fractionOf((1n << BigInt(coins)) - count, coins));
  return {
    heading: `L sees ${eventPhrase(model, event)}`,
    rows: [
      { label: 'yes', probabilities, isEvent: true },
      { label: 'no', probabilities: rest, isEvent: false },
    ],
  };
}
