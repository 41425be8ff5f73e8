/** The local pipeline always has the stack's defaults, so it can disagree with one that is deployed. */
import { join } from 'node:path';
import { orUndefined } from '../../src/base/blame.ts';
import { parseJson } from '../../src/base/json.ts';
import { warn } from '../../src/cli/io.ts';
import { readFile } from '../../src/files/read-file.ts';
import { decode } from '../../src/format/decode.ts';
import { SETTINGS } from '../settings.ts';

type Context = Record<string, unknown> | undefined;

/** `folder` is the app's. CDK takes context values from two files there. */
export function warnOfUnappliedSettings(folder: string): void {
  // A file that cannot be read sets nothing, and `cdk` says what is wrong with it.
  const read = (name: string): Context => orUndefined(() => parseJson(decode(readFile(join(folder, name))))) as Context;
  const contexts = { 'cdk.json': read('cdk.json')?.context as Context, 'cdk.context.json': read('cdk.context.json') };
  for (const [file, context] of Object.entries(contexts)) {
    const names = SETTINGS.filter((name) => (context?.[name] ?? '') !== '');
    if (names.length > 0) warn(`The local pipeline does not apply these settings of ${file}: ${names.join(', ')}`);
  }
}
