import { once } from 'node:events';
import { connect } from 'node:net';
import type { Duplex } from 'node:stream';
import { describeError, TargetError } from '../hpi/errors';
import { describeEndpoint, type Endpoint } from './address';

const CONNECT_TIMEOUT_MS = 4000;

const CAUSES: Record<string, string> = {
  ECONNREFUSED: 'nothing listens there. Start the bridge, or `hpi-debug serve`',
  ENOTFOUND: 'no host has that name',
  EAI_AGAIN: 'the name could not be looked up',
  EHOSTUNREACH: 'there is no route to that host',
  ENETUNREACH: 'there is no route to that network',
  ABORT_ERR: `it did not answer within ${CONNECT_TIMEOUT_MS / 1000} s`,
  EADDRINUSE: 'another program listens there',
  EADDRNOTAVAIL: 'this machine has no such address',
  EACCES: 'permission is denied',
};

/** The serial port's errors have no codes, only the system's own words. */
const SERIAL_CAUSES: [RegExp, string][] = [
  [/No such file|File not found/i, 'there is no such port'],
  [/Inappropriate ioctl|Is a directory/i, 'it is not a serial port'],
  [/Cannot lock port|Resource busy|Access denied/i, 'another program has it open'],
  [
    /Permission denied/i,
    'permission is denied. On Linux, join the group that owns the port, usually dialout',
  ],
];

/** A byte stream, and the way to let go of what is under it. */
export interface Line {
  stream: Duplex;
  close(): Promise<void>;
}

export function lineOver(stream: Duplex): Line {
  return { stream, close: async () => void stream.destroy() };
}

export async function openLine(endpoint: Endpoint): Promise<Line> {
  try {
    return await (endpoint.kind === 'tcp' ? openSocket(endpoint) : openSerialPort(endpoint));
  } catch (error) {
    throw new TargetError(`Cannot open ${describeEndpoint(endpoint)}: ${describeSystemError(error)}.`);
  }
}

export function describeSystemError(error: unknown): string {
  return CAUSES[(error as NodeJS.ErrnoException).code ?? ''] ?? describeError(error).replace(/^Error:? /, '');
}

async function openSocket({ host, port }: { host: string; port: number }): Promise<Line> {
  const socket = connect({ host, port, noDelay: true });
  try {
    await once(socket, 'connect', { signal: AbortSignal.timeout(CONNECT_TIMEOUT_MS) });
  } catch (error) {
    socket.destroy();
    throw error;
  }
  return lineOver(socket);
}

async function openSerialPort({ path, baud }: { path: string; baud: number }): Promise<Line> {
  // The package has a native part, which a session with no serial port need not load.
  const { SerialPort } = await import('serialport');
  const port = new SerialPort({ path, baudRate: baud });
  try {
    await once(port, 'open');
  } catch (error) {
    const cause = SERIAL_CAUSES.find(([words]) => words.test(describeError(error)))?.[1];
    throw cause ? new Error(cause) : error;
  }
  return { stream: port, close: () => new Promise((resolve) => port.close(() => resolve())) };
}
