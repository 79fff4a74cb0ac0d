import path from 'node:path';

/** A path is read by its own look, since a program may be built on one system and debugged on another. */
export function isWindowsPath(file: string): boolean {
  return /^[a-z]:/i.test(file) || file.includes('\\');
}

/** Joins the parts of a recorded path. An absolute part replaces those before it. */
export function joinSourcePath(...parts: (string | undefined)[]): string {
  const given = parts.filter((part): part is string => Boolean(part));
  const root = given.findLastIndex((part) => path.win32.isAbsolute(part));
  const used = given.slice(Math.max(root, 0));
  return (used.some(isWindowsPath) ? path.win32 : path.posix).join(...used);
}
