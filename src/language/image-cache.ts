import { statSync } from 'node:fs';
import type { Image, ImageOptions } from '../image/image';
import { readImage } from '../image/read';

function stampOf(file: string | undefined): string {
  try {
    const { mtimeMs, size } = statSync(file ?? '');
    return `${mtimeMs} ${size}`;
  } catch {
    return 'none';
  }
}

/** A flow is checked at each keystroke, and its programs are read again only when they have been rebuilt. */
export class ImageCache {
  private readonly entries = new Map<string, { stamp: string; image: Image }>();

  readonly read = (file: string, options: ImageOptions = {}): Image => {
    const key = JSON.stringify([file, options]);
    const stamp = [file, options.symbols].map(stampOf).join();
    if (this.entries.get(key)?.stamp !== stamp) {
      this.entries.delete(key);
      this.entries.set(key, { stamp, image: readImage(file, options) });
    }
    return this.entries.get(key)!.image;
  };

  clear(): void {
    this.entries.clear();
  }
}
