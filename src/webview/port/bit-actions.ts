import type { BitAccess, BitField } from '../../hpi/registers';

export interface BitAction {
  side: 'host' | 'cpu';
  value: boolean;
}

function canFlip(access: BitAccess, isSet: boolean): boolean {
  return access === 'stores' || (isSet ? access === 'clears' : access === 'sets' || access === 'command');
}

/** The side that can change the bit from its present value, if either can. */
export function actionFor(field: BitField, isSet: boolean): BitAction | undefined {
  const side = (['host', 'cpu'] as const).find((side) => canFlip(field[side], isSet));
  return side && { side, value: !isSet };
}
