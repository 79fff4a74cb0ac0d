import type { Variables } from '../flow/interpreter';
import { describeValue, hexOf } from '../flow/text';
import { FlowConsole } from '../session/flow/console';
import { watchScope } from '../session/flow/watch-scope';
import { compileQuery } from '../symbols/values/evaluate';
import { setValue } from '../symbols/values/set-value';
import type { Adapter } from './adapter';
import type { Container } from './containers';
import { scopeAt, type ScopeView } from './frame-scope';
import { HOST_THREAD, type FrameKey } from './threads';

/** Flow variables in the Variables view and in expressions, and typed statements. Returns a way to interrupt those. */
export function addFlowVariables(adapter: Adapter): () => Promise<void> {
  let flowConsole: FlowConsole;
  adapter.onSession((session) =>
    session.events.on('connected', () => (flowConsole = new FlowConsole(session))),
  );

  /** A frame of the Host thread has its own. With no frame, they are those of the flow's current statement. */
  function variablesOf(frame: FrameKey | undefined): Variables {
    const { host } = adapter.session;
    if (!host || host.finished || (frame && frame.threadId !== HOST_THREAD)) return flowConsole.globals;
    return host.interpreter.frames.at(-1 - (frame?.depth ?? 0))?.variables ?? flowConsole.globals;
  }

  function containerOf(frame: FrameKey, variables: () => Variables, names: () => string[]): Container {
    return {
      rows: async ({ hex }) =>
        names().map((name) => {
          const value = variables().get(name)!;
          const isVisible = variablesOf(frame).holderOf(name) === variables().holderOf(name);
          return {
            name,
            value: hex ? hexOf(value) : describeValue(value),
            evaluateName: isVisible ? name : undefined,
          };
        }),
      async set(name, value) {
        const scope = await scopeAt(adapter, frame);
        const { operand, format } = compileQuery(name, watchScope(adapter.session, scope, variables()));
        await setValue(operand, value, scope, format);
      },
    };
  }

  function scopesOf(frame: FrameKey): ScopeView[] {
    const { globals } = flowConsole;
    const own = () => variablesOf(frame);
    const locals = () =>
      own()
        .names()
        .filter((name) => own().holderOf(name) !== globals.values);
    const view = (name: string, container: Container) =>
      ({ name, container, presentationHint: 'locals', expensive: false }) as const;
    const flow = view(
      'Flow variables',
      containerOf(
        frame,
        () => globals,
        () => globals.names(),
      ),
    );
    return locals().length > 0 ? [view('Locals', containerOf(frame, own, locals)), flow] : [flow];
  }

  adapter.scopeProviders.push({
    scopes: (frame) => (frame.threadId === HOST_THREAD ? scopesOf(frame) : []),
    names: (frame) => ({
      extend: (scope) =>
        watchScope(adapter.session, scope, variablesOf(frame), frame?.threadId === HOST_THREAD),
    }),
    async statement(text, frame, signal) {
      const result = flowConsole.run(text, await scopeAt(adapter, frame), variablesOf(frame), signal);
      return result?.finally(() => adapter.send('invalidated', { areas: ['variables'] }));
    },
  });
  return () => flowConsole.interrupt();
}
