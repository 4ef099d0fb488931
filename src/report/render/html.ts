import { counted, listed } from '../../base/words.js';
import type { Report, Result, Witness } from '../report.js';
import { isProbed } from '../../model/circuit/probing.js';
import type { Model } from '../../model/model.js';
import type { Provenance } from '../../model/circuit/circuit.js';
import { basisRows } from './basis.js';
import { biasChart, CHART_STYLE } from './bias-chart.js';
import { bitsOf } from './bits.js';
import { dotOf } from './dot.js';
import { type Violation, findingsOf } from './findings.js';
import { graphOf } from './graph.js';
import { Markup, markup } from './markup.js';
import { capitalised } from './phrases.js';
import { fileRows, policyRows } from './policy.js';
import { coneDot } from './probe-cone.js';
import { otherLeakRows } from './probes.js';
import { remarksOn } from './remarks.js';
import { storyOf } from './story.js';
import { strategyTables } from './strategy.js';
import { STYLE } from './style.js';
import { type Timeline, timelineOf } from './timeline.js';
import { FULL_NAMES, meaningOf, methodOf, notesOf } from './verdicts.js';
import { fitsPage, waveformOf } from './waveform.js';

/** The diagram of a witness gets the most columns that fit the page. All of the runs is there to be unfolded. */
const COLUMNS = [28, 20, 16, 12, 8, 4];
const EXTRAS = 8;
const WHOLE = { columns: 200, extras: 16 };
const BASIS_ROOM = 300;
const MOST_STRATEGY_ROWS = 200;

/** A larger graph is unreadable on a page, and slow to lay out. */
const MOST_DRAWN = { states: 40, edges: 120 };
const MOST_LABELLED_EDGES = 40;

/** A report as one page, which runs no script and loads nothing. */
export async function formatHtml(
  model: Model,
  report: Report,
  { title, provenance }: { title: string; provenance?: Provenance },
): Promise<string> {
  const page = markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}: information-flow report</title>
<style>${new Markup(STYLE + CHART_STYLE)}</style>
</head>
<body>
<header>
<p class="kicker">Information-flow report</p>
<h1>${title}</h1>
<p class="faint">H holds the secrets and L watches. The question is whether L can learn anything of what H does, from values or from their timing.</p>
${summary(report)}
</header>
${verdictSection(model, report)}
${basisSection(report)}
${bitSection(report)}
${await Promise.all(findingsOf(report).map((finding) => findingSection(model, report, finding)))}
${await graphSection(model, report)}
${policySection(model, provenance)}
<footer>
Checked by nondeduce in ${report.stats.seconds.toFixed(2)} s. The verdicts are for this model under this policy.
NDI, NDS and RES are possibilistic: they say which views L can have, not how likely each is.
</footer>
</body>
</html>
`;
  return page.text;
}

/** More files than this are folded away, so that they do not bury the policy. */
const MOST_FILES_SHOWN = 5;

function policySection(model: Model, provenance?: Provenance): Markup {
  const table = (rows: [string, string[]][]): Markup => markup`<table class="policy"><tbody>
${rows.map(([heading, items]) => markup`<tr><th scope="row">${heading}</th><td>${codeList(items)}</td></tr>\n`)}
</tbody></table>`;
  const files = provenance ? fileRows(provenance) : [];
  const isFolded = files.length > MOST_FILES_SHOWN;
  return markup`<section id="policy">
<h2>Model and policy</h2>
${table([...(isFolded ? [] : files), ...policyRows(model, provenance)])}
${isFolded && markup`<details><summary>The ${files.length} files that were read</summary>${table(files)}</details>`}
</section>`;
}

/** Expressions have commas of their own, so those get a line each. */
function codeList(items: readonly string[]): Markup {
  const isPlain = items.every((item) => !/,| when /.test(item) && item.length < 40);
  return markup`<code class="${!isPlain && 'lines'}">${items.join(isPlain ? ', ' : '\n')}</code>`;
}

function headlineOf(results: Result[], hasWarnings: boolean): [tone: Result['verdict'], text: string] {
  const withstandsStrategies = results.some(({ property, verdict }) => property !== 'ndi' && verdict === 'holds');
  if (results.some(({ verdict }) => verdict === 'violated')) {
    if (withstandsStrategies && results.some(({ witness }) => witness?.kind === 'bias'))
      return ['violated', 'H can change the odds of what L sees.'];
    return ['violated', withstandsStrategies ? 'No leak, but not restrictive.' : 'H can influence L.'];
  }
  if (results.some(({ verdict }) => verdict === 'unknown')) return ['unknown', 'Undecided.'];
  if (results.some(({ vacuous }) => vacuous)) return ['unknown', 'No leak, but check the policy.'];
  if (hasWarnings) return ['unknown', 'No leak, but read the warnings.'];
  return ['holds', withstandsStrategies ? 'No leak.' : 'No leak, unless H acts on what it sees.'];
}

function summary({ results, warnings }: Report): Markup {
  const having = (verdict: Result['verdict']): string[] =>
    results.filter((result) => result.verdict === verdict).map(({ property }) => property.toUpperCase());
  const sentence = (names: string[], one: string, many: string): string =>
    names.length === 0 ? '' : `${listed(names)} ${names.length === 1 ? one : many}. `;
  const [violated, unknown, holding] = [having('violated'), having('unknown'), having('holds')];
  const [tone, headline] = headlineOf(results, warnings.length > 0);
  return markup`<p class="callout ${tone}"><strong>${headline}</strong>
${sentence(violated, 'is violated', 'are violated')}${sentence(unknown, 'is unknown', 'are unknown')}${sentence(holding, 'holds', 'hold')}</p>`;
}

function verdictSection(model: Model, { results, warnings }: Report): Markup {
  const rows = results.map(
    (result) => markup`<tr>
<th scope="row">${result.property.toUpperCase()}<span class="faint">${FULL_NAMES[result.property]}</span></th>
<td><span class="badge ${result.verdict}">${result.verdict}</span></td>
<td>${meaningOf(model, result)}</td><td class="faint">${methodOf(result, results)}</td></tr>`,
  );
  const { vacuous, advice } = notesOf(results);
  return markup`<section id="verdicts">
<h2>Verdicts</h2>
<table><thead><tr><th>Property</th><th>Verdict</th><th>Meaning</th><th>Method</th></tr></thead>
<tbody>${rows}</tbody></table>
${vacuous.map((text) => markup`<p class="callout unknown"><strong>Vacuous.</strong> ${text}</p>`)}
${warnings.map((text) => markup`<p class="callout unknown"><strong>Warning.</strong> ${text}</p>`)}
${advice.map((text) => markup`<p class="callout unknown">${text}</p>`)}
${remarksOn(results).map((text) => markup`<p class="faint">${text}</p>`)}
</section>`;
}

function basisSection({ basis }: Report): Markup | false {
  const rows = (basis ? basisRows(basis, BASIS_ROOM) : []).map(
    ([heading, text]) => markup`<tr><th scope="row">${capitalised(heading)}</th><td><code>${text}</code></td></tr>\n`,
  );
  return (
    rows.length > 0 &&
    markup`<section id="basis"><h2>What the pass rests on</h2><table class="policy"><tbody>${rows}</tbody></table></section>`
  );
}

function bitSection(report: Report): Markup | undefined {
  const bits = bitsOf(report);
  const rows = bits?.rows.map(
    ([name, verdicts]) => markup`<tr><td><code>${name}</code></td><td>${verdicts}</td></tr>\n`,
  );
  return (
    bits &&
    markup`<section id="bits"><h2>Bits</h2><p>${bits.summary}</p><table><tbody>${rows}</tbody></table></section>`
  );
}

const RUN_KEY = markup`Run <b class="key-a">A</b> is blue and run <b class="key-b">B</b> is orange.`;

/** Opens on the stretch from the first difference to the leak. */
function runsPart(model: Model, witness: Witness): Markup {
  const timelines = COLUMNS.map((columns) =>
    timelineOf(model, witness, { columns, extras: EXTRAS, fromDifference: true }),
  );
  const [shown, whole] = [timelines.find(fitsPage) ?? timelines[COLUMNS.length - 1], timelineOf(model, witness, WHOLE)];
  const figure = (timeline: Timeline, key?: Markup): Markup =>
    markup`<figure><div class="drawing">${waveformOf(timeline)}</div>
<figcaption>${key} ${timeline.notes.join(' ')}</figcaption></figure>`;
  const conditions = model.kind === 'circuit' ? model.surroundings.stated.conditions : [];
  const hasMore = whole.columns.length > shown.columns.length;
  return markup`${figure(shown, markup`${RUN_KEY} They differ where shaded; a signal that is drawn once is the same in both.`)}
${conditions.length > 0 && markup`<p class="faint">The policy's conditions: ${codeList(conditions)}</p>`}
${hasMore && markup`<details><summary>The runs from their start</summary>${figure(whole)}</details>`}`;
}

/** A layout that fails costs the picture, not the report. */
async function drawingOf(dot: string): Promise<Markup | string> {
  const { instance } = await import('@viz-js/viz');
  const { output } = (await instance()).render(dot, { format: 'svg_inline' });
  return output === undefined ? 'Graphviz could not lay out this graph.' : new Markup(output);
}

async function conePart(model: Model, witness: Witness): Promise<Markup | undefined> {
  if (!isProbed(model) || witness.kind !== 'bias' || !witness.probes?.length) return undefined;
  return markup`<figure><div class="drawing graph">${await drawingOf(coneDot(model.probing, witness))}</div>
<figcaption>The logic behind the probes, which are red. Boxes are inputs and registers, and the shaded signals give the
secret away.</figcaption></figure>`;
}

function otherLeaksPart(witness: Witness): Markup | false {
  const rows = (witness.kind === 'bias' ? otherLeakRows(witness) : []).map(
    ([instance, text]) => markup`<tr><th scope="row">${instance}</th><td><code>${text}</code></td></tr>\n`,
  );
  return (
    rows.length > 0 &&
    markup`<h3>Other wires that were found to leak</h3><table class="policy"><tbody>${rows}</tbody></table>`
  );
}

async function findingSection(model: Model, report: Report, finding: Violation): Promise<Markup> {
  const story = storyOf(model, report, finding);
  const strategyPart = strategyTables(model, finding.witness, MOST_STRATEGY_ROWS).map(
    (strategy) =>
      markup`<h3>${strategy.name ?? markup`H's strategy`}</h3>
<table class="strategy"><thead><tr>${strategy.headings.map((heading) => markup`<th>${heading}</th>`)}</tr></thead>
<tbody>${strategy.rows.map((row) => markup`<tr>${row.map((cell) => markup`<td>${cell}</td>`)}</tr>\n`)}</tbody></table>
${strategy.notes.map((note) => markup`<p class="faint">${note}</p>`)}`,
  );
  const chainPart =
    story.chain.length > 0 &&
    markup`<h3>How the difference travels</h3>
<ol class="chain">${story.chain.map((link) => markup`<li><code>${link}</code></li>`)}</ol>`;
  return markup`<section class="finding">
<h2>${story.title}</h2>
${story.probes?.map((sentence) => markup`<p>${sentence}</p>`)}${await conePart(model, finding.witness)}
<p>${story.opening}</p>
${runsPart(model, finding.witness)}
${strategyPart}${chainPart}${finding.witness.kind === 'bias' && biasChart(model, finding.witness)}
<p class="callout violated">${story.conclusion}</p>
${story.caveat && markup`<p class="callout unknown">${story.caveat}</p>`}
${otherLeaksPart(finding.witness)}
</section>`;
}

async function graphSection(model: Model, report: Report): Promise<Markup | undefined> {
  // The cone behind the probes takes its place.
  const graph = isProbed(model) ? undefined : graphOf(model, report);
  if (!graph || graph.states.length > MOST_DRAWN.states || graph.edges.length > MOST_DRAWN.edges) return undefined;
  const dot = dotOf(graph);
  const terse = graph.edges.length > MOST_LABELLED_EDGES;
  const drawing = await drawingOf(dotOf(graph, terse));
  const classes = `The ${counted(graph.classes.length, 'class', 'classes')} of the largest unwinding:`;
  const download = `data:text/vnd.graphviz;base64,${Buffer.from(dot).toString('base64')}`;
  return markup`<section id="graph">
<h2>State graph</h2>
<figure><div class="drawing graph">${drawing}</div>
<figcaption>${graph.runs.length > 0 && RUN_KEY}
${graph.classes.length > 0 && `${classes} whatever H does, L cannot tell apart the states within a class.`}
${terse ? 'The DOT names the actions that each edge needs.' : 'Each edge names the actions that it needs.'}
<a class="download" download="machine.dot" href="${download}">Save as DOT</a></figcaption></figure>
<details><summary>DOT source</summary><pre>${dot}</pre></details>
</section>`;
}
