import { once } from 'node:events';
import { useFiles } from '../flow/support';
import { useDap } from '../support/dap';

export const HOST = 2;

/** Call in a `describe`. `debug` saves a flow, and starts a session on it in a real adapter process. */
export function useHost() {
  const newDap = useDap();
  const files = useFiles();

  async function debug(lines, { breakpoints = [], filters = [], configure = undefined, ...attributes } = {}) {
    const dap = newDap();
    const flow = files.save('main.hpi', lines);
    const host = hostOf(dap, flow);
    await dap.open(
      { flow, ...attributes },
      {
        configure: async () => {
          host.placed = await host.setBreakpoints(breakpoints);
          await dap.request('setExceptionBreakpoints', { filters });
          await configure?.(dap);
        },
      },
    );
    return host;
  }
  return { ...files, newDap, debug };
}

function hostOf(dap, flow) {
  const halts = () =>
    dap.events.filter(
      ({ event, body }) => body?.threadId === HOST && (event === 'stopped' || body.reason === 'exited'),
    );
  let taken = 0;
  const host = {
    dap,
    flow,
    placed: [],
    async setBreakpoints(wanted, path = flow) {
      const breakpoints = wanted.map((one) => (typeof one === 'number' ? { line: one } : one));
      return (await dap.request('setBreakpoints', { source: { path }, breakpoints })).breakpoints;
    },
    /** The next stop, with its line and its stack as `NAME:LINE`. Undefined if the flow ends instead. */
    async stop() {
      while (halts().length <= taken) await once(dap, 'any event');
      const stop = halts()[taken++].body;
      if (stop.reason === 'exited') return undefined;
      const frames = await dap.frames(HOST);
      return { ...stop, line: frames[0].line, stack: frames.map(({ name, line }) => `${name}:${line}`) };
    },
    async go(command = 'continue', granularity = undefined) {
      await dap.request(command, { threadId: HOST, granularity });
      return host.stop();
    },
    cycle: () => host.go('stepIn', 'instruction'),
    async evaluate(expression, context = 'repl', depth = 0) {
      const threads = (await dap.request('threads')).threads;
      const frameId = threads.some(({ id }) => id === HOST) ? (await dap.frames(HOST))[depth].id : undefined;
      return (await dap.request('evaluate', { expression, context, frameId })).result;
    },
  };
  return host;
}
