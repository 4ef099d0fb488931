// Verilog's preprocessor. All that is decided about a design's text is decided on what this gives, and slang sees no
// macro, `ifdef or comment. The result has `line directives, so every place in it is a place in the user's files.
import { InputError, type ErrorCode } from '../../../../../base/errors.js';
import { counted } from '../../../../../base/words.js';
import { checkLimit, LIMITS } from '../../../limits.js';
import { quote } from '../../../text.js';
import { COMMENT, STRING, unescaped } from '../../tokens.js';
import type { Workspace } from '../../workspace.js';
import { escapeNewKeywords } from './keywords.js';
import { readArguments, readDefinition, substitute, type Macro } from './macros.js';
import { claimsIn, translationIn } from '../../pragmas.js';

/** A text that is being read: a file, or the expansion of a macro. */
interface Input {
  text: string;
  at: number;
  /** The name of a file in the workspace. */
  file?: string;
  /** The line breaks within a macro's arguments, which come after its expansion. */
  breaks?: string;
}

interface Conditional {
  /** Whether the current branch is read. */
  isActive: boolean;
  /** Whether no later branch can be. */
  isSettled: boolean;
  src: string;
}

const SPECIAL = new RegExp(`\`\\\\\`"|\`"|\`\`|\`(?:[\\w$]+|\\\\\\S+)|${COMMENT}|${STRING}|\\\\\\S+`, 'g');
const GAP = `(?:\\s|${COMMENT})*`;
const NAME = new RegExp(`${GAP}([\\w$]+|\\\\\\S+)`, 'y');
const BRACKET = new RegExp(`${GAP}(?=[^\\s/])`, 'y');
const ONLY_GAP = new RegExp(`${GAP}$`, 'y');

/** These mean something to slang. */
const PASSED_ON = /^(timescale|default_nettype|resetall)$/;
/** These change nothing in a circuit. The second kind takes the rest of its line. */
const IGNORED = /^((end)?celldefine|nounconnected_drive|delay_mode_(distributed|path|unit|zero))$/;
const IGNORED_LINE = /^(pragma|line|default_decay_time|default_trireg_strength)$/;

const predefined = (): Map<string, Macro> => new Map(['SYNTHESIS', '__slang__'].map((name) => [name, { text: '1' }]));

export class Preprocessor {
  /** The `src` of each `translate_off` that was obeyed. */
  readonly untranslated: string[] = [];
  private macros = predefined();
  private inputs: Input[] = [];
  private conditionals: Conditional[] = [];
  /** For the file and each `begin_keywords around the current text: whether it has Verilog's keywords only. */
  private hasOldKeywords: boolean[] = [];
  /** The `src` of the `translate_off` that is in force. */
  private offSince?: string;
  /** Whether a macro's text is being made into a string. */
  private isQuoting = false;
  private output = '';
  private expanded = 0;
  /** Where the directive that is being carried out starts, in the innermost file. */
  private directiveAt = 0;

  constructor(private readonly workspace: Workspace) {}

  /** The expanded text of a file of the workspace. Its macros carry over to the next one. */
  expand(file: string, hasOldKeywords = false): string {
    [this.inputs, this.conditionals, this.hasOldKeywords] = [[], [], [hasOldKeywords]];
    [this.output, this.offSince, this.isQuoting] = ['', undefined, false];
    this.open(file);
    while (this.inputs.length > 0) this.step();
    for (const { src } of this.conditionals) this.fail('syntax', 'This `ifdef has no `endif.', src);
    if (this.offSince) this.fail('syntax', 'This "translate_off" has no "translate_on".', this.offSince);
    return this.output;
  }

  private get input(): Input {
    return this.inputs[this.inputs.length - 1];
  }

  private get innermostFile(): Input {
    return this.inputs.findLast(({ file }) => file) as Input;
  }

  private get isRead(): boolean {
    return this.conditionals.at(-1)?.isActive !== false && !this.offSince;
  }

  private srcAt(offset = this.directiveAt): string {
    return this.workspace.srcOf(this.innermostFile.file as string, offset);
  }

  private lineAt(offset?: number): string {
    return /:(\d+)\.\d+$/.exec(this.srcAt(offset))?.[1] ?? '1';
  }

  private fail(code: ErrorCode, message: string, src = this.srcAt()): never {
    throw new InputError(code, message, this.workspace.locate(src));
  }

  private push(input: Input): void {
    this.expanded += input.text.length + 1;
    if (this.inputs.push(input) <= LIMITS.verilogNesting && this.expanded <= LIMITS.expandedBytes) return;
    this.inputs.pop();
    const place = this.inputs.length > 0 ? this.workspace.locate(this.srcAt()) : {};
    checkLimit(this.inputs.length + 1, LIMITS.verilogNesting, 'macros and includes within each other', place);
    checkLimit(this.expanded, LIMITS.expandedBytes, 'characters in the design with its macros expanded', place);
  }

  private open(file: string): void {
    this.push({ text: this.workspace.files.get(file) ?? '', at: 0, file });
    this.output += `\n\`line 1 "${file}" 0\n`;
  }

  private close(): void {
    const { file, breaks = '' } = this.inputs.pop() as Input;
    this.output += breaks;
    if (!file || this.inputs.length === 0) return;
    const outer = this.innermostFile;
    this.output += `\n\`line ${this.lineAt(outer.at)} "${outer.file}" 0\n`;
  }

  /** An expansion stands on the line of its use. */
  private write(text: string): void {
    if (!this.isRead) this.skip(text);
    else this.output += this.input.file ? text : text.replace(/\\?\n/g, ' ');
  }

  /** Leaves a text out, so that what follows keeps its line and column. */
  private skip(text: string): void {
    const lines = this.input.file ? text.split('\n') : [' '];
    this.output += '\n'.repeat(lines.length - 1) + ' '.repeat(lines[lines.length - 1].length);
  }

  /** Moves on to an offset, over what a directive has used up. */
  private skipTo(end: number): void {
    const { input } = this;
    if (input.file) this.output += input.text.slice(input.at, end).replace(/[^\n]+/g, '');
    input.at = end;
  }

  private take(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.input.at;
    const match = pattern.exec(this.input.text);
    if (match) this.skipTo(pattern.lastIndex);
    return match;
  }

  private takeName(directive: string): string {
    return unescaped(this.take(NAME)?.[1] ?? this.fail('syntax', `\`${directive} needs the name of a macro.`));
  }

  /** Reads up to the next directive, comment or string, and that too. */
  private step(): void {
    const { input } = this;
    SPECIAL.lastIndex = input.at;
    const { 0: found = '', index = input.text.length } = SPECIAL.exec(input.text) ?? {};
    const plain = input.text.slice(input.at, index);
    this.write(this.hasOldKeywords.at(-1) && !this.isQuoting ? escapeNewKeywords(plain) : plain);
    const piece = this.isQuoting && found[0] === '/' ? '/' : found;
    input.at = index + piece.length;
    if (input.file) this.directiveAt = index;
    if (piece === '') this.close();
    else if (piece === '`"' || piece === '`\\`"') this.quote(piece);
    else if (piece[0] === '`') this.directive(unescaped(piece.slice(1)));
    else if (this.isQuoting) this.write(piece.replace(/["\\]/g, '\\$&'));
    else if (piece[0] === '/') this.comment(piece);
    else this.write(piece);
  }

  private quote(mark: string): void {
    if (mark === '`"') this.isQuoting = this.isRead && !this.isQuoting;
    this.write(mark.replaceAll('`', ''));
  }

  private comment(text: string): void {
    if (this.isRead && /^\/\*/.test(text) && !/..\*\/$/s.test(text)) this.fail('syntax', 'This comment does not end.');
    const translation = translationIn(text);
    if (translation === 'on') this.offSince = undefined;
    else if (translation === 'off' && this.isRead) this.untranslated.push((this.offSince = this.srcAt()));
    const claims = claimsIn(text);
    // These are the only comments that stay.
    if (claims.length > 0) this.write(`/* ${claims.join(' ')} */`);
    this.skip(text);
  }

  private directive(name: string): void {
    if (/^(ifn?def|elsif|else|endif)$/.test(name)) this.branch(name);
    else if (name === 'define') this.define();
    else if (!this.isRead || name === '`' || IGNORED.test(name)) return;
    else if (name === 'undef') this.macros.delete(this.takeName(name));
    else if (name === 'undefineall') this.macros = predefined();
    else if (name === 'include') this.include();
    else if (name === 'begin_keywords') this.hasOldKeywords.push(this.takeString(name).startsWith('1364'));
    else if (name === 'end_keywords') this.hasOldKeywords.splice(Math.max(1, this.hasOldKeywords.length - 1));
    else if (name === '__LINE__') this.write(this.lineAt());
    else if (name === '__FILE__') this.write(JSON.stringify(this.workspace.locate(this.srcAt()).file ?? ''));
    else if (PASSED_ON.test(name)) this.write(`\`${name}`);
    else if (IGNORED_LINE.test(name) && !/^\s*protect\b/.test(this.take(/[^\n/]*(\/(?![/*])[^\n/]*)*/y)?.[0] ?? ''))
      return;
    else if (/^(pragma|unconnected_drive)$/.test(name)) this.fail('unsupported', `This \`${name} is not supported.`);
    else this.use(name);
  }

  private branch(directive: string): void {
    const isTrue =
      /^(else|endif)$/.test(directive) || this.macros.has(this.takeName(directive)) !== (directive === 'ifndef');
    if (directive.startsWith('if')) {
      const isSettled = this.conditionals.at(-1)?.isActive === false;
      this.conditionals.push({ isActive: false, isSettled, src: this.srcAt() });
    }
    const current = this.conditionals.at(-1) ?? this.fail('syntax', `This \`${directive} has no \`ifdef.`);
    current.isActive = isTrue && !current.isSettled;
    current.isSettled ||= isTrue;
    if (directive === 'endif') this.conditionals.pop();
    this.output += ' ';
  }

  /** A definition that is not read is still passed over whole, since its text may have an `endif. */
  private define(): void {
    const name = this.isRead ? this.takeName('define') : '';
    const { value, end } =
      readDefinition(this.input.text, this.input.at) ??
      this.fail('syntax', `The macro ${quote(name)} has a faulty list of arguments.`);
    this.skipTo(end);
    if (this.isRead) this.macros.set(name, value);
  }

  /** The string after a directive, which macros may make. */
  private takeString(directive: string): string {
    const bracketed = this.take(/[ \t]*<([^>\n]*)>/y)?.[1];
    if (bracketed !== undefined) return bracketed;
    const [before, src] = [this.output, this.srcAt()];
    for (this.output = ''; this.inputs.length > 0 && /^\s*("[^"]*)?$/.test(this.output);) this.step();
    const [, gap, text] =
      /^(\s*)"([^"]*)"/.exec(this.output) ?? this.fail('syntax', `\`${directive} needs a string.`, src);
    this.output = before + gap;
    return text;
  }

  private include(): void {
    const src = this.srcAt();
    const written = this.takeString('include');
    const file = this.workspace.addIncluded(written, this.innermostFile.file as string);
    this.open(
      file ?? this.fail('io', `There is no file ${quote(written)} to include. Name its folder with --include.`, src),
    );
  }

  private use(name: string): void {
    const { formals, text } = this.macros.get(name) ?? this.fail('syntax', `The macro ${quote(name)} is not defined.`);
    // The arguments may follow the macro whose text ends in this name.
    while (formals && !this.input.file && this.take(ONLY_GAP)) this.close();
    const { input } = this;
    let [actuals, end] = [[] as string[], input.at];
    if (formals) {
      BRACKET.lastIndex = input.at;
      const isOpened = BRACKET.test(input.text) && input.text[BRACKET.lastIndex] === '(';
      const list = isOpened ? readArguments(input.text, BRACKET.lastIndex) : undefined;
      ({ value: actuals, end } =
        list ?? this.fail('syntax', `The macro ${quote(name)} needs its arguments in brackets.`));
    }
    const values = (formals ?? []).map(
      ({ name, fallback }, i) => [name, actuals[i] || (fallback ?? actuals[i])] as const,
    );
    if (values.some(([, value]) => value === undefined) || actuals.slice(values.length).join())
      this.fail(
        'syntax',
        `The macro ${quote(name)} takes ${counted(values.length, 'argument')}, and not ${actuals.length}.`,
      );
    const breaks = input.file ? input.text.slice(input.at, end).replace(/[^\n]+/g, '') : '';
    input.at = end;
    this.push({ text: substitute(text, new Map(values), (other) => this.macros.has(other)), at: 0, breaks });
  }
}
