export type InTurn = <T>(job: () => Promise<T>) => Promise<T>;

/** Makes a function that runs each job once all earlier ones have ended. */
export function takingTurns(): InTurn {
  let last: Promise<unknown> = Promise.resolve();
  return (job) => {
    const result = last.then(job);
    last = result.catch(() => undefined);
    return result;
  };
}
