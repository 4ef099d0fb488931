import * as v from 'valibot';
import { FORMATS, FRONTENDS } from '../frontend/formats/options.js';
import { recordOf, text } from '../frontend/formats/json/schema.js';

/** The options that say how a model is read, for the library and for manifests. */
export const READ_OPTIONS = {
  format: v.picklist(FORMATS),
  top: text,
  parameters: recordOf(v.union([v.string(), v.number()])),
  includeDirs: v.array(text),
  defines: recordOf(v.string()),
  fileLists: v.array(v.strictObject({ path: text, relativeTo: v.picklist(['cwd', 'list']) })),
  blackBoxes: v.array(text),
  clocks: v.array(text),
  frontend: v.picklist(FRONTENDS),
  ignoreConstraints: v.boolean(),
};
