import { charactersOf, type CellFormat } from './formats';

/** The address column and the margins, in characters. */
const FRAME = 12;
const LEAST_LABELS = 8;
const ROOMY_LABELS = 18;

export interface Geometry {
  rowBytes: number;
  showsText: boolean;
}

/** As many bytes in a row as fit, in a power of two. A narrow view gives up the text column first. */
export function fitRow(characters: number, format: CellFormat): Geometry {
  const isText = format.kind === 'text';
  const cells = (bytes: number) => (bytes / format.size) * (charactersOf(format) + (isText ? 0 : 1));
  const fits = (needed: number) => FRAME + needed <= characters;
  const withText = [64, 32, 16].find((bytes) => !isText && fits(cells(bytes) + bytes + 2 + ROOMY_LABELS));
  const alone = [64, 32, 16, 8, 4].find((bytes) => bytes >= format.size && fits(cells(bytes) + LEAST_LABELS));
  return { rowBytes: withText ?? alone ?? Math.max(format.size, 4), showsText: withText !== undefined };
}

export function alignDown(address: number, size: number): number {
  return address - (address % size);
}
