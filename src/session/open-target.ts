import { InputError } from '../hpi/errors';
import { Board } from './board/board';
import { openEngine } from './engine-target';
import type { Target, TargetContext } from './target';

export async function openTarget(context: TargetContext): Promise<Target> {
  const { target, attach } = context.settings;
  if (target !== undefined) return Board.open(target, context);
  if (!attach) return openEngine(context);
  throw new InputError(
    'Attaching needs a "target", such as tcp://HOST:PORT or serial:PATH?baud=N. The embedded engine runs nothing until it is launched.',
  );
}
