#!/usr/bin/env node
import { EXIT } from './exit.js';
import { main } from './program.js';

// Only a command that runs to its end gives another code. Node's own, 0 and 1, would read as verdicts.
process.exitCode = EXIT.fault;

main(process.argv.slice(2)).catch(console.error);
