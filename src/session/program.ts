import type { Image } from '../image/image';
import { readDebugInfo } from '../symbols/dwarf/read';
import { ProgramNames } from '../symbols/program-names';

/** The session's program and its names. Without an image there are just the names that are always known. */
export class Program {
  readonly debugInfo?: ReturnType<typeof readDebugInfo>;
  readonly names: ProgramNames;

  constructor(
    readonly image: Image | undefined,
    onDamage: (message: string) => void,
  ) {
    this.debugInfo = image && readDebugInfo(image, onDamage);
    this.names = new ProgramNames(image, this.debugInfo);
  }
}
