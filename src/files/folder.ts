/** The files below a folder, to any depth. */
import { isUtf8 } from 'node:buffer';
import { readdirSync, realpathSync } from 'node:fs';
import { basename, join, sep } from 'node:path';
import { orUndefined, rethrowIfMachineError } from '../base/blame.ts';
import { describeError } from '../base/describe-error.ts';
import { decodeName, type Entry, type Location, skipped, unlisted } from './entry.ts';
import { whyNotEntered } from './naming.ts';
import { hasNoRealPath, realPath, statOf } from './paths.ts';
import { readFile, readHead } from './read-file.ts';

/** A few folders that link to each other hold millions of paths. This bounds the names that a walk meets again. */
const MAX_REPEATED_NAMES = 100_000;

/** A folder's `real` is the same by whatever link it is reached. */
type Child = { readonly bytes: Buffer } & (
  | { readonly kind: 'file' | 'special' }
  | { readonly kind: 'folder'; readonly real: string }
);

export function fileEntry(path: string, name: string, location: Location = path): Entry {
  return { path, name, location, read: async () => readFile(location), head: async () => readHead(location) };
}

/** A folder that is not entered is one entry, whose path ends in a separator. Links are followed. */
export function listFolder(root: string, outFolder?: string): Entry[] {
  const out = outFolder === undefined ? undefined : identityOf(realPath(outFolder));
  const rootName = basename(realPath(root));
  const entries: Entry[] = [];
  const ancestors = new Set<string>();
  const listings = new Map<string, Child[]>();
  let repeated = 0;

  const walk = (stored: Location, real: string, path: string, name: string): void => {
    const reason =
      (ancestors.has(real) && 'loop') || whyNotEntered(`${name}/`) || (name && real === out && 'out-folder');
    if (reason) {
      entries.push(skipped(path + sep, name, reason));
      return;
    }
    let children = listings.get(real);
    repeated += children?.length ?? 0;
    if (repeated > MAX_REPEATED_NAMES) return;
    try {
      children ??= childrenOf(stored);
    } catch (error) {
      rethrowIfMachineError(error);
      entries.push(unlisted(path, name || rootName, describeError(error)));
      return;
    }
    listings.set(real, children);

    ancestors.add(real);
    for (const child of children) {
      const [own, childStored] = [decodeName(child.bytes), locationOf(stored, child.bytes)];
      const [childPath, childName] = [join(path, own), name ? `${name}/${own}` : own];
      if (child.kind === 'folder') walk(childStored, child.real, childPath, childName);
      else if (child.kind === 'special') entries.push(skipped(childPath, childName, 'special'));
      else entries.push(fileEntry(childPath, childName, childStored));
    }
    ancestors.delete(real);
  };
  walk(root, identityOf(root), root, '');
  if (repeated <= MAX_REPEATED_NAMES) return entries;
  const problem = `its links lead to over ${MAX_REPEATED_NAMES} names a second time; remove the links to folders`;
  return [unlisted(root, rootName, problem)];
}

/** What cannot be looked at counts as a file, so that it fails by name when it is read. */
function childrenOf(folder: Location): Child[] {
  return readdirSync(folder, 'buffer').map((bytes): Child => {
    const location = locationOf(folder, bytes);
    const stats = statOf(location);
    if (stats?.isDirectory()) return { bytes, kind: 'folder', real: identityOf(location) };
    return { bytes, kind: stats?.isFile() === false ? 'special' : 'file' };
  });
}

/** A character for each byte, so that no two folders share one. */
function identityOf(folder: Location): string {
  const real = orUndefined(() => realpathSync.native(folder, 'buffer'), hasNoRealPath);
  return Buffer.from(real ?? folder).toString('latin1');
}

function locationOf(folder: Location, name: Buffer): Location {
  const bytes = Buffer.concat([Buffer.from(folder), Buffer.from(sep), name]);
  return isUtf8(bytes) ? bytes.toString() : bytes;
}
