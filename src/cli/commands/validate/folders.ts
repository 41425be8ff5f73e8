/** `validate` on folders and archives. */
import { OK, parse } from '../../command.ts';
import { listInputs } from '../../folders.ts';
import { exitCodeAfter } from '../../left-out.ts';
import { halfOf, OPTIONS, validateAll } from './files.ts';

export { help } from './files.ts';

export async function run(args: string[]): Promise<number> {
  const { values, positionals } = parse(args, OPTIONS, '[PATH...]', [0, Infinity]);
  const q = halfOf(values.q);
  const inputs = await listInputs(positionals.length > 0 ? positionals : ['-'], values);
  return exitCodeAfter(inputs, values['dry-run'] ? OK : await validateAll(q, inputs.files));
}
