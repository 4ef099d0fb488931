#!/usr/bin/env node
import { warmUp } from '../verify/pool.js';
import { EXIT } from './exit.js';

// Only a command that runs to its end gives another code. Node's own, 0 and 1, would read as verdicts.
process.exitCode = EXIT.fault;

// The engine's worker starts on another core while this thread loads the rest and reads the model.
if (['check', 'certify', 'info'].includes(process.argv[2])) warmUp();

import('./program.js').then(({ main }) => main(process.argv.slice(2))).catch(console.error);
