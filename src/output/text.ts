import { listed } from '../base/words.js';
import type { Report, Result, Witness } from '../evidence/report.js';
import type { Model } from '../model/model.js';
import { type Finding, findingsOf } from './findings.js';
import { shorten, spell } from './phrases.js';
import { storyOf } from './story.js';
import { strategyTable } from './strategy.js';
import { Page, type Span, type Style, widthsOf } from './terminal.js';
import { type Cell, type Row, type Timeline, timelineOf } from './timeline.js';
import { meaningOf, methodOf, notesOf } from './verdicts.js';

const INDENT = 2;
const ROOM = { columns: 16, extras: 3 };
const MOST_STRATEGY_ROWS = 24;
const MOST_CLASSES = 8;
const LONGEST_NAME = 40;

const VERDICT_STYLES: Record<Result['verdict'], Style> = { holds: 'green', violated: 'red', unknown: 'yellow' };

/** A report for a terminal: a line for each verdict, and then the evidence. It ends with a line break. */
export function formatReport(model: Model, report: Report, options: { colour: boolean; width?: number }): string {
  const page = new Page(options.colour, Math.max(40, Math.min(options.width ?? 100, 120)));
  page.table(
    report.results.map((result) => [
      { text: result.property.toUpperCase(), style: 'bold' },
      { text: result.verdict, style: result.vacuous ? 'yellow' : VERDICT_STYLES[result.verdict] },
      meaningOf(model, result),
      { text: methodOf(result) ? `(${methodOf(result)})` : '', style: 'faint' },
    ]),
  );
  const { vacuous, advice } = notesOf(report.results);
  const notes = [...vacuous.map((text): Span => ({ text: `Vacuous: ${text}`, style: 'yellow' })), ...advice];
  for (const note of [...notes, ...unwindingNotes(report)]) {
    page.blank();
    page.paragraph(note);
  }
  for (const finding of findingsOf(report)) writeFinding(page, model, report, finding);
  return page.toString();
}

function unwindingNotes({ results }: Report): string[] {
  const { unwinding, vacuous } = results.find((result) => result.unwinding) ?? {};
  if (!unwinding || vacuous || unwinding.length > MOST_CLASSES || unwinding.flat().length > 3 * MOST_CLASSES) return [];
  const classes = unwinding.map((names) => `{${names.map((name) => spell(name)).join(', ')}}`);
  return [`Whatever H does, L cannot tell apart the states within a class: ${listed(classes, 'and', MOST_CLASSES)}.`];
}

function writeFinding(page: Page, model: Model, report: Report, finding: Finding): void {
  const story = storyOf(model, report, finding);
  page.blank();
  page.paragraph({ text: story.title, style: 'bold' });
  page.paragraph(story.opening, INDENT);
  const strategy = strategyTable(model, finding.witness, MOST_STRATEGY_ROWS);
  if (strategy) {
    page.blank();
    page.table([strategy.headings.map(faint), ...strategy.rows], INDENT);
    for (const note of strategy.notes) page.paragraph(faint(note), INDENT);
  }
  if (needsTable(model, report, finding.witness)) writeTimeline(page, timelineOf(model, finding.witness, ROOM));
  if (story.chain.length > 0) page.paragraph(`The difference travels ${story.chain.join(' -> ')}.`, INDENT);
  page.paragraph({ text: story.conclusion, style: 'bold' }, INDENT);
}

/** A split's way to its state adds little if it is empty, or if a leak has already shown that RES fails. */
function needsTable(model: Model, { results }: Report, { kind, time }: Witness): boolean {
  if (kind === 'leak') return true;
  return time > (model.kind === 'table' ? 0 : -1) && !results.some(({ witness }) => witness?.kind === 'leak');
}

const faint = (text: string): Span => ({ text, style: 'faint' });

/** Time runs from left to right, in as many blocks as the width calls for. */
function writeTimeline(page: Page, { unit, columns, rows, notes }: Timeline): void {
  const labels: Span[][] = [[faint(unit), '', '']];
  const lines: { row: Row; cells: (Cell | null)[] }[] = [];
  rows.forEach((row, i) => {
    const group = row.group === rows[i - 1]?.group ? '' : row.group;
    const name = unit === 'step' ? '' : shorten(row.signal.name, LONGEST_NAME);
    row.runs.forEach((cells, run) => {
      labels.push([run ? '' : faint(group), run ? '' : name, row.runs.length > 1 ? faint('AB'[run]) : '']);
      lines.push({ row, cells });
    });
  });
  const column = (i: number, opensBlock: boolean): Span[] => {
    const { from, to } = columns[i];
    if (to > from) return [faint('...'), ...lines.map(() => '')];
    return [faint(String(from)), ...lines.map(({ row, cells }) => spanOf(row, cells, i, opensBlock))];
  };
  const room = page.width - INDENT - widthsOf(labels).reduce((sum, width) => sum + (width && width + 2), 0);
  for (let next = 0; next < columns.length;) {
    const block = [column(next++, true)];
    const width = (spans: Span[][]): number =>
      spans.reduce((sum, cells) => sum + widthsOf(cells.map((cell) => [cell]))[0] + 2, -2);
    while (next < columns.length && width([...block, column(next, false)]) <= room) block.push(column(next++, false));
    page.blank();
    page.table(
      labels.map((label, line) => [...label, ...block.map((spans) => spans[line])]),
      INDENT,
    );
  }
  page.blank();
  const marks = `* marks where B differs from A${columns.length > 1 ? ', and . a value that has not changed' : ''}.`;
  page.paragraph(faint([marks, ...notes].join(' ')), INDENT);
  page.blank();
}

function spanOf(row: Row, cells: (Cell | null)[], column: number, opensBlock: boolean): Span {
  const cell = cells[column];
  if (!cell) return '';
  const mark = cell.differs && cells !== row.runs[0] ? '*' : '';
  // Where either run changes, both are spelt out, so that they can be compared at a glance.
  if (!opensBlock && !row.runs.some((run) => run[column]?.changed)) return faint(`.${mark}`);
  return { text: shorten(cell.text) + mark, style: cell.differs ? 'red' : undefined };
}
