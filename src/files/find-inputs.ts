/** From the paths that a user names to a list of input files, each with a name of its own. */
import { dirname, join, resolve } from 'node:path';
import { ARCHIVE_NAME } from '../format/file-types.ts';
import { answerKeyOf, reportKeyOf } from '../pipeline/keys.ts';
import { type Classified, classify } from './classify.ts';
import type { Entry, InputFile } from './entry.ts';
import type { GlobFilter } from './globs.ts';
import { findHiding, type Hiding } from './hiding.ts';
import { kindOf } from './kind.ts';
import { listFiles } from './list-files.ts';
import { whyNotEntered } from './naming.ts';
import { nameKeyIn, realPath } from './paths.ts';
import { isTaken, type Reason } from './reasons.ts';

export interface Search {
  readonly include?: readonly string[];
  readonly exclude?: readonly string[];
  /** Where results will be saved, if they will. */
  readonly out?: string;
}

export interface Inputs {
  readonly files: readonly InputFile[];
  /** Every file that was seen, taken or not. */
  readonly classified: readonly Classified[];
  /** The inputs that a glob left out. */
  readonly skipped: readonly InputFile[];
  /** The files that were left out though they hold an input that was not taken, or may. */
  readonly hiding: readonly Hiding[];
  /** The named paths that hold no input, whatever the globs. */
  readonly emptyPaths: readonly string[];
  /** The globs of `include` that match no input. */
  readonly unmatched: readonly string[];
}

/** Gives equal keys to names whose results would be one file. */
type NameKey = (name: string) => string;

/** The inputs that one named path stands for. */
interface PathInputs {
  readonly path: string;
  readonly files: readonly InputFile[];
}

/** @throws Error if a result would replace an input. */
export async function findInputs(paths: readonly string[], search: Search = {}): Promise<Inputs> {
  const { include = [], exclude = [], out } = search;
  const globs = include.length + exclude.length > 0 ? await import('./globs.ts') : undefined;
  const filter = globs?.globFilter(include, exclude);
  const sources: PathInputs[] = [];
  const classified: Classified[] = [];
  const skipped: InputFile[] = [];
  /** The inputs and the broken tests, be they taken or left out by a glob. */
  const tests: Entry[] = [];
  const emptyPaths: string[] = [];
  for (const path of paths) {
    const taken: InputFile[] = [];
    const before = tests.length;
    for (const { entry, reason: byRule, machineError } of await classify(await listFiles(path, out))) {
      const reason = overruled(entry, path, filter) ?? byRule;
      classified.push({ entry, reason, machineError });
      if (isTaken(reason) || isTaken(byRule)) tests.push(entry);
      if (isTaken(reason)) taken.push(entry);
      else if (byRule === 'input') skipped.push(entry);
    }
    sources.push({ path, files: taken });
    if (tests.length === before) emptyPaths.push(path);
  }
  const keyOf = out === undefined ? String : nameKeyIn(out);
  const files = withUniqueNames(sources, keyOf);
  if (out !== undefined) refuseOverwrites(files, realPath(out), keyOf);
  const hiding = await findHiding(classified, tests, filter);
  return { files, classified, skipped, hiding, emptyPaths, unmatched: globs?.unmatchedAmong(include, tests) ?? [] };
}

/** What the listing of `root` or a glob decides about a file, whatever the rules say. */
function overruled(entry: Entry, root: string, filter?: GlobFilter): Reason | undefined {
  const byGlob = filter?.(entry);
  if (byGlob === 'excluded' && entry.path !== root) return byGlob;
  return entry.reason ?? whyNotEntered(entry.name) ?? byGlob;
}

/** If two sources hold one name, the files of each go under as much of its own path as tells them apart. */
function withUniqueNames(sources: readonly PathInputs[], keyOf: NameKey): InputFile[] {
  const plain = merge(sources, keyOf, () => []);
  if (plain) return plain;
  const folders = sources.map(({ path }) => resolve(kindOf(path) === 'file' ? dirname(path) : path));
  const deepest = folders.reduce((most, folder) => Math.max(most, partsOf(folder).length), 0);
  for (let depth = 1; depth <= deepest; depth++) {
    for (const spell of [(folder: string): string => folder.replace(ARCHIVE_NAME, ''), String]) {
      const files = merge(sources, keyOf, (at) => partsOf(spell(folders[at])).slice(-depth));
      if (files) return files;
    }
  }
  throw new Error('two inputs would share a name; pass a folder that holds both');
}

function partsOf(path: string): string[] {
  return path.split(/[\\/:]/).filter((part) => part !== '');
}

/** Undefined if two different files would share a name. The same file twice is listed once. */
function merge(
  sources: readonly PathInputs[],
  keyOf: NameKey,
  prefixOf: (source: number) => string[],
): InputFile[] | undefined {
  const byName = new Map<string, InputFile>();
  for (const [at, { files }] of sources.entries()) {
    for (const file of files) {
      const name = [...prefixOf(at), file.name].join('/');
      const other = byName.get(keyOf(name));
      if (!other) byName.set(keyOf(name), { ...file, name });
      else if (realPath(other.path) !== realPath(file.path)) return undefined;
    }
  }
  return [...byName.values()];
}

function refuseOverwrites(files: readonly InputFile[], out: string, keyOf: NameKey): void {
  const inputs = new Set(files.map(({ path }) => keyOf(realPath(path))));
  for (const { path, name } of files) {
    for (const result of [join(out, answerKeyOf(name)), join(out, reportKeyOf(name))]) {
      if (inputs.has(keyOf(result))) throw new Error(`the result of ${path} would replace the input ${result}`);
    }
  }
}
