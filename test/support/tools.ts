// The programs that some tests need, and that a user's machine may lack. Such a test skips itself without its program.
// No other test may depend on what is installed: each reads Verilog with npm's Yosys, unless it asks for another.
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

/** The path of a program. CI sets `TOOLS=required` for its second run, in which no test may skip itself. */
export function pathOf(program: string): string | undefined {
  const found = (process.env.PATH ?? '')
    .split(delimiter)
    .map((folder) => join(folder, program))
    .find(existsSync);
  if (!found && process.env.TOOLS === 'required') throw new Error(`${program} is not on the PATH.`);
  return found;
}

export const has = (program: string): boolean => pathOf(program) !== undefined;
