/**
 * Recursion that keeps its stack on the heap, since generated models chain many thousands of definitions.
 * A recursive function is a generator, and writes `yield f(x)` where it would call `f(x)`.
 */
export type Task<T, Result = T> = Generator<Step<T>, Result, T>;

/** A result, or the task that computes it. Results must not be iterable. */
export type Step<T> = T | Task<T>;

const isTask = <T>(step: Step<T>): step is Task<T> => typeof step === 'object' && Symbol.iterator in (step as object);

export function run<T>(first: Step<T>): T {
  const stack: Task<T>[] = [];
  let step = first;
  for (;;) {
    if (isTask(step)) stack.push(step);
    else if (stack.length === 0) return step;
    // A task that has not started ignores what it is sent.
    const { done, value } = stack[stack.length - 1].next(step as T);
    if (done) stack.pop();
    step = value;
  }
}
