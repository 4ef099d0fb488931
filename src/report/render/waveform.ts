import { type Markup, markup } from './markup.js';
import { abridge, shorten } from './phrases.js';
import { widthOf } from './terminal.js';
import type { Cell, Timeline } from './timeline.js';

/** Sizes in pixels. The font is fixed-width, so text can be measured by counting. */
const CHARACTER = 7.3;
const GROUP_WIDTH = 66;
const NARROWEST = 36;
/** Few columns grow to this, or until they fill the page. */
const ROOMY = 96;
const PAGE = 940;
const HEADER = 26;
const LANE = 26;
const WAVE = 18;
const GAP = 8;
const SLANT = 3;

/** A wider diagram scrolls, as its text would be too small if it were scaled to fit. */
const WIDEST_SCALED = 1300;

/** The labels, and where each column starts and the last ends. */
function layOut({ unit, columns, rows }: Timeline): { names: string[]; headings: string[]; edges: number[] } {
  const names = rows.map(({ signal }) => (unit === 'step' ? '' : shorten(signal.name, 40)));
  const left = GROUP_WIDTH + Math.max(0, ...names.map(widthOf)) * CHARACTER + 30;
  const headings = columns.map(({ from, to }) => (to > from ? `${from}–${to}` : String(from)));
  const least = Math.max(NARROWEST, Math.min(ROOMY, Math.floor((PAGE - left) / columns.length)));
  const edges = [left];
  headings.forEach((heading, i) => {
    const texts = rows.flatMap(({ runs }) => runs.map((cells) => (cells[i]?.changed ? abridge(cells[i].text) : '')));
    edges.push(edges[i] + Math.max(least, Math.ceil(Math.max(...[heading, ...texts].map(widthOf)) * CHARACTER) + 16));
  });
  return { names, headings, edges };
}

/** Whether all of its diagram is in sight at once. */
export const fitsPage = (timeline: Timeline): boolean => (layOut(timeline).edges.at(-1) ?? 0) < WIDEST_SCALED;

/** A timing diagram as SVG. Its colours come from the page's style sheet. */
export function waveformOf(timeline: Timeline): Markup {
  const { unit, columns, rows } = timeline;
  const { names, headings, edges } = layOut(timeline);
  const [left, width] = [edges[0], edges[columns.length] + 1];

  let y = HEADER;
  const lanes = rows.map(({ group, signal, runs }, i) => {
    const opensGroup = group !== rows[i - 1]?.group;
    const top = (y += opensGroup ? GAP : 0);
    y += runs.length * LANE;
    const baseline = top + 13;
    const waves = runs.map((cells, run) => {
      const at = top + run * LANE;
      return markup`<g class="${runs.length > 1 ? `run-${'ab'[run]}` : 'both'}">
${runs.length > 1 && markup`<text class="run" x="${left - 16}" y="${at + 13}">${'AB'[run]}</text>`}
${cells.map((cell, c) => cell?.differs && markup`<rect class="differs" x="${edges[c]}" y="${at - 4}" width="${edges[c + 1] - edges[c]}" height="${LANE}"/>`)}
${(signal.width === 1 ? bitWave : busWave)(cells, edges, at)}</g>`;
    });
    return markup`<g class="signal">
${opensGroup && markup`<path class="rule" d="M0 ${top - GAP}H${width}"/><text class="group" x="0" y="${baseline}">${group}</text>`}
<text class="name" x="${GROUP_WIDTH}" y="${baseline}"><title>${signal.name}</title>${names[i]}</text>${waves}</g>`;
  });

  const grid = columns.map(({ from, to }, i) => {
    const fold = markup`<rect class="fold" x="${edges[i]}" y="${HEADER}" width="${edges[i + 1] - edges[i]}" height="${y - HEADER}"/>`;
    return markup`${to > from && fold}<path class="grid" d="M${edges[i]} ${HEADER - 6}V${y}"/>
<text class="time" x="${(edges[i] + edges[i + 1]) / 2}" y="${HEADER - 9}">${headings[i]}</text>`;
  });
  return markup`<svg class="waveform${width <= WIDEST_SCALED && ' scaled'}" role="img" aria-label="Timing diagram of the two runs"
 width="${width}" height="${y}" viewBox="0 0 ${width} ${y}">
<text class="group" x="0" y="${HEADER - 9}">${unit}</text>${grid}${lanes}</svg>`;
}

function bitWave(cells: (Cell | null)[], edges: number[], top: number): Markup {
  const moves = cells.map((cell, i) => {
    if (!cell) return '';
    const y = cell.text === '0' || cell.text === 'FALSE' ? top + WAVE : top;
    return `${cells[i - 1] ? 'L' : 'M'}${edges[i]} ${y}H${edges[i + 1]}`;
  });
  return markup`<path class="bit" d="${moves}"/>`;
}

function busWave(cells: (Cell | null)[], edges: number[], top: number): Markup[] {
  return cells.flatMap((cell, i) => {
    if (!cell?.changed) return [];
    let end = i + 1;
    while (cells[end]?.changed === false) end++;
    const [from, to, middle] = [edges[i], edges[end], top + WAVE / 2];
    const outline = `M${from} ${middle}L${from + SLANT} ${top}H${to - SLANT}L${to} ${middle}L${to - SLANT} ${top + WAVE}H${from + SLANT}Z`;
    return markup`<path class="bus" d="${outline}"/><text class="value" x="${(from + to) / 2}" y="${top + 13}"><title>${cell.text}</title>${abridge(cell.text)}</text>`;
  });
}
