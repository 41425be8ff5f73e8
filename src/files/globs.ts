/** `--include` and `--exclude`. */
import { posix, sep } from 'node:path';
import picomatch from 'picomatch';
import { orUndefined, UsageError } from '../base/blame.ts';
import type { InputFile } from './entry.ts';

export type Named = Pick<InputFile, 'path' | 'name'>;

/** What the globs decide about a file. Undefined leaves it to the usual rules. */
export type GlobFilter = (file: Named) => 'excluded' | 'not-included' | 'included' | undefined;

/**
 * An `include` narrows the search. One that spells out how a file's name ends, as `*.txt` does and
 * `secret/*` does not, also takes the file whatever the rules say.
 *
 * @throws UsageError
 */
export function globFilter(include: readonly string[], exclude: readonly string[]): GlobFilter {
  if ([...include, ...exclude].includes('')) throw new UsageError('a glob cannot be empty');
  const excluded = matcher(exclude.map(withSlashes).flatMap(withContents));
  const included = matcher(include.map(withSlashes).flatMap(withContents));
  const forced = matcher(include.map(withSlashes).filter((glob) => !/[*/]$/.test(glob)));
  return (file) => {
    if (excluded(file)) return 'excluded';
    if (include.length > 0 && !included(file)) return 'not-included';
    return forced(file) ? 'included' : undefined;
  };
}

/** The globs that match none of `files`. */
export function unmatchedAmong(globs: readonly string[], files: readonly Named[]): string[] {
  return globs.filter((glob) => !files.some(matcher(withContents(withSlashes(glob)))));
}

/** For the files below `root`. A glob that would take all of `root` goes by their names alone, so `max*` spares `max/1.out`. */
export function excluderBelow(root: string | undefined, exclude: readonly string[]): (file: Named) => boolean {
  const path = posix.normalize(withSlashes(root ?? '.')).replace(/(?<=.)\/$/, '');
  const byName = globFilter([], exclude);
  const byPath = globFilter(
    [],
    exclude.filter((glob) => !globFilter([], [glob])({ path, name: '' })),
  );
  return (file) => Boolean(byPath(file) ?? byName({ path: file.name, name: file.name }));
}

/** A glob for this path. Brackets do the escaping, as a backslash cannot on Windows; they cannot hold `\` or `!`. */
export function escapeGlob(path: string): string {
  return withSlashes(path).replace(/[*?[{(|)"]|[\\!]/g, (mark) => (/[\\!]/.test(mark) ? '?' : `[${mark}]`));
}

/** On Windows a backslash separates folders, and escapes nothing. A leading `./` says nothing anywhere. */
function withSlashes(path: string): string {
  return path.replaceAll(sep, '/').replace(/^(\.\/)+(?=.)/, '');
}

/** A glob that matches a folder matches all in it. */
function withContents(glob: string): string[] {
  const bare = glob.replace(/(?<=.)\/+$/, '');
  return [bare, `${bare}/**`];
}

/** A glob may spell a whole path as the user typed it, or start at any depth below the folder that was named. */
function matcher(globs: readonly string[]): (file: Named) => boolean {
  const matches = orUndefined(
    () => picomatch([...globs], { dot: true }),
    (error) => error instanceof SyntaxError,
  );
  if (!matches) throw new UsageError('a glob is too long');
  const tails = (name: string): string[] => [
    name,
    ...[...name.matchAll(/\//g)].map(({ index }) => name.slice(index + 1)),
  ];
  return ({ path, name }) => [withSlashes(path), ...tails(name)].some((text) => matches(text));
}
