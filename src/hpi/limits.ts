import { InputError } from './errors';

const MIB = 1024 * 1024;

export const MAX_IMAGE_BYTES = 256 * MIB;
export const MAX_FLOW_BYTES = 16 * MIB;
export const MAX_NESTING = 200;
export const MAX_REQUEST_BYTES = 16 * MIB;

export function checkRequestSize(size: number): void {
  if (size > MAX_REQUEST_BYTES) {
    throw new InputError(`One memory request can hold at most 16 MiB, and this one asks for ${size} bytes.`);
  }
}
