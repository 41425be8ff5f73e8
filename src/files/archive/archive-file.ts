/** Reads ranges of an archive. A member can be asked for at any time, but a run may name more archives than can be open. */
import { closeSync, fstatSync, openSync } from 'node:fs';
import type { Location } from '../entry.ts';
import { readRange } from '../read-file.ts';
import { cut, DoubtfulArchive } from './member.ts';

export const CHUNK_BYTES = 2 ** 20;

/** Only the archive that was read last is open, since to open a file again costs little. */
let opened: { readonly archive: ArchiveFile; readonly descriptor: number } | undefined;

/** Where an archive is, or the bytes of one that lay in another. */
export type Source = Location | ArrayBuffer;

export class ArchiveFile {
  readonly size: number;
  private readonly source: Source;
  private readonly modified: number;

  constructor(source: Source) {
    this.source = source;
    const { size, mtimeMs } = this.stats();
    this.size = size;
    this.modified = mtimeMs;
  }

  /** @throws FileError if the file ends first. */
  read(start: number, length: number): Buffer {
    // A damaged archive may ask for any range at all.
    if (start < 0 || start + length > this.size) throw cut();
    if (this.source instanceof ArrayBuffer) return Buffer.from(this.source, start, length);
    const bytes = readRange(this.open(this.source), start, length);
    if (bytes.length < length) throw cut();
    return bytes;
  }

  *chunks(start: number = 0): Generator<Buffer> {
    for (let at = start; at < this.size; at += CHUNK_BYTES) yield this.read(at, Math.min(CHUNK_BYTES, this.size - at));
  }

  /** Runs `read`, and fails if the file has changed by then: a change explains any damage, and voids any result. */
  async whileUnchanged<T>(read: () => Promise<T>): Promise<T> {
    try {
      return await read();
    } finally {
      this.refuseIfChanged();
    }
  }

  private refuseIfChanged(): void {
    const { size, mtimeMs } = this.stats();
    if (size !== this.size || mtimeMs !== this.modified) throw new DoubtfulArchive('the file changed during the run');
  }

  private stats(): { size: number; mtimeMs: number } {
    const { source } = this;
    return source instanceof ArrayBuffer ? { size: source.byteLength, mtimeMs: 0 } : fstatSync(this.open(source));
  }

  /** The descriptor is valid until another archive is read, so use it at once. */
  private open(location: Location): number {
    if (opened?.archive === this) return opened.descriptor;
    const previous = opened;
    opened = { archive: this, descriptor: openSync(location, 'r') };
    if (previous) closeSync(previous.descriptor);
    return opened.descriptor;
  }
}
