// The source with its macros and includes expanded, by Yosys's own preprocessor. All that is decided about a design's
// text is decided on this.
import type { Place } from '../../../../base/errors.js';
import { placeAt } from '../../text.js';
import type { Yosys } from '../installations.js';
import { claimsIn } from '../pragmas.js';
import type { Project } from '../project.js';
import { OUTPUTS, runYosys } from '../yosys.js';
import { errorOf } from './messages.js';

const ALL = 'nondeduce-all.v';
const MARKS = /^`file_(?:push "(.*)"|pop)$/gm;
/** The preprocessor has turned every comment into this kind. */
const DROPPED =
  /\/\*[ \t]*(synopsys|synthesis)[ \t]*translate_off[ \t]*\*\/[^]*?\/\*[ \t]*(synopsys|synthesis)[ \t]*translate_on[ \t]*\*\//g;

/** Yosys obeys a `full_case` anywhere in such a comment, though it be prose. */
const TO_SYNTHESIS = /\/\*[ \t]*(synopsys|synthesis)\b[^]*?\*\//g;

const blank = (text: string): string => text.replace(/[^\n]/g, ' ');

/** The expanded text of each file that is read, by its name. It keeps the marks by which Yosys counts lines. */
export async function expand(yosys: Yosys, project: Project): Promise<Map<string, string>> {
  const { workspace, prelude, units, libraries, options } = project;
  // The first token stops the parser, which is not wanted yet. By then the preprocessor has printed everything.
  const all = [')', ...[prelude, ...units, ...libraries].map((name) => `\`include "${name}"`)].join('\n');
  const script = [`tee -q -o ${OUTPUTS.report} read_verilog -sv -ppdump ${ALL}`];
  for (;;) {
    const run = await runYosys(yosys, script, new Map(workspace.files).set(ALL, `${all}\n`), options.signal);
    const texts = new Map<string, string>();
    const open: { name: string; index: number }[] = [];
    for (const { 0: mark, 1: name, index } of run.report.matchAll(MARKS)) {
      const file = name === undefined ? open.pop() : void open.push({ name, index });
      if (!file || open.length !== 1) continue;
      const text = `${run.report.slice(file.index, index + mark.length)}\n`;
      texts.set(
        file.name,
        text
          .replace(DROPPED, blank)
          .replace(TO_SYNTHESIS, (comment) => (claimsIn(comment).length > 0 ? comment : blank(comment))),
      );
    }
    if (texts.has(prelude) && open.length === 0) return texts;
    const [, missing] = /include file `(.+)'/.exec(run.log) ?? [];
    if (missing === undefined || !workspace.addMissing(missing)) throw errorOf(run, project);
  }
}

/** The places of the comments after which `read_verilog` drops text. */
export const untranslatedIn = ({ workspace }: Project): Place[] =>
  [...workspace.originals.values()].flatMap(({ text, file }) =>
    [...text.matchAll(/\/[/*]\s*(?:synopsys|synthesis)\s*translate_off\b/g)].map(({ index }) =>
      placeAt(text, index, file),
    ),
  );
