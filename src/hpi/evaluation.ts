/** Numbers that lie evenly in memory, in the DSP's byte order. */
export interface ArrayLayout {
  address: number;
  encoding: 'signed' | 'unsigned' | 'float';
  /** Of one number, in bytes. */
  size: number;
  /** How many numbers there are in all. Absent for a pointer, which does not say. */
  count?: number;
  /** How many numbers one element holds: 2 for an array of I/Q structs or of `short[2]`. */
  channels: number;
  /** From a Q format suffix. */
  fractionBits?: number;
}

export interface Evaluation {
  /** As the Watch view shows it. */
  text: string;
  type: string;
  /** A scalar's value, scaled by its Q format. Absent for NaN and the infinities, which JSON lacks. */
  number?: number;
  /** Where the value itself lies, if in memory. */
  address?: number;
  size?: number;
  /** Whether `setExpression` can change it. */
  writable: boolean;
  /** For an array of numbers of any rank, an array of structs of like numbers, or a pointer to such. */
  array?: ArrayLayout;
  /** Where the value itself lies or, for a pointer, where it leads. */
  memoryReference?: string;
  hasChildren: boolean;
  /** Of an expression named in `unfold`. An array gives its first hundred elements. */
  children?: { name: string; expression: string }[];
}

export interface FailedEvaluation {
  error: string;
}

declare module './requests' {
  interface HpiRequests {
    /**
     * Reads all the values together, whether or not the DSP is running. None may have side effects.
     * The whole request fails if the port is held or the link is dead.
     */
    'hpi/evaluate': {
      args: { expressions: string[]; unfold?: string[]; frameId?: number; hex?: boolean };
      result: { results: (Evaluation | FailedEvaluation)[] };
    };
  }
}
