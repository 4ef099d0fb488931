import { dirname, isAbsolute, join } from 'node:path';
import { HEADER_KEYS, Shape, type Fields } from '../frontend/formats/json/shape.js';
import { JsonText, type Path } from '../frontend/formats/json/syntax.js';
import { decodeText } from '../frontend/formats/text.js';
import type { CheckOptions, LoadOptions } from '../api/options.js';
import * as v from 'valibot';
import { SEARCH_OPTIONS } from '../api/check.js';
import { READ_OPTIONS } from '../api/read-options.js';
import { findMistake, POLICY_OPTION, text } from '../api/validate.js';
import { PROPERTIES, type Property } from '../model/model.js';
import type { Expected } from './exit.js';
import { mergeReadOptions } from './read-flags.js';
import { given } from './values.js';
import { outputsOf, type Job } from './job.js';
import { OUTPUT_KINDS, type OutputKind } from './outputs.js';
import { readInput, STDIN } from './reader.js';

/** schemas/manifest.schema.json describes the same. */
interface Entry
  extends
    Omit<LoadOptions, 'signal'>,
    Pick<CheckOptions, 'properties' | 'engine' | 'shortcuts' | 'method' | 'timeout' | 'memory'>,
    Partial<Record<OutputKind, string>> {
  model: string | string[];
  name?: string;
  expect?: 'holds' | 'violated' | Expected;
}

const verdict = v.picklist(['holds', 'violated']);
const verdicts = v.pipe(v.record(v.picklist(PROPERTIES), verdict), v.minEntries(1, 'a verdict for some property'));

const ENTRY = {
  ...READ_OPTIONS,
  ...SEARCH_OPTIONS,
  ...v.entriesFromList([...OUTPUT_KINDS, 'name'], text),
  policy: POLICY_OPTION,
  model: v.union([text, v.pipe(v.array(text), v.nonEmpty('a path or more'))], 'a path, or a list of Verilog paths'),
  expect: v.union([verdict, verdicts], `holds or violated, or an object that gives those for ${PROPERTIES.join(', ')}`),
};

function checkEntry(value: unknown, path: Path, shape: Shape): Entry {
  const fields: Fields = typeof value === 'string' ? { model: value } : { ...shape.object(value, path) };
  // A number such as 1.0 or 1e3 arrives as its spelling.
  for (const key of ['timeout', 'memory']) if (typeof fields[key] === 'string') fields[key] = Number(fields[key]);
  const mistake = findMistake(fields, ENTRY);
  if (mistake) shape.fail(mistake.message, [...path, mistake.key], 'usage', 'key');
  if (fields.model === undefined) shape.fail('This entry has no "model".', path);

  const entry = fields as unknown as Entry;
  const { expect, properties } = entry;
  const unasked = typeof expect === 'object' && PROPERTIES.find((p) => expect[p] && properties?.includes(p) === false);
  if (unasked) shape.fail(`A verdict is expected for ${unasked}, which "properties" leaves out.`, [...path, 'expect']);
  return entry;
}

function jobOf(entry: Entry, base: Job, locate: (path: string) => string): Job {
  const { expect, engine, shortcuts, method, timeout, memory, policy } = entry;
  const flags = base.request.options;
  const expected: Expected | undefined =
    typeof expect === 'string' ? { ndi: expect, nds: expect, res: expect } : expect;
  const properties = entry.properties ?? base.options.properties ?? (expected && (Object.keys(expected) as Property[]));
  const files = [entry.model].flat();
  return {
    name: entry.name ?? files.join(' '),
    request: {
      files: files.map(locate),
      options: {
        ...mergeReadOptions(flags, entry, locate),
        policy: typeof policy === 'string' ? locate(policy) : (policy ?? flags.policy),
      },
      policyFlags: base.request.policyFlags,
    },
    options: { ...base.options, ...given({ properties, engine, shortcuts, method, timeout, memory }) },
    expected,
    outputs: outputsOf(Object.fromEntries(OUTPUT_KINDS.map((kind) => [kind, entry[kind] && locate(entry[kind])]))),
  };
}

/** A job for each entry. `base` holds what the flags ask for, which an entry's own settings override. */
export async function readManifest(path: string, base: Job): Promise<Job[]> {
  const { bytes, file } = await readInput(path);
  const source = new JsonText(decodeText(bytes, file), file);
  const shape = new Shape('usage', 'A manifest', source);
  const top = shape.object(source.value, [], ['models', ...HEADER_KEYS]);
  shape.header(top);
  const entries = shape.list(top.models, ['models']).map((entry, i) => checkEntry(entry, ['models', i], shape));
  if (entries.length === 0) shape.fail('The manifest lists no model, so nothing would be checked.', ['models']);

  const locate = (relative: string): string => {
    const located = isAbsolute(relative) ? relative : join(dirname(path), relative);
    return located === STDIN ? `./${located}` : located;
  };
  return entries.map((entry) => jobOf(entry, base, locate));
}
