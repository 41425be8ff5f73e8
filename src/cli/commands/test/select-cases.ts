/** The cases that `test` runs. Each function returns undefined after a dry run. */
import { plural } from '../../../base/text.ts';
import { globFilter } from '../../../files/globs.ts';
import { listSuite } from '../../../kit/suite.ts';
import { type FindFlags, listInputs } from '../../folders.ts';
import { say } from '../../io.ts';
import { selectFile } from './rerun.ts';
import type { TestCase } from './test-set.ts';

/** A case is generated only when its turn comes. A glob may spell its name, or that of its file from `gen --suite`. */
export function suiteCases({ include = [], exclude = [], 'dry-run': dryRun }: FindFlags): TestCase[] | undefined {
  const filter = globFilter(include, exclude);
  const suite = listSuite();
  const chosen = suite.filter(({ name }) => (filter({ name, path: `${name}.in` }) ?? 'included') === 'included');
  if (chosen.length === 0) throw new Error('the globs leave no case of the suite; "highway2 test --dry-run" lists it');
  if (dryRun) {
    for (const { name } of chosen) say(name);
    say(`Would run ${chosen.length} of ${plural(suite.length, 'case')}`);
    return undefined;
  }
  return chosen.map(({ name, generate }) => ({
    name,
    path: name,
    read: async () => generate(),
    select: () => ['--include', name],
  }));
}

export async function fileCases(paths: readonly string[], flags: FindFlags): Promise<TestCase[] | undefined> {
  const files = await listInputs(paths, flags);
  return files?.map((file) => ({ ...file, select: () => selectFile(file.path) }));
}
