/** From the paths that a user names to a list of input files, each with a name of its own. */
import { readdirSync, realpathSync, type Stats, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { answerKeyOf, reportKeyOf } from '../pipeline/keys.ts';

/** What this tool writes, and what a test set keeps beside its inputs. */
const NOT_AN_INPUT = /^\.|\.(out|ans|report\.json|stale)$/;

export interface InputFile {
  readonly path: string;
  /** A file's own name, or its path with `/` below the folder that was named. */
  readonly name: string;
}

export interface Inputs {
  readonly files: readonly InputFile[];
  /** How many entries of the folders were passed over as hidden or as answers. */
  readonly leftOut: number;
}

/**
 * A path that cannot be read is listed all the same, so that it fails by name when its turn comes.
 *
 * @throws Error if there is no input, if two files would share a name, or if a result would replace an input.
 */
export function findInputs(paths: readonly string[], outFolder?: string): Inputs {
  const out = outFolder === undefined ? undefined : realPath(outFolder);
  const byName = new Map<string, InputFile>();
  let leftOut = 0;

  const add = (path: string, name: string): void => {
    // With no results to save, only the same file twice is a repeat.
    const identity = out ? fold(name) : realPath(path);
    const other = byName.get(identity);
    if (!other) byName.set(identity, { path, name });
    else if (realPath(other.path) !== realPath(path)) {
      throw new Error(`${other.path} and ${path} would share the name ${name}; pass a folder that holds both`);
    }
  };
  const walk = (folder: string, prefix: string, ancestors: readonly string[]): void => {
    const real = realPath(folder);
    if (ancestors.includes(real) || (real === out && prefix !== '')) return;
    const entries = orUndefined(() => readdirSync(folder).sort());
    if (!entries) add(folder, prefix.slice(0, -1) || basename(real));
    for (const entry of entries ?? []) {
      const path = join(folder, entry);
      const stats = statOf(path);
      if (stats?.isDirectory() && !entry.startsWith('.')) walk(path, `${prefix}${entry}/`, [...ancestors, real]);
      else if (NOT_AN_INPUT.test(entry) || stats?.isFile() === false) leftOut++;
      else add(path, prefix + entry);
    }
  };
  for (const path of paths) {
    if (statOf(path)?.isDirectory()) walk(path, '', []);
    else add(path, basename(path));
  }

  const files = [...byName.values()];
  if (files.length === 0) throw new Error(`no input file in ${paths.join(', ')}`);
  if (out) refuseOverwrites(files, out);
  return { files, leftOut };
}

function refuseOverwrites(files: readonly InputFile[], out: string): void {
  const inputs = new Set(files.map(({ path }) => fold(realPath(path))));
  for (const { path, name } of files) {
    for (const result of [join(out, answerKeyOf(name)), join(out, reportKeyOf(name))]) {
      if (inputs.has(fold(result))) throw new Error(`the result of ${path} would replace the input ${result}`);
    }
  }
}

/** macOS and Windows take names that differ only in case for the same file. */
function fold(name: string): string {
  return process.platform === 'darwin' || process.platform === 'win32' ? name.normalize().toLowerCase() : name;
}

function realPath(path: string): string {
  const absolute = resolve(path);
  const parent = dirname(absolute);
  if (parent === absolute) return absolute;
  return orUndefined(() => realpathSync(absolute)) ?? join(realPath(parent), basename(absolute));
}

function statOf(path: string): Stats | undefined {
  return orUndefined(() => statSync(path));
}

function orUndefined<T>(look: () => T): T | undefined {
  try {
    return look();
  } catch {
    return undefined;
  }
}
