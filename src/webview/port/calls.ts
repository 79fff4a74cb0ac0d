/** What the Port view asks of the extension. */
export interface PortCalls {
  viewMemory: { args: { address: string }; result: void };
}

/** The arguments of DAP's pause and continue that make them suspend and resume. */
export const DSP_THREAD_ONLY = { threadId: 1, singleThread: true };
