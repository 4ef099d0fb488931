import { setImmediate } from 'node:timers/promises';

const MILLISECONDS_BETWEEN_TURNS = 20;

/** To be awaited often in long work. It lets the event loop run now and then, and throws once the work is aborted. */
export type Pause = () => Promise<void>;

export function pauseFor(signal?: AbortSignal): Pause {
  let lastTurn = -Infinity;
  return async () => {
    if (performance.now() - lastTurn < MILLISECONDS_BETWEEN_TURNS) return;
    await setImmediate();
    signal?.throwIfAborted();
    lastTurn = performance.now();
  };
}
