import { createRequire } from 'node:module';
import type { Design } from '../frontend/design.js';
import type { ModelFile } from '../frontend/formats/options.js';
import type { Provenance } from '../model/circuit/circuit.js';

export const ownVersion = (): string => createRequire(import.meta.url)('nondeduce/package.json').version;

/** A reader that opens further files lists them all itself. */
export async function provenanceOf({ provenance }: Design, sources: ModelFile[]): Promise<Provenance> {
  const { createHash } = await import('node:crypto');
  const files = sources.map(({ file = 'model', bytes }) => ({
    name: file,
    sha256: createHash('sha256').update(bytes).digest('hex'),
  }));
  return { files, ...provenance, versions: { nondeduce: ownVersion(), ...provenance?.versions } };
}
