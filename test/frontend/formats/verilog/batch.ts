import { build } from '../../../../src/frontend/formats/verilog/build.js';
import { elaborateWithFallback } from '../../../../src/frontend/formats/verilog/fallback/index.js';
import { blueprintOf } from '../../../../src/frontend/formats/verilog/index.js';
import { projectOf } from '../../../../src/frontend/formats/verilog/project.js';
import { elaborateWithSlang } from '../../../../src/frontend/formats/verilog/slang/index.js';

/** The constructs in all the designs that have been read so far. */
export const constructsRead = new Set<string>();

/** Runs something with the Yosys on the PATH in place of npm's. */
export async function withNativeYosys<T>(run: () => Promise<T>): Promise<T> {
  process.env.NONDEDUCE_YOSYS = '';
  return run().finally(() => (process.env.NONDEDUCE_YOSYS = 'npm'));
}

/**
 * Yosys is slow to start, so one run elaborates many top modules. Gives the function that builds one of them.
 *
 * @param frontend is `slang`, `yosys`, or `native` for the `read_verilog` of the Yosys on the PATH.
 */
export async function elaborateAll(frontend: string, text: string, tops: string[], file = 't.sv') {
  if (frontend === 'native') return withNativeYosys(() => elaborateAll('yosys', text, tops, file));
  const project = { ...projectOf([{ file, bytes: Buffer.from(text) }], {}), tops };
  const elaborated = await (frontend === 'slang' ? elaborateWithSlang : elaborateWithFallback)(project);
  if (!elaborated) throw new Error('No Yosys here has slang. Run the tests with `npm test`.');
  return (top: string, options = {}) => {
    const one = elaborated(tops.indexOf(top));
    const circuit = build({ ...blueprintOf(project, one), options });
    for (const construct of one.constructs) constructsRead.add(construct);
    return circuit;
  };
}
