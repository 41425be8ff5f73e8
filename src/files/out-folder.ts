/** The folder that results are saved in. A file in it is whole or absent, and nothing lands outside it. */
import { lstatSync, mkdirSync, readdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describeError } from '../format/describe-error.ts';

const DRAFT = /^\.highway2-(\d+)\.part$/;

export class OutFolder {
  private readonly root: string;
  private readonly prepared = new Set<string>();

  constructor(root: string) {
    this.root = root;
    try {
      this.prepare(root);
    } catch (error) {
      throw new Error(`cannot use the folder ${root}: ${describeError(error)}`);
    }
  }

  /** Synchronous, so that a signal handler cannot run while the draft exists. */
  save(name: string, bytes: Uint8Array): void {
    const path = this.pathOf(name);
    this.prepare(dirname(path));
    const draft = join(dirname(path), `.highway2-${process.pid}.part`);
    try {
      writeFileSync(draft, bytes, { flag: 'wx' });
      renameSync(draft, path);
    } finally {
      rmSync(draft, { force: true });
    }
  }

  /** Renames a result that no longer belongs to its input, so that it is neither trusted nor lost. */
  setAside(name: string): void {
    const path = this.pathOf(name);
    if (lstatSync(path, { throwIfNoEntry: false })?.isFile()) renameSync(path, `${path}.stale`);
  }

  /** Sets aside what an earlier run saved for an input that has just failed. Says so if it cannot. */
  trySetAside(names: readonly string[]): string | undefined {
    try {
      for (const name of names) this.setAside(name);
      return undefined;
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code === 'ENAMETOOLONG' || code === 'ENOTDIR') return undefined;
      return `cannot set an earlier result aside: ${describeError(error)}`;
    }
  }

  /** Makes a folder, or clears it of the drafts of runs that were killed. */
  private prepare(folder: string): void {
    if (this.prepared.has(folder)) return;
    mkdirSync(folder, { recursive: true });
    for (const entry of readdirSync(folder)) {
      const writer = DRAFT.exec(entry)?.[1];
      if (writer && !isAnotherRun(Number(writer))) rmSync(join(folder, entry), { force: true });
    }
    this.prepared.add(folder);
  }

  private pathOf(name: string): string {
    let path = this.root;
    for (const part of name.split('/')) {
      if (part === '..') throw new Error(`${name} leads out of ${this.root}`);
      if (path !== this.root && lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink()) {
        throw new Error(`${path} is a link, and nothing is written through one`);
      }
      path = join(path, part);
    }
    return path;
  }
}

function isAnotherRun(pid: number): boolean {
  try {
    // Signal 0 sends nothing; it only asks whether the process exists.
    return pid !== process.pid && process.kill(pid, 0);
  } catch {
    return false;
  }
}
