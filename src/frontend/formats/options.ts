export const FORMATS = ['json', 'aiger', 'smv', 'verilog'] as const;

export type Format = (typeof FORMATS)[number];

/** Yosys's `read_slang` and `read_verilog`. */
export const FRONTENDS = ['slang', 'yosys'] as const;

export type Frontend = (typeof FRONTENDS)[number];

/** The endings of the other files that may be given as parts of a Verilog design. */
export const ENDINGS = { fileList: /\.(f|flist|files|vc)$/i, liberty: /\.(lib|liberty)$/i, vhdl: /\.vhdl?$/i };

/** A list of Verilog files and options, as simulators take it. */
export interface FileList {
  path: string;
  /** Where its paths start: in the current folder, as with `-f`, or in the list's, as with `-F`. */
  relativeTo: 'cwd' | 'list';
}

export interface ModelFile {
  file?: string;
  bytes: Uint8Array;
}

export interface ReadOptions {
  /** By default the file's ending decides, and failing that its content. */
  format?: Format;
  /** Verilog: the top module. It may be left out if there is only one candidate. */
  top?: string;
  /** Verilog: values for the top module's parameters. */
  parameters?: Record<string, string | number>;
  /** Verilog: folders to search for included files. */
  includeDirs?: string[];
  /** Verilog: macros. */
  defines?: Record<string, string>;
  /** Verilog: lists of further files and options. */
  fileLists?: FileList[];
  /** Verilog: modules whose bodies are left out, so that their outputs are inputs. */
  blackBoxes?: string[];
  /** Verilog: the inputs that carry the one clock. By default it is found from what the registers wait for. */
  clocks?: string[];
  /** Verilog: how Yosys reads it. By default that is with slang, wherever slang can. */
  frontend?: Frontend;
  /** Verilog: a folder in which to keep the circuit, so that a design which has not changed is read only once. */
  cache?: string;
  /** Verilog: lets `read_verilog` misread, where only the order of the circuit's bits is wanted. @internal */
  ignoreHazards?: boolean;
  /** AIGER and Verilog: drop constraints and assumptions. */
  ignoreConstraints?: boolean;
  /** Stops synthesis. The promise then rejects with the signal's reason. */
  signal?: AbortSignal;
}
