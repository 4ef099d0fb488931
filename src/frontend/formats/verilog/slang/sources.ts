// The files that `read_slang` is given: the design with its macros expanded and its edits made, and the arguments.
import { InputError } from '../../../../base/errors.js';
import { isSystemVerilog, LIBRARY, type Project } from '../project.js';
import { escaped, literalOf } from '../settings.js';
import { findModules, tokenize, unescaped } from '../tokens.js';
import { OUTPUTS } from '../yosys.js';
import { editForSlang } from './edits/index.js';
import { ADDED, UNDECLARED } from './edits/marks.js';
import { Expansion, Places } from './places.js';
import { Preprocessor } from './preprocessor/index.js';

export const ARGUMENTS = 'nondeduce-arguments.f';
const MADE_UP = 'nondeduce-black-boxes.sv';

/**
 * `--no-proc` keeps Yosys's own passes out, which may choose a value for an `x` and so hide a leak. The leniency of
 * common tools is allowed.
 */
const FLAGS = `-j 1 --no-proc --dump-ast --diag-json ${OUTPUTS.report} --diag-column-unit byte
  --single-unit --compat vcs --allow-toplevel-iface-ports --allow-dup-initial-drivers
  --ignore-assertions --ignore-timing --empty-blackboxes
  --unroll-limit 1100000 --max-generate-steps 1100000 --max-instance-array 262144 -y ${LIBRARY} -Y .v`;

/** What the runs so far have shown of the design, and so how the next one reads it. */
export interface Attempt {
  /** Whether files that do not end in `.sv` are read as Verilog-2005. */
  oldKeywords: boolean;
  varyingItems: ReadonlySet<string>;
  repeatedWires: ReadonlySet<string>;
  /** For each black box with no declaration, the widths of its ports. */
  undeclared: ReadonlyMap<string, ReadonlyMap<string, number>>;
}

export const FIRST_ATTEMPT: Attempt = {
  oldKeywords: false,
  varyingItems: new Set(),
  repeatedWires: new Set(),
  undeclared: new Map(),
};

function declarationsOf({ undeclared }: Attempt): string {
  const modules = [...undeclared].map(([name, widths]) => {
    const ports = [...widths].map(([port, width]) => `input [${width - 1}:0] ${escaped(port, 'port')}`);
    return `(* ${UNDECLARED} *) module ${escaped(name, 'module')}(${ports.join(', ')}); endmodule\n`;
  });
  return modules.join('');
}

export class Sources {
  /** Text by name. */
  readonly files: Map<string, string>;
  readonly places = new Places();
  /** The `src` of each `translate_off` that was obeyed. */
  readonly untranslated: string[];
  /** The modules in the library folders whose files cannot be expanded. That matters only if one is needed. */
  readonly faultyModules = new Map<string, InputError>();
  private readonly expansions = new Map<string, Expansion>();
  private readonly plainNames = new Map<string, string>();
  private readonly emptied = new Set<string>();

  constructor(
    private readonly project: Project,
    attempt: Attempt,
  ) {
    const { workspace, options } = project;
    const preprocessor = new Preprocessor(workspace);
    this.expand(preprocessor, attempt);
    this.untranslated = preprocessor.untranslated;
    this.choosePlainNames();
    const settings = {
      ...{ ...attempt, undeclared: new Set(attempt.undeclared.keys()) },
      ...{ blackBoxes: options.blackBoxes ?? [], keepAssumptions: !options.ignoreConstraints },
      ...{ plainNames: this.plainNames, emptied: this.emptied },
    };
    this.files = new Map(workspace.files);
    for (const name of this.faultyModules.keys()) this.files.delete(`${LIBRARY}/${name}.v`);
    for (const [name, expansion] of this.expansions)
      this.files.set(name, editForSlang(expansion, this.places, settings));
    this.files.set(MADE_UP, declarationsOf(attempt)).set(ARGUMENTS, this.arguments()).set(`${LIBRARY}/.keep`, '');
  }

  /** The modules that are declared, and those of them that no other instantiates. */
  modules(): ReturnType<typeof findModules> {
    return findModules([...this.expansions.values()].map(({ text }) => text));
  }

  hasRemainder(): boolean {
    return [...this.expansions.values()].some(({ tokens }) => tokens.some(({ text }) => text[0] === '%'));
  }

  /** Whether some instance of a module is connected with `.*`. */
  hasWildcardPorts(module: string): boolean {
    return [...this.expansions.values()].some(({ tokens }) => {
      let isWithin = false;
      return tokens.some(({ text }, i) => {
        isWithin = unescaped(text) === module || (isWithin && text !== ';');
        return isWithin && text === '.' && tokens[i + 1]?.text === '*';
      });
    });
  }

  /** What slang calls a module. */
  plainNameOf(name: string): string {
    return this.plainNames.get(name) ?? name;
  }

  sourceNameOf(plain: string): string {
    return [...this.plainNames].find(([, name]) => name === plain)?.[0] ?? plain;
  }

  private expand(preprocessor: Preprocessor, { oldKeywords }: Attempt): void {
    const { prelude, units, libraries } = this.project;
    for (const name of [prelude, ...units, ...libraries]) {
      try {
        const text = preprocessor.expand(name, oldKeywords && !isSystemVerilog(this.project, name));
        const expansion = new Expansion(text, tokenize(text));
        this.expansions.set(name, expansion);
        this.places.add(expansion);
      } catch (error) {
        if (!(error instanceof InputError) || !name.startsWith(LIBRARY)) throw error;
        this.faultyModules.set(name.slice(LIBRARY.length + 1, -'.v'.length), error);
      }
    }
  }

  private choosePlainNames(): void {
    const escapedNames = [...this.expansions.values()].flatMap(({ text }) =>
      [...text.matchAll(/\bmodule\s+(?:automatic\s+|static\s+)?\\(\S+)/g)].map(([, name]) => name),
    );
    if (escapedNames.length === 0) return;
    const tops = new Set(this.project.tops.length > 0 ? this.project.tops : this.modules().roots);
    for (const name of escapedNames.filter((each) => tops.has(each)))
      this.plainNames.set(name, `${ADDED}module_${this.plainNames.size}`);
  }

  private arguments(): string {
    const { options, tops, units, libraries } = this.project;
    const plain = (name: string, what: string): string => escaped(name, what).slice(1, -1);
    const boxes = (options.blackBoxes ?? []).filter((name) => !this.emptied.has(name));
    const settings = [
      ...tops.flatMap((name) => ['--top', plain(this.plainNameOf(name), 'module')]),
      ...Object.entries(options.parameters ?? {}).flatMap(([name, value]) => [
        '-G',
        `${plain(name, 'parameter')}=${literalOf(name, value)}`,
      ]),
      ...boxes.flatMap((name) => ['--blackboxed-module', plain(this.plainNameOf(name), 'module')]),
      ...libraries.flatMap((name) => (name.startsWith(LIBRARY) ? [] : ['-v', name])),
    ];
    // With a backslash before it, no character means anything to slang's reader of arguments.
    const words = [...settings, ...units, MADE_UP].map((word) => word.replace(/[^\w\u0080-\uffff]/g, '\\$&'));
    return `${FLAGS}\n${words.join('\n')}\n`;
  }
}
