/** Reads ranges of an archive. A member can be asked for at any time, but a run may name more archives than can be open. */
import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { damaged } from './member.ts';

/** Well below the 256 descriptors that macOS gives a process. */
const MAX_OPEN = 32;

/** From the one that was opened first. */
const descriptors = new Map<ArchiveFile, number>();

export class ArchiveFile {
  readonly path: string;
  private readonly version: string;

  constructor(path: string) {
    this.path = path;
    this.version = versionOf(this.open());
  }

  /** Valid until another archive is read, so use it at once. @throws Error if the file has changed while closed. */
  get descriptor(): number {
    const held = descriptors.get(this);
    if (held !== undefined) return held;
    const descriptor = this.open();
    if (versionOf(descriptor) === this.version) return descriptor;
    this.close();
    throw new Error('the file changed during the run');
  }

  private open(): number {
    const [oldest] = descriptors.keys();
    if (descriptors.size >= MAX_OPEN) oldest.close();
    const descriptor = openSync(this.path, 'r');
    descriptors.set(this, descriptor);
    return descriptor;
  }

  private close(): void {
    const descriptor = descriptors.get(this);
    descriptors.delete(this);
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

function versionOf(descriptor: number): string {
  const { size, mtimeMs } = fstatSync(descriptor);
  return `${size} ${mtimeMs}`;
}

export function readRange(descriptor: number, start: number, length: number): Uint8Array {
  const bytes = new Uint8Array(length);
  for (let at = 0, got = 0; at < length; at += got) {
    got = readSync(descriptor, bytes, at, length - at, start + at);
    if (got === 0) throw damaged(new Error('unexpected end of data'));
  }
  return bytes;
}
