import { setTimeout } from 'node:timers/promises';
import { afterEach } from 'vitest';
import fc from 'fast-check';

// Property tests are repeatable. SEED=n tries other cases, and RUNS=n sets the default number of them.
fc.configureGlobal({ seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 100) });

// Vitest fails a run whose worker does not answer for a minute, which a row of synchronous tests can add up to.
afterEach(() => setTimeout());
