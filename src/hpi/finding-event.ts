/** Sent when a finding is first reported, and again when its count has grown. */
export const FINDING_EVENT = 'hpi/finding';

export interface FindingEventBody {
  /** A finding's code, or that of the error which ended the flow. */
  code: string;
  severity: 'warning' | 'error';
  message: string;
  /** An absolute path, and a line that counts from 1. */
  file: string;
  line: number;
}
