import * as v from 'valibot';
import { FORMATS } from '../frontend/formats/options.js';
import { recordOf, text } from '../frontend/formats/json/schema.js';

/** The options that say how a model is read, for the library and for manifests. */
export const READ_OPTIONS = {
  format: v.picklist(FORMATS),
  top: text,
  parameters: recordOf(v.union([v.string(), v.number()])),
  includeDirs: v.array(text),
  defines: recordOf(v.string()),
  ignoreConstraints: v.boolean(),
};
