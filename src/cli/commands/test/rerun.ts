/** The command that runs one case again, for the user to paste into a shell. */
import { dirname } from 'node:path';
import { escapeGlob } from '../../../files/globs.ts';
import { statOf } from '../../../files/paths.ts';
import { say } from '../../io.ts';
import { quoteForShell } from '../../shell.ts';

/** `selection` is the arguments that pick the case, and `rest` the limits, `--` and the program. */
export function showRerun(selection: readonly string[] | undefined, rest: readonly string[]): void {
  if (!selection) return;
  const npx = process.env.npm_command === 'exec' ? ['npx'] : [];
  say('To run this case alone:');
  say(`  ${[...npx, 'highway2', 'test', ...selection, ...rest].map(quoteForShell).join(' ')}`);
}

/** The arguments that pick one file, or a member of an archive. Undefined for a stream, which cannot be read again. */
export function selectFile(path: string): string[] | undefined {
  if (path === '-' || statOf(path)?.isFile() === false) return undefined;
  let onDisk = path;
  while (!statOf(onDisk) && dirname(onDisk) !== onDisk) onDisk = dirname(onDisk);
  const safe = (argument: string): string => argument.replace(/^-/, './-');
  return onDisk === path ? [safe(path)] : [safe(onDisk), '--include', safe(escapeGlob(path))];
}
