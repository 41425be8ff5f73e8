import { isOutOfMemory } from '../../../base/describe-error.ts';
import { FAMILIES, type Family } from '../../../kit/families.ts';
import { generateBytes } from '../../../kit/generate.ts';
import { OK, parse, UsageError, wholeNumber } from '../../command.ts';
import { refuseUrl, SAVE_HELP, SAVE_OPTIONS } from '../../folder-options.ts';
import { print } from '../../io.ts';
import { writeSuite } from './suite.ts';

export const help = `Usage: highway2 gen FAMILY N M [--q 0|1] [--seed S] [--k K]
       highway2 gen --suite DIR [--layout flat|kattis] [--seed S]

Prints an input of N hours and M gates. The same arguments always give the same
bytes. q and the seed are 1 unless given. The families:

${Object.entries(FAMILIES)
  .map(([name, { about }]) => `  ${name.padEnd(10)}${about}`)
  .join('\n')}

--suite writes a test set: the examples, both values of q, the corner shapes,
the largest sums and k, and grids that break plausible wrong programs.
  --layout flat      pairs of .in and .out files; the default
  --layout kattis    a problem package, with validators, statement and solution

${SAVE_HELP}

Examples:
  highway2 gen dense 547 548 --seed 7 > big.in
  highway2 gen chosen 100 100 --k 42 --q 0
  highway2 gen --suite tests
  highway2 gen --suite highway2 --layout kattis
`;

const OPTIONS = {
  q: { type: 'string', short: 'q' },
  seed: { type: 'string', default: '1' },
  k: { type: 'string', short: 'k' },
  suite: { type: 'string' },
  layout: { type: 'string' },
  ...SAVE_OPTIONS,
} as const;

export async function run(args: string[]): Promise<number> {
  const { values, positionals } = parse(args, OPTIONS, 'FAMILY N M', [0, 3]);
  const seed = wholeNumber('--seed', values.seed);
  try {
    if (values.suite !== undefined) {
      if (positionals.length > 0 || values.q || values.k) throw new UsageError('--suite takes no FAMILY, --q or --k');
      refuseUrl('--suite', values.suite);
      await writeSuite(values.suite, values.layout ?? 'flat', seed, values.overwrite);
      return OK;
    }
    if (values.layout !== undefined) throw new UsageError('--layout needs --suite DIR');
    if (positionals.length < 3) throw new UsageError('expected FAMILY N M, or --suite DIR');
    const [family, n, m] = positionals;
    // The generator refuses a family or a q that it does not know.
    const options = {
      family: family as Family,
      n: wholeNumber('N', n),
      m: wholeNumber('M', m),
      q: wholeNumber('--q', values.q ?? '1') as 0 | 1,
      k: values.k === undefined ? undefined : wholeNumber('--k', values.k),
    };
    print(generateBytes({ ...options, seed }));
    return OK;
  } catch (error) {
    throw error instanceof RangeError && !isOutOfMemory(error) ? new UsageError(error.message) : error;
  }
}
