// The entry point of a race's threads. A race starts many of them, so this bundle holds nothing but the searches.
import { attempt } from '../portfolio/attempt.js';
import { ALL_METHODS } from '../portfolio/methods.js';
import { serve, update } from './serve.js';

serve<'attempt'>(({ method, start, limits }) => attempt(ALL_METHODS[method], start, limits, update));
