#!/usr/bin/env node
import { warmUp } from '../verify/index.js';

// The engine's worker starts on another core while this thread loads the rest and reads the model.
if (['check', 'certify', 'info'].includes(process.argv[2])) warmUp();

const { main } = await import('./program.js');
await main(process.argv.slice(2));
