// Links native/*.c with CUDD into dist/cudd.wasm.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { chosenSource, compileFlags, cuddLibrary, cuddSource, licenceText, sourceDigest } from './cudd.mjs';
import { requirePrograms } from './debian.mjs';
import { BuildError, digest, dist, filesIn, root, run, say, step, withScratch, writeWhole } from './steps.mjs';

const MIB = 2 ** 20;
const STACK = 16 * MIB;

/** CUDD's functions that native/ intercepts. Link-time optimisation would inline them past the wrappers. */
const WRAPPED = ['cuddCacheInsert', 'cuddCacheInsert2', 'cuddSwapInPlace'];

export const EMSCRIPTEN = { compiler: 'emcc', archiver: 'emar' };

export const LINK_FLAGS = [
  '--no-entry',
  // Function names cost a few kilobytes, and make profiles readable.
  '--profiling-funcs',
  '-sSTANDALONE_WASM',
  '-sALLOW_MEMORY_GROWTH',
  '-sMAXIMUM_MEMORY=4GB',
  `-sINITIAL_MEMORY=${STACK + 2 * MIB}`,
  // With the stack at the bottom of memory, an overflow traps where it would otherwise overwrite data.
  `-sTOTAL_STACK=${STACK}`,
  `-sGLOBAL_BASE=${STACK}`,
  '-Wl,--stack-first',
  // Emscripten does not know the host's functions. `checkImports` catches the symbols that really are undefined.
  '-sERROR_ON_UNDEFINED_SYMBOLS=0',
  '-sWARN_ON_UNDEFINED_SYMBOLS=0',
];

/** The linker turns a function that nobody defined into an import from "env". */
function checkImports(bytes) {
  const missing = WebAssembly.Module.imports(new WebAssembly.Module(bytes))
    .filter(({ module, name }) => module === 'env' && !/^(emscripten_|__sys)/.test(name))
    .map(({ name }) => name);
  if (missing.length > 0) throw new BuildError(`native/ leaves undefined: ${missing.join(', ')}`);
}

async function link(source, units) {
  const library = await cuddLibrary(source, EMSCRIPTEN);
  say('linking dist/cudd.wasm');
  return withScratch(async (scratch) => {
    const output = join(scratch, 'cudd.wasm');
    const wraps = WRAPPED.map((name) => `-Wl,--wrap=${name}`);
    const args = [...compileFlags(source), '-Wall', ...units, library, ...LINK_FLAGS, ...wraps, '-o', output];
    await run(EMSCRIPTEN.compiler, args, { shown: true });
    return readFileSync(output);
  });
}

export async function buildWasm() {
  const native = filesIn(join(root, 'native'), /\.[ch]$/);
  if (native.length === 0) return;
  const recipe = ['wasm.mjs', 'cudd.mjs'].map((name) => join(root, 'scripts/build', name));
  const chosen = chosenSource();
  await step('wasm', digest([...native, ...recipe], [chosen && sourceDigest(chosen)]), async () => {
    // Unpacking the download takes xz. Asking for both at once leaves a user who is not root one command to run.
    await requirePrograms({ emcc: 'emscripten', ...(chosen ? {} : { xz: 'xz-utils' }) });
    const source = await cuddSource();
    const units = native.filter((file) => file.endsWith('.c'));
    const bytes = await link(source, units);
    checkImports(bytes);
    const [wasm, licence] = [join(dist, 'cudd.wasm'), join(dist, 'CUDD-LICENSE')];
    writeWhole(wasm, bytes);
    writeWhole(licence, licenceText(source));
    return [wasm, licence];
  });
}
