/** The local pipeline always has the stack's defaults, so it can disagree with one that is deployed. */
import { orUndefined } from '../../src/base/blame.ts';
import { parseJson } from '../../src/base/json.ts';
import { warn } from '../../src/cli/io.ts';
import { readFile } from '../../src/files/read-file.ts';
import { textOf } from '../../src/files/text-of.ts';
import { SETTINGS } from '../settings.ts';

/** A file that cannot be read sets nothing, and `cdk` says what is wrong with it. */
export function warnOfUnappliedSettings(cdkJson: string): void {
  const config = orUndefined(() => parseJson(textOf(readFile(cdkJson)))) as
    | { context?: Record<string, unknown> }
    | undefined;
  const names = SETTINGS.filter((name) => (config?.context?.[name] ?? '') !== '');
  if (names.length > 0) warn(`The local pipeline does not apply these settings of cdk.json: ${names.join(', ')}`);
}
