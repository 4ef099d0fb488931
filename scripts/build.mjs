// Takes a clean clone to a working dist/. It imports nothing from npm until that has been installed.
// With --no-types it leaves out the declarations, which are slow to emit and which only a consumer needs.
import { bundle, emitTypes } from './build/bundle.mjs';
import { installDependencies } from './build/dependencies.mjs';
import { fetchNewerNode } from './build/newer-node.mjs';
import { BuildError, say } from './build/steps.mjs';
import { buildWasm } from './build/wasm.mjs';

try {
  await installDependencies();
  await fetchNewerNode();
  await buildWasm();
  await bundle();
  if (!process.argv.includes('--no-types')) await emitTypes();
} catch (error) {
  if (!(error instanceof BuildError)) throw error;
  say(error.message);
  // The command's code for a fault of its own, so that a failed `npm start` never reads as a verdict.
  process.exitCode = 4;
}
