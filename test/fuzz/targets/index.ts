import type { Target } from '../target';
import { targets as flows } from './flows';
import { targets as images } from './images';
import { targets as link } from './link';
import { targets as symbols } from './symbols';

const TARGETS: Record<string, () => Target | Promise<Target>> = { ...images, ...symbols, ...flows, ...link };

export const TARGET_NAMES = Object.keys(TARGETS);

export async function loadTarget(name: string): Promise<Target> {
  if (name in TARGETS) return TARGETS[name]();
  throw new Error(`There is no target "${name}". The targets are ${TARGET_NAMES.join(', ')}.`);
}
