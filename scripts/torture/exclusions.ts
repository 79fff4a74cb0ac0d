import type { Variant } from './compile';
export function exclusionOf(name: string, variant: Variant): string | undefined {
  return undefined;
}
