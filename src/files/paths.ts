import { realpathSync, type Stats, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';

/** macOS and Windows take names that differ only in case for the same file. */
export function fold(name: string): string {
  return process.platform === 'darwin' || process.platform === 'win32' ? name.normalize().toLowerCase() : name;
}

/** With links resolved as far as the path exists. */
export function realPath(path: string): string {
  const absolute = resolve(path);
  const parent = dirname(absolute);
  if (parent === absolute) return absolute;
  return orUndefined(() => realpathSync.native(absolute)) ?? join(realPath(parent), basename(absolute));
}

export function statOf(path: string | Buffer): Stats | undefined {
  return orUndefined(() => statSync(path, { throwIfNoEntry: false }));
}

export function orUndefined<T>(look: () => T): T | undefined {
  try {
    return look();
  } catch {
    return undefined;
  }
}
