import { InputError } from '../hpi/errors';
import { MAX_TOKEN_BYTES } from './messages';

export const TOKEN_VARIABLE = 'HPI_DEBUG_TOKEN';
const DEFAULT_BAUD = 115_200;

export type Endpoint =
  { kind: 'tcp'; host: string; port: number } | { kind: 'serial'; path: string; baud: number };

export type Address = Endpoint & { token?: string };

/** Reads `tcp://HOST:PORT` or `serial:PATH?baud=N`. No error repeats the text, which may hold a token. */
export function parseAddress(text: string): Address {
  const [, scheme = '', place = '', query = ''] =
    /^(tcp|serial):([^?]*)(?:\?(.*))?$/is.exec(text.trim()) ?? [];
  if (!scheme) throw new InputError('A target must look like tcp://HOST:PORT or serial:PATH?baud=N.');
  const serial = scheme.toLowerCase() === 'serial';
  // A token in base64 has plus signs, which a query would turn into spaces.
  const options = new URLSearchParams(query.replaceAll('+', '%2B'));
  const known = serial ? ['baud', 'token'] : ['token'];
  if ([...options.keys()].some((name) => !known.includes(name))) {
    throw new InputError(`After the "?", a ${scheme} target takes only ${known.join('= and ')}=.`);
  }
  const token = options.get('token') || process.env[TOKEN_VARIABLE] || undefined;
  if (token) checkToken(token);
  return { ...(serial ? parseSerial(place, options.get('baud')) : parseTcp(place)), token };
}

export function checkToken(token: string): void {
  if (Buffer.byteLength(token) > MAX_TOKEN_BYTES) {
    throw new InputError(`A token can be at most ${MAX_TOKEN_BYTES} bytes long.`);
  }
}

/** The address as a URL, without its token. */
export function describeEndpoint(endpoint: Endpoint): string {
  if (endpoint.kind === 'serial') return `serial:${endpoint.path}?baud=${endpoint.baud}`;
  const { host, port } = endpoint;
  return `tcp://${host.includes(':') ? `[${host}]` : host}:${port}`;
}

function parseTcp(place: string): Endpoint {
  const match = /^\/\/(?:\[([\w:.%-]+)\]|([\w.-]+)):(\d+)\/?$/.exec(place);
  if (!match || Number(match[3]) > 0xffff) {
    throw new InputError('A TCP target must look like tcp://HOST:PORT, with a port of at most 65535.');
  }
  return { kind: 'tcp', host: match[1] ?? match[2], port: Number(match[3]) };
}

function parseSerial(place: string, baud: string | null): Endpoint {
  const path = place.replace(/^\/\/(?![.?]\/)/, '');
  if (!path) throw new InputError('A serial target needs a port, as in serial:/dev/ttyUSB0 or serial:COM3.');
  if (baud !== null && !(/^\d{4,8}$/.test(baud) && Number(baud) >= 1200)) {
    throw new InputError('The baud rate must be a whole number of at least 1200, as in ?baud=115200.');
  }
  return { kind: 'serial', path, baud: Number(baud ?? DEFAULT_BAUD) };
}
