import { DwarfFile, type DwarfSource } from './dwarf-file';
import { Globals } from './globals';

/**
 * A program's debug information, which may be none. Nothing is read until it is asked for, so damage comes to
 * light later: `onDamage` then gets a sentence for the user, once for each place.
 */
export function readDebugInfo(image: DwarfSource, onDamage: (message: string) => void = () => {}): Globals {
  return new Globals(new DwarfFile(image, onDamage));
}
