/** The cases that `test` runs. In a dry run, they are printed too. */
import { ownCommand } from '../../../base/shell.ts';
import { plural } from '../../../base/text.ts';
import { globFilter, unmatchedAmong } from '../../../files/globs.ts';
import { listSuite } from '../../../kit/suite.ts';
import { type FindFlags, listInputs } from '../../folders.ts';
import { say } from '../../io.ts';
import { type Selection, warnOfUnmatched } from '../../left-out.ts';
import { selectFile } from './rerun.ts';
import type { TestCase } from './test-set.ts';

interface Cases extends Selection {
  readonly tests: readonly TestCase[];
}

/** A glob may spell a generated case's name, or that of its file from `gen --suite`. */
const asFile = (name: string): Pick<TestCase, 'name' | 'path'> => ({ name, path: `${name}.in` });

/** For generated cases. Undefined with no glob. */
export function nameFilter({ include = [], exclude = [] }: FindFlags): ((name: string) => boolean) | undefined {
  if (include.length + exclude.length === 0) return undefined;
  const filter = globFilter(include, exclude);
  return (name) => (filter(asFile(name)) ?? 'included') === 'included';
}

/** A case is generated only when its turn comes. */
export function suiteCases(flags: FindFlags): Cases {
  const isWanted = nameFilter(flags);
  const suite = listSuite();
  const chosen = suite.filter(({ name }) => isWanted?.(name) ?? true);
  if (chosen.length === 0) {
    throw new Error(`the globs leave no case of the suite; "${ownCommand(['test', '--dry-run'])}" lists it`);
  }
  const files = suite.map(({ name }) => asFile(name));
  const unmatched = unmatchedAmong(flags.include ?? [], files);
  warnOfUnmatched(unmatched);
  if (flags['dry-run']) {
    for (const { name } of chosen) say(name);
    say(`Would run ${chosen.length} of ${plural(suite.length, 'case')}`);
  }
  const tests = chosen.map(({ name, generate }) => ({
    name,
    path: name,
    read: async () => generate(),
    select: () => ['--include', name],
  }));
  return { tests, isPartial: unmatched.length > 0 };
}

export async function fileCases(paths: readonly string[], flags: FindFlags): Promise<Cases> {
  const { files, isPartial } = await listInputs(paths, flags);
  return { tests: files.map((file) => ({ ...file, select: () => selectFile(file.path) })), isPartial };
}
