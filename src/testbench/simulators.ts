// How each simulator is made to build a bench and to run it.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Command } from './programs.js';
import type { SourceFiles } from './sources.js';

export interface Build {
  sources: SourceFiles;
  /** The bench's file, which is read before the sources, and its top module. */
  bench: string;
  top: string;
  /** Takes what is built. A later build in it may use some of that again. */
  folder: string;
  /** Reads Verilog-2005, for a design that uses keywords of SystemVerilog as names. */
  oldKeywords: boolean;
}

export interface Simulator {
  title: string;
  /** Reads the Verilog. */
  elaborate(build: Build): Command;
  /** The slow part of a build, if there is one. */
  compile?(build: Build): Command;
  /** Files that it needs in the build's folder, by name. */
  files?: Record<string, string>;
  run(build: Build): Command;
  /** Matches a line that reports an error. */
  error: RegExp;
}

const macrosAndFolders = ({ defines, includeDirs }: SourceFiles): string[] => [
  ...Object.entries(defines).map(([name, value]) => `-D${name}=${value}`),
  ...includeDirs.map((folder) => `-I${folder}`),
];

export const compiledByIcarus = ({ folder }: Build): string => join(folder, 'bench.vvp');

export const ICARUS: Simulator = {
  title: 'Icarus Verilog',
  elaborate: (build) => [
    'iverilog',
    // By default, Icarus widens some expressions beyond what the language says.
    ...['-gstrict-expr-width', '-grelative-include', ...(build.oldKeywords ? ['-g2005', '-gno-xtypes'] : ['-g2012'])],
    ...['-s', build.top, '-o', compiledByIcarus(build), ...macrosAndFolders(build.sources)],
    ...[build.bench, ...build.sources.files, ...build.sources.libraries.flatMap((file) => ['-l', file])],
  ],
  run: (build) => ['vvp', '-n', compiledByIcarus(build)],
  error: /\b(error|sorry)\b/i,
};

/** What Verilator takes for errors, though the language allows it. */
const PERMITTED = ['BLKANDNBLK', 'BLKLOOPINIT', 'ASSIGNIN'];

export const VERILATOR: Simulator = {
  title: 'Verilator',
  elaborate: ({ sources, bench, top, folder, oldKeywords }) => [
    'verilator',
    ...['--cc', '--exe', '--main', '--timing', '--Mdir', folder, '--prefix', 'Vbench', '--top-module', top],
    ...['-Wno-fatal', '-Wno-lint', '-Wno-style', ...PERMITTED.map((name) => `-Wno-${name}`)],
    // Most of the time goes into compiling C++, which is quickest as one file for the design and one for the library.
    ...['--output-split', '0', '--x-assign', '0', '--x-initial', '0', '--error-limit', '10000'],
    ...(oldKeywords ? ['+1364-2005ext+v'] : []),
    ...['--relative-includes', ...macrosAndFolders(sources), bench, ...sources.files],
    ...sources.libraries.flatMap((file) => ['-v', file]),
  ],
  compile: ({ folder }) => [
    'make',
    ...['-s', '-C', folder, '-f', 'Vbench.mk', '-f', 'library.mk', '-j2'],
    ...['OPT_FAST=-O0', 'OPT_GLOBAL=-O0', 'VK_GLOBAL_OBJS=library.o'],
    // Verilator's own library takes seconds to compile, and a new makefile is no reason to do that again.
    ...(existsSync(join(folder, 'Vbench')) ? ['--assume-old=Vbench.mk'] : []),
  ],
  files: { 'library.mk': `library.cpp:\n\tprintf '#include "%s.cpp"\\n' $(VM_GLOBAL_FAST) $(VM_GLOBAL_SLOW) >$@\n` },
  run: ({ folder }) => [join(folder, 'Vbench'), '+verilator+error+limit+1000000000'],
  error: /^%Error|\berror\b/,
};
