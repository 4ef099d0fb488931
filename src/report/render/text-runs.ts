import type { Witness } from '../report.js';
import type { Model } from '../../model/model.js';
import { abridge, shorten } from './phrases.js';
import { faint, INDENT, type Page, type Span, widthOf, widthsOf } from './terminal.js';
import { type Cell, type Row, type Timeline, timelineOf } from './timeline.js';

const ROOM = { columns: 16, extras: 3 };
/** For values so wide that the usual room would take more blocks than this. */
const TIGHT = { columns: 7, extras: 1 };
const MOST_BLOCKS = 2;
const LONGEST_NAME = 40;

/** Writes a witness's two runs as a table in which time runs from left to right. */
export function writeRuns(page: Page, model: Model, witness: Witness): void {
  let timeline = timelineOf(model, witness, ROOM);
  if (blocksOf(timeline, page.width).length > MOST_BLOCKS) timeline = timelineOf(model, witness, TIGHT);
  for (const block of blocksOf(timeline, page.width)) {
    page.blank();
    page.table(block, INDENT);
  }
  page.blank();
  const dots = timeline.columns.length > 1 ? ', and . a value that has not changed' : '';
  page.paragraph(faint([`* marks where B differs from A${dots}.`, ...timeline.notes].join(' ')), INDENT);
  page.blank();
}

/** Tables of as many columns as fit, each with its own labels. */
function blocksOf({ unit, columns, rows }: Timeline, pageWidth: number): Span[][][] {
  const labels: Span[][] = [[faint(unit), '', '']];
  rows.forEach(({ group, signal, runs }, i) => {
    // A JSON machine has one signal in each group, which needs no name.
    const name = unit === 'step' ? '' : shorten(signal.name, LONGEST_NAME);
    labels.push([faint(group === rows[i - 1]?.group ? '' : group), name, runs.length > 1 ? faint('A') : '']);
    if (runs.length > 1) labels.push(['', '', faint('B')]);
  });
  const columnAt = (i: number, opensBlock: boolean): Span[] => [
    faint(columns[i].to > columns[i].from ? '...' : String(columns[i].from)),
    ...rows.flatMap((row) => row.runs.map((cells) => spanOf(row, cells, i, opensBlock))),
  ];
  const room = pageWidth - INDENT - widthsOf(labels).reduce((sum, width) => sum + (width && width + 2), -2);
  const fits = (block: Span[][]): boolean =>
    block.reduce((sum, spans) => sum + Math.max(...spans.map(widthOf)) + 2, 0) <= room;
  const blocks: Span[][][] = [];
  for (let next = 0; next < columns.length;) {
    const block = [columnAt(next++, true)];
    while (next < columns.length && fits([...block, columnAt(next, false)])) block.push(columnAt(next++, false));
    blocks.push(labels.map((label, line) => [...label, ...block.map((spans) => spans[line])]));
  }
  return blocks;
}

function spanOf(row: Row, cells: (Cell | null)[], column: number, opensBlock: boolean): Span {
  const cell = cells[column];
  if (!cell) return '';
  const mark = cell.differs && cells !== row.runs[0] ? '*' : '';
  // Where either run changes, both are spelt out, so that they can be compared at a glance.
  if (!opensBlock && !row.runs.some((run) => run[column]?.changed)) return faint(`.${mark}`);
  return { text: abridge(cell.text) + mark, style: cell.differs ? 'red' : undefined };
}
