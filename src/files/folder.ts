/** The files below a folder, to any depth. */
import { isUtf8 } from 'node:buffer';
import { readdirSync, realpathSync } from 'node:fs';
import { basename, join, sep } from 'node:path';
import { describeError } from '../base/describe-error.ts';
import { orUndefined } from '../base/or-undefined.ts';
import { decodeName, type Entry, skipped, unreadable } from './entry.ts';
import { realPath, statOf } from './paths.ts';
import { readFile, readHead } from './read-file.ts';

export function fileEntry(path: string, name: string, location: string | Buffer = path): Entry {
  return { path, name, location, read: async () => readFile(location), head: async () => readHead(location) };
}

/** A folder that is empty or not entered is one entry, whose path ends in a separator. Links are followed. */
export function listFolder(root: string, outFolder?: string): Entry[] {
  const out = outFolder === undefined ? undefined : realPath(outFolder);
  const entries: Entry[] = [];

  const walk = (stored: string | Buffer, path: string, name: string, ancestors: readonly string[]): void => {
    const real = decodeName(Buffer.from(orUndefined(() => realpathSync.native(stored, 'buffer')) ?? stored));
    const reason =
      (ancestors.includes(real) && 'loop') ||
      (name && real === out && 'out-folder') ||
      (basename(name).startsWith('.') && 'litter');
    if (reason) {
      entries.push(skipped(path + sep, name, reason));
      return;
    }
    const first = entries.length;
    let children: Buffer[] = [];
    try {
      children = readdirSync(stored, 'buffer');
    } catch (error) {
      entries.push({ ...unreadable(path, name || basename(real), describeError(error)), reason: 'unlisted' });
    }
    for (const bytes of children) {
      const child = decodeName(bytes);
      const childStored = locationOf(stored, bytes);
      const [childPath, childName] = [join(path, child), name ? `${name}/${child}` : child];
      const stats = statOf(childStored);
      if (stats?.isDirectory()) walk(childStored, childPath, childName, [...ancestors, real]);
      else if (stats?.isFile() === false) entries.push(skipped(childPath, childName, 'special'));
      else entries.push(fileEntry(childPath, childName, childStored));
    }
    if (name && entries.slice(first).every((entry) => entry.reason === 'empty-folder')) {
      entries.splice(first, Infinity, skipped(path + sep, `${name}/`, 'empty-folder'));
    }
  };
  walk(root, root, '', []);
  return entries;
}

/** Bytes only if the path is not UTF-8: Yarn's Plug'n'Play wraps `fs`, and takes little but text. */
function locationOf(folder: string | Buffer, name: Buffer): string | Buffer {
  const bytes = Buffer.concat([Buffer.from(folder), Buffer.from(sep), name]);
  return isUtf8(bytes) ? bytes.toString() : bytes;
}
