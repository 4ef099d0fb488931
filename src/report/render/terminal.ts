import { escapeTerminal } from './escape.js';

const CODES = { bold: 1, faint: 2, red: 31, green: 32, yellow: 33 };

export type Style = keyof typeof CODES;

/** Text that may hold a model's names, unescaped. */
export type Span = string | { text: string; style?: Style };

/** How far evidence is set in under its title. */
export const INDENT = 2;

export const faint = (text: string): Span => ({ text, style: 'faint' });

const textOf = (span: Span): string => escapeTerminal(typeof span === 'string' ? span : span.text);

const WIDE = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{Emoji_Presentation}\uff01-\uff60]/u;

/** The columns that a span takes up in a fixed-width font. */
export function widthOf(span: Span): number {
  const text = textOf(span);
  if (/^[ -~]*$/.test(text)) return text.length;
  return [...text.replace(/\p{M}/gu, '')].reduce((width, character) => width + (WIDE.test(character) ? 2 : 1), 0);
}

/** The width of each column of a table. */
export function widthsOf(rows: readonly Span[][]): number[] {
  const widths: number[] = [];
  for (const row of rows) row.forEach((span, i) => (widths[i] = Math.max(widths[i] ?? 0, widthOf(span))));
  return widths;
}

/** Collects lines for a terminal. All text passes through here, and is escaped on the way. */
export class Page {
  private readonly lines: string[] = [];

  constructor(
    private readonly colour: boolean,
    readonly width: number,
  ) {}

  blank(): void {
    this.lines.push('');
  }

  /** Text folded at spaces, but not within `key = 1` or `(cycle 2)`. */
  paragraph(span: Span, indent = 0): void {
    const style = typeof span === 'string' ? undefined : span.style;
    for (const text of this.fold(span, indent)) this.lines.push(' '.repeat(indent) + this.paint({ text, style }));
  }

  /** Paragraphs that stand beside their headings. */
  entries(rows: readonly [heading: string, text: string][], indent = 0): void {
    const [widest] = widthsOf(rows);
    const lines = rows.flatMap(([heading, text]) =>
      this.fold(text, indent + widest + 2).map((line, i) => [faint(i > 0 ? '' : heading), line]),
    );
    this.table(lines, indent);
  }

  table(rows: readonly Span[][], indent = 0): void {
    const widths = widthsOf(rows);
    for (const row of rows) {
      const cells = row.map((span, i) => this.paint(span) + ' '.repeat(widths[i] - widthOf(span)));
      this.lines.push((' '.repeat(indent) + cells.filter((_, i) => widths[i] > 0).join('  ')).trimEnd());
    }
  }

  toString(): string {
    return this.lines.map((line) => `${line}\n`).join('');
  }

  private fold(span: Span, indent: number): string[] {
    const lines: string[] = [];
    for (const word of textOf(span).split(/(?<!=|\(cycle) (?!=)/)) {
      const longer = `${lines.at(-1)} ${word}`;
      if (lines.length > 0 && indent + widthOf(longer) <= this.width) lines[lines.length - 1] = longer;
      else lines.push(word);
    }
    return lines;
  }

  private paint(span: Span): string {
    const text = textOf(span);
    return this.colour && text && typeof span !== 'string' && span.style
      ? `\x1b[${CODES[span.style]}m${text}\x1b[0m`
      : text;
  }
}
