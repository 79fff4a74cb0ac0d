import { withFrame, type FrameNames } from '../session/dsp/frame-names';
import type { Adapter } from './adapter';
import type { ScopeView } from './frame-scope';
import { DSP_THREAD, type FrameKey } from './threads';
import { variablesContainer } from './value-rows';

/** A DSP frame's locals and registers, in the Variables view and in expressions. */
export function addDspScopes(adapter: Adapter): void {
  const namesAt = ({ depth }: FrameKey): Promise<FrameNames> => adapter.session.dsp.frameNames(depth);

  async function scopes(frame: FrameKey): Promise<ScopeView[]> {
    if (frame.threadId !== DSP_THREAD) return [];
    const { registers, locals: variables } = await namesAt(frame);
    const locals: ScopeView = {
      name: 'Locals',
      presentationHint: 'locals',
      expensive: false,
      untilResume: true,
      container: variablesContainer(adapter, async () => (await namesAt(frame)).locals),
    };
    const cpu: ScopeView = {
      name: 'CPU Registers',
      presentationHint: 'registers',
      expensive: false,
      container: variablesContainer(adapter, async () => (await namesAt(frame)).registers, {
        format: { letter: 'x' },
        expressionOf: ({ name }) => `$${name}`,
      }),
    };
    return [...(variables.length > 0 ? [locals] : []), ...(registers.length > 0 ? [cpu] : [])];
  }

  adapter.scopeProviders.push({
    scopes,
    async names(frame) {
      if (frame?.threadId !== DSP_THREAD) return undefined;
      const names = await namesAt(frame);
      return { file: names.file, extend: (scope) => withFrame(scope, names) };
    },
  });
}
