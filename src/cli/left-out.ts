/** A run that left tests out fails. It names them before its work, and says so again after it. */
import { commandLine, quoteForShell } from '../base/shell.ts';
import type { Hiding } from '../files/hiding.ts';
import { FAILED } from './command.ts';
import { warn } from './io.ts';

export interface Selection {
  /** Whether tests were left out, or may have been, that the user did not ask to leave out. */
  readonly isPartial: boolean;
}

/** The exit code of a run, or of a dry run, whose own work ended with `code`. */
export function exitCodeAfter({ isPartial }: Selection, code: number): number {
  if (!isPartial) return code;
  warn('highway2: this run fails, as it may have left tests out; see above');
  return FAILED;
}

export async function hidingLine(hiding: Hiding): Promise<string> {
  const { path, kind } = hiding;
  const { escapeGlob } = await import('../files/globs.ts');
  const exclude = `add ${commandLine([], { exclude: escapeGlob(path) })}`;
  if (kind === 'out-folder') {
    const what = 'input' in hiding ? `holds the input ${hiding.input}` : `may hold inputs: ${hiding.doubt}`;
    return `Left out ${path}, the folder of --out, which ${what}. Choose another --out, or ${exclude}`;
  }
  if ('input' in hiding) return `Left out ${path}, which holds the input ${hiding.input}. Unpack it, or ${exclude}`;
  if (kind === 'file') return `Left out ${path}, which may be an input: ${hiding.doubt}. Mend it, or ${exclude}`;
  return `Left out ${path}, which may hold inputs: ${hiding.doubt}. Unpack it if it does, and ${exclude}`;
}

export function warnOfUnmatched(globs: readonly string[]): void {
  if (globs.length === 0) return;
  warn(`No input matches --include ${globs.map(quoteForShell).join(', ')}. Give only globs that match an input.`);
}
