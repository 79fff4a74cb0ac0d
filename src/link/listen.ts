import { lookup } from 'node:dns/promises';
import { once } from 'node:events';
import { BlockList, createServer, type AddressInfo, type Socket } from 'node:net';
import type { Bus } from '../hpi/bus';
import { InputError, TargetError, UserError } from '../hpi/errors';
import { describeEndpoint, TOKEN_VARIABLE, type Address } from './address';
import { LinkServer, type ServerOptions } from './server';
import { describeSystemError, openLine } from './streams';

const MAX_CONNECTIONS = 16;

const LOOPBACK = new BlockList();
LOOPBACK.addSubnet('127.0.0.0', 8);
LOOPBACK.addAddress('::1', 'ipv6');

export interface Listener {
  /** With the port that was picked, and without the token. */
  url: string;
  /** Resolves once it serves no more: after `close`, or when its serial port has gone. */
  ended: Promise<void>;
  close(): Promise<void>;
}

/** Offers a Bus to clients at an address. */
export async function listen(
  bus: Bus,
  address: Address,
  options: Omit<ServerOptions, 'token'> = {},
): Promise<Listener> {
  const server = new LinkServer(bus, { ...options, token: address.token });
  if (address.kind === 'serial') {
    const line = await openLine(address);
    server.accept(line.stream);
    const ended = new Promise<void>((resolve) => line.stream.on('close', () => resolve()));
    return { url: describeEndpoint(address), ended, close: () => line.close() };
  }
  try {
    return await listenOnTcp(server, address);
  } catch (error) {
    if (error instanceof UserError) throw error;
    throw new TargetError(`Cannot listen on ${describeEndpoint(address)}: ${describeSystemError(error)}.`);
  }
}

async function listenOnTcp(server: LinkServer, address: Address & { kind: 'tcp' }): Promise<Listener> {
  const found = await lookup(address.host);
  if (!address.token && !LOOPBACK.check(found.address, found.family === 6 ? 'ipv6' : 'ipv4')) {
    throw new InputError(
      `Other machines can reach ${describeEndpoint(address)}, so it needs a token. Give one with --token-file, or in the environment variable ${TOKEN_VARIABLE}.`,
    );
  }

  const sockets = new Set<Socket>();
  const tcp = createServer({ noDelay: true }, (socket) => {
    // Connections that say nothing must not keep a client out.
    if (sockets.size >= MAX_CONNECTIONS) {
      const oldest = [...sockets].find((other) => !server.isClient(other))!;
      sockets.delete(oldest.destroy());
    }
    sockets.add(socket.on('close', () => sockets.delete(socket)));
    server.accept(socket);
  });
  await once(tcp.listen(address.port, found.address), 'listening');
  const ended = new Promise<void>((resolve) => tcp.on('close', resolve));
  return {
    url: describeEndpoint({ ...address, port: (tcp.address() as AddressInfo).port }),
    ended,
    close() {
      tcp.close();
      for (const socket of sockets) socket.destroy();
      return ended;
    },
  };
}
