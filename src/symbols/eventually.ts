/** A result that is a promise only if it had to wait. A loop that touches no memory then never yields. */
export type Eventually<T> = T | Promise<T>;

export function then<T, U>(value: Eventually<T>, use: (value: T) => Eventually<U>): Eventually<U> {
  return value instanceof Promise ? value.then(use) : use(value);
}
