/**
 * The folder that results are saved in. A file in it is whole or absent, nothing lands outside it, and
 * what it held before is kept under a backup name.
 */
import {
  accessSync,
  closeSync,
  constants,
  fstatSync,
  lstatSync,
  mkdirSync,
  openSync,
  readdirSync,
  renameSync,
  rmSync,
  statSync,
  truncateSync,
  unlinkSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, extname, join } from 'node:path';
import { anyError, FileError, inContext, orUndefined } from '../base/blame.ts';
import { codeOf } from '../base/describe-error.ts';
import { realPath, statOf } from './paths.ts';
import { readFile } from './read-file.ts';

const TEMPORARY = /^\.highway2-(\d+)\.part$/;
const DIFFERS = 'it differs from the new one';

export interface SaveOptions {
  /** Replace a file with no backup. */
  readonly overwrite?: boolean;
  /** Gets a line for each file that is moved, replaced or removed. */
  readonly tell: (line: string) => void;
}

/** Saves one file that the user has named, as a folder of results would. */
export function saveFile(path: string, bytes: Uint8Array, options: SaveOptions): void {
  const stats = statOf(path);
  const target = stats?.isFile() && isLink(path) ? realPath(path) : path;
  // Opened anew, the file behind a standard stream would have two write positions, and one write would undo the other.
  const stream = stats?.isFile() ? standardStreamOf(path) : undefined;
  // A pipe, a device or an empty file has nothing to keep.
  if (stream || stats?.isFile() === false) writeFileSync(stream ?? path, bytes);
  else if (stats?.size === 0) fillEmpty(path, bytes);
  else new OutFolder(dirname(target), options).save(basename(target), bytes);
}

/** In place, since whoever made the file may hold it open, or have chosen its mode. */
function fillEmpty(path: string, bytes: Uint8Array): void {
  try {
    writeFileSync(path, bytes);
  } catch (error) {
    // A failure of the clean-up must not hide the cause.
    orUndefined(() => truncateSync(path), anyError);
    throw error;
  }
}

/** 1 or 2 if `path` is the file or pipe that standard output or standard error goes to. */
export function standardStreamOf(path: string): number | undefined {
  const file = orUndefined(() => statSync(path, { bigint: true }));
  if (!file?.ino || file.isCharacterDevice()) return undefined;
  return [1, 2].find((descriptor) => {
    const stream = orUndefined(
      () => fstatSync(descriptor, { bigint: true }),
      (error) => codeOf(error) === 'EBADF',
    );
    return stream?.dev === file.dev && stream.ino === file.ino;
  });
}

export class OutFolder {
  private readonly root: string;
  private readonly options: SaveOptions;
  private readonly prepared = new Set<string>();

  constructor(root: string, options: SaveOptions) {
    this.root = root;
    this.options = options;
    const isNew = !statOf(root);
    try {
      this.prepare(root);
      accessSync(root, constants.W_OK);
    } catch (error) {
      throw inContext(`cannot use the folder ${root}`, error);
    }
    if (isNew && /^\.[a-z]/i.test(extname(root))) {
      options.tell(`Made ${root} as a folder, not a file: the results go inside it`);
    }
  }

  /** Whether a file or a link has this name. */
  has(name: string): boolean {
    return orUndefined(() => lstatSync(this.pathOf(name), { throwIfNoEntry: false }))?.isDirectory() === false;
  }

  holds(name: string, bytes: Uint8Array): boolean {
    const held = statOf(join(this.root, name))?.size === bytes.length && this.read(name);
    return held ? Buffer.compare(held, bytes) === 0 : false;
  }

  /** Undefined if there is no such file, or it cannot be read. */
  read(name: string): Uint8Array | undefined {
    return statOf(join(this.root, name))?.isFile() ? orUndefined(() => readFile(this.pathOf(name))) : undefined;
  }

  /**
   * Leaves a file with the same bytes untouched. `remark` is said of a different one.
   * Synchronous, so that a signal handler cannot run while the temporary file exists.
   */
  save(name: string, bytes: Uint8Array, remark: string = DIFFERS): void {
    const path = this.pathOf(name);
    if (this.holds(name, bytes)) return;
    const temporary = join(dirname(path), `.highway2-${process.pid}.part`);
    let backup: string | undefined;
    try {
      this.prepare(dirname(path));
      writeFileSync(temporary, bytes, { flag: 'wx' });
      const isReplaced = this.options.overwrite && this.has(name);
      if (!this.options.overwrite) backup = this.backUp(name, remark, bytes);
      renameSync(temporary, path);
      if (isReplaced) this.options.tell(`Replaced ${path}: ${remark}`);
    } catch (error) {
      // A failure of the clean-up must not hide the cause. A backup that stays has been reported.
      orUndefined(() => unlinkSync(temporary), anyError);
      orUndefined(() => backup && this.restore(name, backup), anyError);
      throw inContext(`cannot write ${path}`, error);
    }
  }

  private restore(name: string, backup: string): void {
    if (this.has(name)) return;
    renameSync(backup, this.pathOf(name));
    this.options.tell(`Moved ${backup} back, since nothing could take its place`);
  }

  /**
   * Renames a file to the first backup name that is free, so that it is neither trusted nor lost.
   * Another run may get there first, and have moved it, or have put `successor` in its place.
   * Returns the path of the backup, if one was made.
   */
  backUp(name: string, remark: string, successor?: Uint8Array): string | undefined {
    if (!this.has(name)) return undefined;
    const path = this.pathOf(name);
    const backup = reserveBackup(path);
    try {
      renameSync(path, backup);
    } catch (error) {
      unlinkSync(backup);
      if (codeOf(error) === 'ENOENT') return undefined;
      throw error;
    }
    // Whatever keeps the two from being compared, to keep the backup is safe.
    if (successor && orUndefined(() => this.holds(name + backup.slice(path.length), successor), anyError)) {
      unlinkSync(backup);
      return undefined;
    }
    this.options.tell(`Moved ${path} to ${basename(backup)}: ${remark}`);
    return backup;
  }

  /** Does with the file that is there what `save` would do, but ahead of it. */
  makeWayFor(name: string, bytes: Uint8Array): void {
    if (this.holds(name, bytes)) return;
    if (this.options.overwrite) {
      rmSync(this.pathOf(name), { force: true });
      this.options.tell(`Removed ${this.pathOf(name)}: ${DIFFERS}`);
    } else this.backUp(name, DIFFERS, bytes);
  }

  /** Makes a folder, or clears it of the temporary files of runs that were killed. */
  private prepare(folder: string): void {
    if (this.prepared.has(folder)) return;
    mkdirSync(folder, { recursive: true });
    for (const entry of readdirSync(folder)) {
      const writer = TEMPORARY.exec(entry)?.[1];
      if (writer && !isAnotherRun(Number(writer))) rmSync(join(folder, entry), { force: true });
    }
    this.prepared.add(folder);
  }

  private pathOf(name: string): string {
    let path = this.root;
    for (const part of name.split('/')) {
      if (part === '..') throw new FileError(`${name} leads out of ${this.root}`);
      if (path !== this.root && isLink(path)) {
        throw new FileError(`${path} is a link, and nothing is written through one`);
      }
      path = join(path, part);
    }
    return path;
  }
}

function isLink(path: string): boolean {
  return lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink() ?? false;
}

/** A rename replaces whatever is in its way, so the name is first claimed with an empty file. */
function reserveBackup(path: string): string {
  for (let count = 1; ; count++) {
    const backup = count === 1 ? `${path}.stale` : `${path}.${count}.stale`;
    try {
      closeSync(openSync(backup, 'wx'));
      return backup;
    } catch (error) {
      if (codeOf(error) !== 'EEXIST') throw error;
    }
  }
}

function isAnotherRun(pid: number): boolean {
  try {
    // Signal 0 sends nothing; it only asks whether the process exists.
    return pid !== process.pid && process.kill(pid, 0);
  } catch (error) {
    // It exists, and is another user's.
    return codeOf(error) === 'EPERM';
  }
}
