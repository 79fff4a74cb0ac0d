// The baseline for memory reads: an adapter that does nothing but return a ready buffer.
import { DebugSession, InitializedEvent } from '@vscode/debugadapter';
import { randomBytes } from 'node:crypto';

const ready = randomBytes(2 ** 20);

class IdleAdapter extends DebugSession {
  launchRequest(response) {
    this.sendResponse(response);
    this.sendEvent(new InitializedEvent());
  }

  readMemoryRequest(response, { memoryReference, count }) {
    response.body = { address: memoryReference, data: ready.toString('base64', 0, count) };
    this.sendResponse(response);
  }
}

new IdleAdapter().start(process.stdin, process.stdout);
