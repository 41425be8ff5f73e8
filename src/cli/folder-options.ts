/** The options of the commands that search test sets, and of those that write files. */
import { UsageError } from './command.ts';

export const FIND_OPTIONS = {
  include: { type: 'string', multiple: true },
  exclude: { type: 'string', multiple: true },
  'dry-run': { type: 'boolean' },
} as const;

export const FIND_HELP = `Inputs can be named as files, as folders, or as .zip, .tar or .tar.gz archives.
In a folder or an archive, an input is known by its contents. Backups, hidden
files and installed packages, such as node_modules, are left out. The run fails if
a path or an --include gives no input, or if an archive in the set hides one.
  --dry-run          list which files would be taken or left out, and why
  --include GLOB     take only the files that match; may be repeated
  --exclude GLOB     leave out the files that match; may be repeated`;

export const SAVE_OPTIONS = { overwrite: { type: 'boolean' } } as const;

export const SAVE_HELP = `If a different file already has a result's name, it is kept with .stale added.
  --overwrite        replace that file, and keep no backup`;

/** @throws UsageError for what can only be meant as a place elsewhere. */
export function refuseUrl(flag: string, path: string): void {
  if (path === '' || /^[a-z][a-z\d+.-]+:\/\//i.test(path)) {
    throw new UsageError(`${flag} takes a path on this machine, not "${path}"`);
  }
}
