import { readdirSync, realpathSync, type Stats, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { isFileError, orUndefined } from '../base/blame.ts';
import { codeOf } from '../base/describe-error.ts';

/**
 * A function that gives equal keys to names that would be one file in `folder`, which need not exist yet. The disk
 * decides, and not the platform: Linux ignores case on exFAT and on WSL's Windows drives, and macOS may heed it.
 */
export function nameKeyIn(folder: string): (name: string) => string {
  return ignoresCase(realPath(folder)) ? (name) => name.normalize().toLowerCase() : (name) => name;
}

/** Looks for a file under a spelling that is not listed. With no name to try on that disk, goes by the platform. */
function ignoresCase(folder: string): boolean {
  const swapCase = (name: string): string =>
    name.replace(/[a-z]/gi, (letter) => (letter < 'a' ? letter.toLowerCase() : letter.toUpperCase()));
  const names = orUndefined(() => readdirSync(folder)) ?? [];
  const name = names.find((each) => swapCase(each) !== each && statOf(join(folder, each)));
  if (name) return !names.includes(swapCase(name)) && statOf(join(folder, swapCase(name))) !== undefined;
  const parent = dirname(folder);
  const disk = statOf(folder)?.dev;
  const isTopOfDisk = parent === folder || (disk !== undefined && disk !== statOf(parent)?.dev);
  return isTopOfDisk ? process.platform === 'darwin' || process.platform === 'win32' : ignoresCase(parent);
}

/** The absolute path, with links resolved as far as it exists. */
export function realPath(path: string): string {
  const absolute = resolve(path);
  const parent = dirname(absolute);
  if (parent === absolute) return absolute;
  return orUndefined(() => realpathSync.native(absolute), hasNoRealPath) ?? join(realPath(parent), basename(absolute));
}

/** Some virtual and network drives cannot resolve any path. On Windows, Node has no code for their error. */
export function hasNoRealPath(error: unknown): boolean {
  return isFileError(error) || ['UNKNOWN', 'ENOSYS', 'ENOTSUP'].includes(codeOf(error));
}

/** Undefined if the path leads to nothing that can be looked at. */
export function statOf(path: string | Buffer): Stats | undefined {
  return orUndefined(() => statSync(path, { throwIfNoEntry: false }));
}
