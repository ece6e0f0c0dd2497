export type Limiter = <T>(work: () => Promise<T>) => Promise<T>;

/** Lets at most `slots` pieces of work run at once, in the order they were given. */
export function createLimiter(slots: number): Limiter {
  const waiting: (() => void)[] = [];
  let running = 0;
  return async (work) => {
    if (running < slots) running++;
    else await new Promise<void>((resume) => waiting.push(resume));
    try {
      return await work();
    } finally {
      const next = waiting.shift();
      if (next) next();
      else running--;
    }
  };
}

/**
 * Like `Promise.all` over a map, but nothing is still running when it settles, and the error is that of the first
 * failing item in input order, so that it does not depend on timing.
 */
export async function mapSettled<T, R>(items: Iterable<T>, work: (item: T) => Promise<R>): Promise<R[]> {
  const running = [...items].map(work);
  try {
    return await Promise.all(running);
  } catch (error) {
    const outcomes = await Promise.allSettled(running);
    throw outcomes.find((outcome) => outcome.status === "rejected")?.reason ?? error;
  }
}

/** Blocks the thread, for code that may not yield. */
export function pause(milliseconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}
