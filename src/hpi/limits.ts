const MIB = 1024 * 1024;

export const MAX_IMAGE_BYTES = 256 * MIB;
export const MAX_FLOW_BYTES = 16 * MIB;
export const MAX_NESTING = 200;
export const MAX_REQUEST_BYTES = 16 * MIB;
