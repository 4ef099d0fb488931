import { dirname, isAbsolute, join } from 'node:path';
import { HEADER_KEYS, Shape, type Fields } from '../frontend/formats/json/shape.js';
import { JsonText, type Path } from '../frontend/formats/json/syntax.js';
import { decodeText } from '../frontend/formats/text.js';
import type { CheckOptions, LoadOptions } from '../api/options.js';
import * as rules from '../api/validate.js';
import { PROPERTIES, type Property } from '../model/model.js';
import type { Expected } from './exit.js';
import { given } from './flags.js';
import { OUTPUT_KINDS, outputsOf, type OutputKind, type Job } from './job.js';
import { readInput, STDIN } from './reader.js';

/** schemas/manifest.schema.json describes the same. */
interface Entry
  extends
    Omit<LoadOptions, 'signal'>,
    Pick<CheckOptions, 'properties' | 'engine' | 'shortcuts' | 'timeout' | 'memory'>,
    Partial<Record<OutputKind, string>> {
  model: string | string[];
  name?: string;
  expect?: 'holds' | 'violated' | Expected;
}

const { TEXT } = rules;
const VERDICT = rules.oneOf(['holds', 'violated']);
const VERDICTS: rules.Rule = {
  wants: `an object that gives those for some of ${PROPERTIES.join(', ')}`,
  accepts: (value) =>
    rules.isPlainObject(value) &&
    rules.listOf(rules.oneOf(PROPERTIES)).accepts(Object.keys(value)) &&
    Object.values(value).every(VERDICT.accepts),
};

const ENTRY_RULES: rules.Rules<Entry> = {
  ...rules.READ_RULES,
  ...rules.SEARCH_RULES,
  model: rules.either({ ...TEXT, wants: 'a path' }, { ...rules.listOf(TEXT), wants: 'a list of Verilog paths' }),
  name: TEXT,
  expect: rules.either(VERDICT, VERDICTS),
  certificate: TEXT,
  vcd: TEXT,
  report: TEXT,
  dot: TEXT,
};

function checkEntry(value: unknown, path: Path, shape: Shape): Entry {
  const fields: Fields = typeof value === 'string' ? { model: value } : { ...shape.object(value, path) };
  // A number such as 1.0 or 1e3 arrives as its spelling.
  for (const key of ['timeout', 'memory']) if (typeof fields[key] === 'string') fields[key] = Number(fields[key]);
  const mistake = rules.findMistake(fields, ENTRY_RULES);
  if (mistake) shape.fail(mistake.message, [...path, mistake.key], 'usage', 'key');
  if (fields.model === undefined) shape.fail('This entry has no "model".', path);

  const entry = fields as unknown as Entry;
  const { expect, properties } = entry;
  const unasked = typeof expect === 'object' && PROPERTIES.find((p) => expect[p] && properties?.includes(p) === false);
  if (unasked) shape.fail(`A verdict is expected for ${unasked}, which "properties" leaves out.`, [...path, 'expect']);
  return entry;
}

function jobOf(entry: Entry, base: Job, locate: (path: string) => string): Job {
  const { expect, engine, shortcuts, timeout, memory, policy, format, top, ignoreConstraints } = entry;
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
        ...flags,
        ...given({ policy: typeof policy === 'string' ? locate(policy) : policy, format, top, ignoreConstraints }),
        parameters: given({ ...flags.parameters, ...entry.parameters }),
        defines: given({ ...flags.defines, ...entry.defines }),
        includeDirs: entry.includeDirs?.map(locate).concat(flags.includeDirs ?? []) ?? flags.includeDirs,
      },
      policyFlags: base.request.policyFlags,
    },
    options: { ...base.options, ...given({ properties, engine, shortcuts, timeout, memory }) },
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
