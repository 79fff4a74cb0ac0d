/** The flow or the target failed. */
export const EXIT_FAILED = 1;
/** Wrong usage, or an input that cannot be read. */
export const EXIT_BAD_INPUT = 2;
