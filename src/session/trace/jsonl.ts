import type { TraceFormat } from './trace-format';

export const JSONL: TraceFormat = {
  header: '',
  // Spelled out, as no field needs escaping and a trace can run to many millions of lines.
  cycle: ({ time, by, access, write, data, wait, half }) =>
    `{"time": ${time}, "by": "${by}", "access": "${access}", "write": ${write}, "data": ${data}, "wait": ${wait}${half ? `, "half": "${half}"` : ''}}\n`,
};
