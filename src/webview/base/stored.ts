// Reads what a view has kept with the workspace, which another release may have written: see docs/views.md.

/** Gives a usable value, whatever was stored. */
export type Reader<T> = (stored: unknown) => T;

export function fieldsOf(stored: unknown): Record<string, unknown> {
  return typeof stored === 'object' && stored !== null ? (stored as Record<string, unknown>) : {};
}

export function oneOf<T>(choices: readonly T[], fallback: T): Reader<T> {
  return (stored) => choices.find((choice) => choice === stored) ?? fallback;
}

export function keyOf<Key extends string>(table: Record<Key, unknown>, fallback: NoInfer<Key>): Reader<Key> {
  return oneOf(Object.keys(table) as Key[], fallback);
}

export const flagOr = (fallback: boolean) => oneOf([true, false], fallback);

export const textOrNone: Reader<string> = (stored) => (typeof stored === 'string' ? stored : '');

/** Each entry is an expression, or an object with one. Its other fields are kept, known or not. */
export function expressionList(stored: unknown): (Record<string, unknown> & { expression: string })[] {
  return [stored].flat().flatMap((entry) => {
    const fields = typeof entry === 'string' ? { expression: entry } : fieldsOf(entry);
    const expression = textOrNone(fields.expression).trim();
    return expression ? [{ ...fields, expression }] : [];
  });
}
