import { Adapter } from './adapter';
import { addBoardRequests } from './board';
import { addBusRequests } from './bus';
import { Connection } from './connection';
import { addDataViewRequests } from './data-views';
import { addDspThread } from './dsp-thread';
import { addHostThread } from './host-thread';
import { Lifecycle } from './lifecycle';
import { addMemoryRequests } from './memory';
import { addMemoryCommands } from './memory-commands';
import { addPortRequests } from './port';
import { addPortScope } from './port-scope';
import { addThreadRequests } from './threads';
import { addVariableRequests } from './variables';

/** Serves one client, and resolves once it has disconnected or gone away. */
export function serveDap(input: NodeJS.ReadableStream, output: NodeJS.WritableStream): Promise<void> {
  return new Promise((resolve) => {
    const connection = new Connection();
    const adapter = new Adapter(connection);
    const lifecycle = new Lifecycle(adapter, resolve);
    addThreadRequests(adapter);
    addDspThread(adapter);
    addHostThread(adapter);
    addVariableRequests(adapter);
    addPortScope(adapter);
    addPortRequests(adapter);
    addMemoryRequests(adapter);
    addMemoryCommands(adapter);
    addBoardRequests(adapter);
    addBusRequests(adapter);
    addDataViewRequests(adapter);
    connection.serve(input, output, () => void lifecycle.end().finally(resolve));
  });
}
