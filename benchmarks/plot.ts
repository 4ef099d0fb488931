// Time against size as SVG: a panel for each family, with logarithmic axes.
import { range } from '../src/base/lists.js';
import type { Series } from './family.js';

const COLUMNS = 5;
const PANEL = { width: 230, height: 190 };
const FRAME = { left: 44, right: 214, top: 26, bottom: 152 };
const LEGEND_HEIGHT = 36;
const SHORTEST = 0.01;

/** Told apart by their dashes too, since lines often coincide. */
const STYLES: Record<string, { colour: string; dashes: string }> = {
  symbolic: { colour: '#0072b2', dashes: 'none' },
  explicit: { colour: '#d55e00', dashes: 'none' },
  auto: { colour: '#009e73', dashes: '5 3' },
  abc: { colour: '#555555', dashes: '2 2' },
};

function logScale(least: number, most: number, from: number, to: number): (value: number) => number {
  const span = Math.log(most / least) || 1;
  return (value) => Math.round(10 * (from + ((to - from) * Math.log(value / least)) / span)) / 10;
}

const text = (x: number, y: number, anchor: string, words: string | number, style = ''): string =>
  `<text x="${x}" y="${y}" text-anchor="${anchor}" ${style}>${words}</text>`;

const cross = (x: number, y: number, colour: string): string =>
  `<path d="M${x - 4} ${y - 4}l8 8m0 -8l-8 8" stroke="${colour}" stroke-width="1.6"/>`;

function line(points: number[][], rival: string): string {
  const { colour, dashes } = STYLES[rival];
  return `<polyline points="${points.join(' ')}" fill="none" stroke="${colour}" stroke-width="1.6" stroke-dasharray="${dashes}"/>`;
}

function panel({ family, rows }: Series, rivals: string[], timeout: number): string[] {
  const { left, right, top, bottom } = FRAME;
  const sizes = rows.map(({ size }) => size);
  const x = logScale(Math.min(...sizes), Math.max(...sizes), left + 6, right - 6);
  const scale = logScale(SHORTEST, timeout, bottom, top + 6);
  const y = (seconds: number): number => scale(Math.min(Math.max(seconds, SHORTEST), timeout));
  const parts = [
    text(left, top - 8, 'start', family.name, 'font-weight="bold" font-size="12"'),
    text((left + right) / 2, bottom + 27, 'middle', family.unit, 'fill="#555"'),
    `<path d="M${left} ${top}V${bottom}H${right}" fill="none" stroke="#888"/>`,
  ];
  for (const seconds of range(7)
    .map((power) => SHORTEST * 10 ** power)
    .filter((tick) => tick <= timeout)) {
    parts.push(
      `<path d="M${left} ${y(seconds)}H${right}" stroke="#0002"/>`,
      text(left - 4, y(seconds) + 3, 'end', `${seconds} s`),
    );
  }
  let labelled = -Infinity;
  for (const size of sizes) {
    if (x(size) - labelled < 22) continue;
    labelled = x(size);
    parts.push(`<path d="M${labelled} ${bottom}v3" stroke="#888"/>`, text(labelled, bottom + 14, 'middle', size));
  }
  for (const rival of rivals) {
    const { colour } = STYLES[rival];
    const points = rows.flatMap(({ size, runs }) =>
      runs
        .filter((run) => run.rival === rival)
        .map(({ outcome, seconds }) => {
          const at = [x(size), y(outcome === 'decided' ? seconds : timeout)];
          const dot = `<circle cx="${at[0]}" cy="${at[1]}" r="2.2" fill="${colour}"/>`;
          return { at, mark: outcome === 'decided' ? dot : cross(at[0], at[1], colour) };
        }),
    );
    parts.push(
      line(
        points.map(({ at }) => at),
        rival,
      ),
      ...points.map(({ mark }) => mark),
    );
  }
  return parts;
}

function legend(rivals: string[], timeout: number): string[] {
  const place = (index: number): number => FRAME.left + 95 * index;
  return [
    ...rivals.flatMap((rival, index) => [
      line(
        [0, 24].map((offset) => [place(index) + offset, 18]),
        rival,
      ),
      text(place(index) + 30, 21, 'start', rival === 'abc' ? 'ABC' : rival),
    ]),
    cross(place(rivals.length), 18, '#222'),
    text(place(rivals.length) + 10, 21, 'start', `out of memory, or no verdict in ${timeout} s`),
  ];
}

export function plot(series: Series[], rivals: string[], timeout: number): string {
  const shown = series.filter(({ rows }) => rows.length > 0);
  // The legend needs the width of three panels.
  const width = PANEL.width * Math.max(Math.min(shown.length, COLUMNS), 3);
  const height = LEGEND_HEIGHT + PANEL.height * Math.ceil(shown.length / COLUMNS);
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" font-family="sans-serif" font-size="10" fill="#222">`,
    '<title>Whole-process time against size</title>',
    `<rect width="${width}" height="${height}" fill="white"/>`,
    ...legend(rivals, timeout),
    ...shown.flatMap((one, index) => [
      `<g transform="translate(${PANEL.width * (index % COLUMNS)} ${LEGEND_HEIGHT + PANEL.height * Math.floor(index / COLUMNS)})">`,
      ...panel(one, rivals, timeout),
      '</g>',
    ]),
    '</svg>\n',
  ].join('\n');
}
