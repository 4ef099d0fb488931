#!/usr/bin/env node
import { EXIT } from './exit.js';

// Only a command that runs to its end gives another code. Node's own, 0 and 1, would read as verdicts.
process.exitCode = EXIT.fault;

import('./program.js').then(({ main }) => main(process.argv.slice(2))).catch(console.error);
