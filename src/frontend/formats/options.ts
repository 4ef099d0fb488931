export const FORMATS = ['json', 'aiger', 'smv', 'verilog'] as const;

export type Format = (typeof FORMATS)[number];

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
  /** AIGER and Verilog: drop constraints and assumptions instead of refusing them. */
  ignoreConstraints?: boolean;
  /** Stops synthesis. The promise then rejects with the signal's reason. */
  signal?: AbortSignal;
}
