import { build } from '../../../../src/frontend/formats/verilog/build.js';
import { elaborateWithFallback } from '../../../../src/frontend/formats/verilog/fallback/index.js';
import { blueprintOf } from '../../../../src/frontend/formats/verilog/index.js';
import { projectOf } from '../../../../src/frontend/formats/verilog/project.js';
import { elaborateWithSlang } from '../../../../src/frontend/formats/verilog/slang/index.js';

/** Yosys is slow to start, so one run elaborates many top modules. Gives the function that builds one of them. */
export async function elaborateAll(frontend: string, text: string, tops: string[], file = 't.sv') {
  const project = { ...projectOf([{ file, bytes: Buffer.from(text) }], {}), tops };
  const elaborated = await (frontend === 'slang' ? elaborateWithSlang : elaborateWithFallback)(project);
  if (!elaborated) throw new Error('No Yosys here has slang. Run the tests with `npm test`.');
  return (top: string, options = {}) => build({ ...blueprintOf(project, elaborated(tops.indexOf(top))), options });
}
