// The page's end of the messages.
import type { FromPage, Signatures, Surroundings, ToPage } from './messages';

declare function acquireVsCodeApi(): { postMessage(message: FromPage): void };

type Listener = (body: never) => void;

const editor = acquireVsCodeApi();
const listeners = new Map<string, Set<Listener>>();
const waiting = new Map<number, { resolve(result: unknown): void; reject(error: Error): void }>();
let lastId = 0;

export const SURROUNDINGS_CHANGED = 'surroundingsChanged';
export let surroundings: Surroundings = { visible: false };
export let saved: Record<string, unknown> = {};

/** Returns the function that ends the subscription. */
export function subscribe(event: string, listener: Listener): () => void {
  const set = listeners.get(event) ?? new Set();
  listeners.set(event, set.add(listener));
  return () => set.delete(listener);
}

function emit(event: string, body?: unknown) {
  for (const listener of [...(listeners.get(event) ?? [])]) listener(body as never);
}

export function connect(onStart: () => void): void {
  window.addEventListener('message', ({ data: message }: MessageEvent<ToPage>) => {
    switch (message.kind) {
      case 'start':
        ({ saved, surroundings } = message);
        return onStart();
      case 'surroundings':
        surroundings = message.surroundings;
        return emit(SURROUNDINGS_CHANGED);
      case 'event':
        return emit(message.name, message.body);
      case 'answer':
        if (message.error === undefined) waiting.get(message.id)?.resolve(message.result);
        else waiting.get(message.id)?.reject(new Error(message.error));
        waiting.delete(message.id);
    }
  });
  editor.postMessage({ kind: 'ready' });
}

export function save(key: string, value: unknown): void {
  saved[key] = value;
  editor.postMessage({ kind: 'save', key, value });
}

/**
 * A typed function that asks the session's adapter (any DAP request) or the view's own code in the extension.
 * A failure rejects with a message that is fit to show.
 */
export function caller<Calls extends Signatures<Calls>>(to: 'adapter' | 'extension') {
  return <Name extends keyof Calls & string>(
    name: Name,
    ...[args]: Calls[Name]['args'] extends void ? [] : [Calls[Name]['args']]
  ) =>
    new Promise<Calls[Name]['result']>((resolve, reject) => {
      const id = ++lastId;
      waiting.set(id, { resolve, reject });
      editor.postMessage({ kind: 'ask', to, id, name, args });
    });
}
