import { dirname, isAbsolute, join } from 'node:path';
import { HEADER, objectOf, optionalKeys, text, Validator } from '../frontend/formats/json/schema.js';
import { JsonText } from '../frontend/formats/json/syntax.js';
import { decodeText } from '../frontend/formats/text.js';
import type { CheckOptions, LoadOptions } from '../api/options.js';
import * as v from 'valibot';
import { SEARCH_OPTIONS } from '../api/check.js';
import { READ_OPTIONS } from '../api/read-options.js';
import { POLICY_OPTION } from '../api/validate.js';
import { PROPERTIES, type Property } from '../model/model.js';
import type { Expected } from './exit.js';
import { mergeReadOptions } from './read-flags.js';
import { given } from './values.js';
import { expecting, outputsOf, type Job } from './job.js';
import { OUTPUT_KINDS, type OutputKind } from './outputs.js';
import { readInput, STDIN } from './reader.js';
import { shareDesigns } from './shelf.js';

/** schemas/manifest.schema.json describes the same. */
interface Entry
  extends
    Omit<LoadOptions, 'signal'>,
    Pick<CheckOptions, 'properties' | 'engine' | 'shortcuts' | 'method' | 'separately' | 'timeout' | 'memory'>,
    Partial<Record<OutputKind, string>> {
  model: string | string[];
  name?: string;
  expect?: 'holds' | 'violated' | Expected;
}

const verdict = v.picklist(['holds', 'violated']);
const verdicts = v.pipe(v.record(v.picklist(PROPERTIES), verdict), v.minEntries(1, 'a verdict for some property'));

/** A number such as 1.0 or 1e3 arrives as its spelling. */
const limit = v.pipe(v.union([v.number(), v.string()], 'a number'), v.transform(Number), SEARCH_OPTIONS.timeout);

const ENTRY = objectOf({
  model: v.union([text, v.pipe(v.array(text), v.nonEmpty('a path or more'))], 'a path, or a list of Verilog paths'),
  ...optionalKeys({
    ...READ_OPTIONS,
    ...SEARCH_OPTIONS,
    ...v.entriesFromList(['timeout', 'memory'], limit),
    ...v.entriesFromList([...OUTPUT_KINDS, 'name'], text),
    policy: POLICY_OPTION,
    expect: v.union(
      [verdict, verdicts],
      `holds or violated, or an object that gives those for ${PROPERTIES.join(', ')}`,
    ),
  }),
});

const MANIFEST = objectOf({
  ...HEADER,
  models: v.pipe(
    v.array(v.lazy((entry) => (typeof entry === 'string' ? text : ENTRY))),
    v.nonEmpty('The manifest lists no model, so nothing would be checked.'),
  ),
});

function jobOf(entry: Entry, base: Job, locate: (path: string) => string): Job {
  const { expect, engine, shortcuts, method, separately, timeout, memory, policy } = entry;
  const flags = base.request.options;
  const named = typeof expect === 'object' ? (Object.keys(expect) as Property[]) : undefined;
  const properties = entry.properties ?? base.options.properties ?? named;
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
    options: { ...base.options, ...given({ properties, engine, shortcuts, method, separately, timeout, memory }) },
    ...(typeof expect === 'string' ? expecting(expect, properties) : { expected: expect }),
    outputs: outputsOf(Object.fromEntries(OUTPUT_KINDS.map((kind) => [kind, entry[kind] && locate(entry[kind])]))),
  };
}

/** A job for each entry. `base` holds what the flags ask for, which an entry's own settings override. */
export async function readManifest(path: string, base: Job): Promise<Job[]> {
  const { bytes, file } = await readInput(path);
  const source = new JsonText(decodeText(bytes, file), file);
  const validator = new Validator('usage', 'A manifest', source);
  const entries = validator.parse(MANIFEST, source.value).models.map((item, i) => {
    const entry = (typeof item === 'string' ? { model: item } : item) as Entry;
    const { expect, properties } = entry;
    const unasked =
      typeof expect === 'object' && PROPERTIES.find((p) => expect[p] && properties?.includes(p) === false);
    if (!unasked) return entry;
    return validator.fail(`A verdict is expected for ${unasked}, which "properties" leaves out.`, [
      'models',
      i,
      'expect',
    ]);
  });

  const locate = (relative: string): string => {
    const located = isAbsolute(relative) ? relative : join(dirname(path), relative);
    return located === STDIN ? `./${located}` : located;
  };
  const jobs = entries.map((entry) => jobOf(entry, base, locate));
  shareDesigns(jobs.map(({ request }) => request));
  return jobs;
}
