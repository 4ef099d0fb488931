import { listed } from '../../base/words.js';
import type { Report, Result, Witness } from '../report.js';
import type { Model } from '../../model/model.js';
import { basisRows } from './basis.js';
import { bitsOf } from './bits.js';
import { type Violation, findingsOf } from './findings.js';
import { spell } from './phrases.js';
import { otherLeakRows } from './probes.js';
import { remarksOn } from './remarks.js';
import { storyOf } from './story.js';
import { strategyTables } from './strategy.js';
import { faint, INDENT, Page, type Span, type Style } from './terminal.js';
import { writeRuns } from './text-runs.js';
import { meaningOf, methodOf, notesOf } from './verdicts.js';

const MOST_STRATEGY_ROWS = 24;
const BASIS_ROOM = 70;
const MOST_CLASSES = 8;

const VERDICT_STYLES: Record<Result['verdict'], Style> = { holds: 'green', violated: 'red', unknown: 'yellow' };

/** A report for a terminal: a line for each verdict, and then the evidence. It ends with a line break. */
export function formatReport(model: Model, report: Report, options: { colour: boolean; width?: number }): string {
  const page = new Page(options.colour, Math.max(40, Math.min(options.width ?? 100, 120)));
  page.table(
    report.results.map((result) => [
      { text: result.property.toUpperCase(), style: 'bold' },
      { text: result.verdict, style: result.vacuous ? 'yellow' : VERDICT_STYLES[result.verdict] },
      meaningOf(model, result),
      faint(methodOf(result, report.results)?.replace(/.+/s, '($&)') ?? ''),
    ]),
  );
  const { vacuous, advice } = notesOf(report.results);
  const notes = [...vacuous.map((text): Span => ({ text: `Vacuous: ${text}`, style: 'yellow' })), ...advice];
  for (const note of [...notes, ...remarksOn(report.results), ...unwindingNotes(report)]) {
    page.blank();
    page.paragraph(note);
  }
  const basis = report.basis ? basisRows(report.basis, BASIS_ROOM) : [];
  if (basis.length > 0) {
    page.blank();
    page.paragraph('What the pass rests on:');
    page.entries(basis, INDENT);
  }
  const bits = bitsOf(report);
  if (bits) {
    page.blank();
    page.paragraph(bits.summary);
    page.table(bits.rows, INDENT);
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

function writeFinding(page: Page, model: Model, report: Report, finding: Violation): void {
  const story = storyOf(model, report, finding);
  page.blank();
  page.paragraph({ text: story.title, style: 'bold' });
  for (const sentence of story.probes ?? []) page.paragraph(sentence, INDENT);
  page.paragraph(story.opening, INDENT);
  for (const strategy of strategyTables(model, finding.witness, MOST_STRATEGY_ROWS)) {
    page.blank();
    if (strategy.name) page.paragraph(strategy.name, INDENT);
    page.table([strategy.headings.map(faint), ...strategy.rows], INDENT);
    for (const note of strategy.notes) page.paragraph(faint(note), INDENT);
  }
  if (needsTable(model, report, finding.witness)) writeRuns(page, model, finding.witness);
  if (story.chain.length > 0) page.paragraph(`The difference travels ${story.chain.join(' -> ')}.`, INDENT);
  page.paragraph({ text: story.conclusion, style: 'bold' }, INDENT);
  if (story.caveat) page.paragraph({ text: story.caveat, style: 'yellow' }, INDENT);
  const others = finding.witness.kind === 'bias' ? otherLeakRows(finding.witness) : [];
  if (others.length === 0) return;
  page.blank();
  page.paragraph('Other wires that were found to leak, by instance:');
  page.entries(others, INDENT);
}

/** A split's way to its state adds little if it is empty, or if a leak has already shown that RES fails. */
function needsTable(model: Model, { results }: Report, { kind, time }: Witness): boolean {
  if (kind !== 'split') return true;
  return time > (model.kind === 'table' ? 0 : -1) && !results.some(({ witness }) => witness?.kind === 'leak');
}
