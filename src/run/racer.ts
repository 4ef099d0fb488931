// The entry point of a race's threads. A race starts many, so it has the searches alone.
import { attempt } from './attempt.js';
import { ALL_METHODS } from './methods.js';
import { serve, update } from './serve.js';

serve<'attempt'>(({ method, start, limits }) => attempt(ALL_METHODS[method], start, limits, update));
