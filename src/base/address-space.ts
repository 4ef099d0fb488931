import { readFileSync } from 'node:fs';

/** The bytes that `ulimit -v` still allows. V8 reserves far more than it uses, and aborts where it cannot. */
export function addressSpaceLeft(): number {
  const number = (file: string, pattern: RegExp): number => Number(pattern.exec(readFileSync(file, 'latin1'))?.[1]);
  try {
    const limit = number('/proc/self/limits', /^Max address space +(\d+)/m);
    return limit ? limit - 1024 * number('/proc/self/status', /^VmSize:\s+(\d+)/m) : Infinity;
  } catch {
    return Infinity;
  }
}

export const NO_ADDRESS_SPACE =
  'the limit on virtual memory (ulimit -v) is too low. Lift it and use --memory, ' +
  'or set NODE_OPTIONS=--disable-wasm-trap-handler, with which Node reserves less';
