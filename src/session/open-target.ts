import { InputError } from '../hpi/errors';
import { openEngine } from './engine-target';
import type { Target, TargetContext } from './target';

export async function openTarget(context: TargetContext): Promise<Target> {
  const { target, attach } = context.settings;
  if (target !== undefined || attach) throw new InputError('Only the embedded engine can be a target.');
  return openEngine(context);
}
