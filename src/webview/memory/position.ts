import { useState } from 'preact/hooks';
import type { ByteRange } from '../../hpi/memory';
import { ADDRESS_SPACE } from '../../hpi/numbers';
import { clamp } from '../base/size';
import { alignDown } from './geometry';

interface Page {
  cellBytes: number;
  rowBytes: number;
  rows: number;
}

export interface Position {
  /** The address of the first row on the screen. */
  top: number;
  cursor: number;
  /** The address that was asked for, which may lie inside the cursor's cell. */
  exact: number;
  selection: ByteRange;
  scrollTo: (top: number) => void;
  /** Scrolls just enough to keep the cursor in sight. */
  moveTo: (address: number, extend?: boolean) => void;
  /** Selects a range, and brings its start to the top unless it is in sight. */
  reveal: (range: ByteRange) => void;
}

/** Addresses are kept as they were given, so that a change of format or of width does not move the view. */
export function usePosition({ cellBytes, rowBytes, rows }: Page): Position {
  const [state, setState] = useState({ top: 0, cursor: 0, anchor: 0 });
  const pageBytes = rows * rowBytes;
  const top = Math.min(alignDown(state.top, rowBytes), ADDRESS_SPACE - pageBytes);
  const [cursor, anchor] = [state.cursor, state.anchor].map((address) => alignDown(address, cellBytes));
  return {
    top,
    cursor,
    exact: state.cursor,
    selection: { address: Math.min(cursor, anchor), size: Math.abs(cursor - anchor) + cellBytes },
    scrollTo: (top) => setState((old) => ({ ...old, top })),
    moveTo(address, extend) {
      const cursor = clamp(address, 0, ADDRESS_SPACE - 1);
      const row = alignDown(cursor, rowBytes);
      setState({
        top: clamp(top, row - pageBytes + rowBytes, row),
        cursor,
        anchor: extend ? state.anchor : cursor,
      });
    },
    reveal({ address, size }) {
      const last = Math.min(address + size, ADDRESS_SPACE) - 1;
      const isInSight = rows > 1 && address >= top && last < top + pageBytes;
      setState({ top: isInSight ? top : address, cursor: address, anchor: last });
    },
  };
}
