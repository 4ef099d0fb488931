// A folder of values by key, which any number of processes may use at once. An entry is written under another name and
// then renamed, so nobody sees half of one. It starts with a digest of its key and content, so damage makes it a miss.
import { createHash, randomUUID } from 'node:crypto';
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Deserializer, Serializer } from 'node:v8';

/** Past this size, the entries that have been unused for longest are removed. */
const MOST_BYTES = 2 ** 31;
const SEAL_BYTES = 32;
/** An entry, or what a process left that was killed while it wrote one. No other file is ever touched. */
const OWN_FILE = /^[\da-f]{64}\.nondeduce(\.[\da-f-]{36})?$/;

const sealOf = (key: string, content: Uint8Array): Buffer => createHash('sha256').update(key).update(content).digest();
const pathOf = (folder: string, key: string): string => join(folder, `${key}.nondeduce`);

/** The key for a value that depends on nothing but these parts, which are JSON. */
export const keyOf = (...parts: unknown[]): string => createHash('sha256').update(JSON.stringify(parts)).digest('hex');

function markUsed(path: string): void {
  try {
    utimesSync(path, new Date(), new Date());
  } catch {
    // A folder that can only be read is of use too.
  }
}

/** The value that was saved under a key, unless it is missing or cannot be read whole. */
export function restore<T>(folder: string, key: string): T | undefined {
  const path = pathOf(folder, key);
  try {
    if (!statSync(path).isFile()) return undefined;
    const bytes = readFileSync(path);
    const content = bytes.subarray(SEAL_BYTES);
    if (!sealOf(key, content).equals(bytes.subarray(0, SEAL_BYTES))) return undefined;
    markUsed(path);
    // With `v8.deserialize`, each typed array would be a view of the whole file, and take that along to another thread.
    const reader = new Deserializer(content);
    reader.readHeader();
    return reader.readValue() as T;
  } catch {
    return undefined;
  }
}

function prune(folder: string): void {
  const entries = readdirSync(folder)
    .filter((name) => OWN_FILE.test(name))
    .flatMap((name) => {
      const stats = statSync(join(folder, name), { throwIfNoEntry: false });
      return stats?.isFile() ? { name, size: stats.size, usedAt: stats.mtimeMs } : [];
    });
  let total = 0;
  for (const { name, size } of entries.sort((a, b) => b.usedAt - a.usedAt))
    if ((total += size) > MOST_BYTES) rmSync(join(folder, name), { force: true });
}

/** Saves plain data. If the file system refuses, this gives its reason. */
export function save(folder: string, key: string, value: unknown): string | undefined {
  const writer = new Serializer();
  writer.writeHeader();
  writer.writeValue(value);
  const content = writer.releaseBuffer();
  const draft = `${pathOf(folder, key)}.${randomUUID()}`;
  try {
    mkdirSync(folder, { recursive: true });
    try {
      writeFileSync(draft, sealOf(key, content));
      writeFileSync(draft, content, { flag: 'a' });
      renameSync(draft, pathOf(folder, key));
    } finally {
      rmSync(draft, { force: true });
    }
    prune(folder);
    return undefined;
  } catch (error) {
    return (error as Error).message.replace(/^\w+: |, \w+ '.*/g, '');
  }
}
