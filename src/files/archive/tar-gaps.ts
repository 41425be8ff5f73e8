/**
 * What tar-stream does not tell of the gap between one member's data and the next: whether the archive ends there,
 * and the bytes of a pax header, which it takes for UTF-8.
 */
import { decodeName } from '../entry.ts';

export const BLOCK = 512;
/** Room for the largest pax header that tar-stream takes, and for what is read ahead of it. */
const RECENT_BYTES = 8 * 2 ** 20;
/** A key has one record, but the value of another can spell any number of them. */
const MAX_RECORDS = 8;
const MAGIC = 'ustar';
const MAGIC_OFFSET = 257;

interface Chunk {
  readonly start: number;
  readonly end: number;
  readonly bytes: Buffer;
}

export class Gap {
  private start = 0;
  private length = 0;
  /** Those with the gap's first block, and those that are recent. */
  private chunks: Chunk[] = [];
  private lastHeaderAt = -1;

  /** Takes every chunk of the archive, before tar-stream does. */
  add(bytes: Buffer): void {
    const magicAt = bytes.lastIndexOf(MAGIC);
    if (magicAt >= 0 && (this.length + magicAt) % BLOCK === MAGIC_OFFSET) this.lastHeaderAt = this.length + magicAt;
    this.chunks.push({ start: this.length, end: this.length + bytes.length, bytes });
    this.length += bytes.length;
    this.chunks = this.chunks.filter(
      ({ start, end }) => end > this.start && (start < this.start + BLOCK || end > this.length - RECENT_BYTES),
    );
  }

  /** Goes on to the gap after a member whose data ends here. */
  moveTo(dataEnd: number): void {
    this.start = Math.ceil(dataEnd / BLOCK) * BLOCK;
  }

  /** Once all is read: whether the gap starts with a block of zeros, and what follows that is no member. */
  endsArchive(): boolean {
    return this.lastHeaderAt < this.start && this.bytesUpTo(this.start + BLOCK).equals(Buffer.alloc(BLOCK));
  }

  /** The name that tar-stream gave as `text` for the record `key`, of a member whose data starts at `dataStart`. */
  paxName(key: string, text: string, dataStart: number): string {
    if (!text.includes('\ufffd')) return text;
    const gap = this.bytesUpTo(dataStart);
    // A record is `LENGTH KEY=VALUE\n`, and its length counts all of that.
    const heads = [...gap.toString('latin1').matchAll(new RegExp(`\\b(\\d+) ${key}=`, 'g'))];
    for (const { 0: head, 1: length, index } of heads.slice(-MAX_RECORDS)) {
      const value = gap.subarray(index + head.length, index + Number(length) - 1);
      if (value.toString() === text) return decodeName(value);
    }
    return text;
  }

  private bytesUpTo(limit: number): Buffer {
    const within = this.chunks.filter(({ start, end }) => end > this.start && start < limit);
    return Buffer.concat(
      within.map(({ start, bytes }) => bytes.subarray(Math.max(this.start - start, 0), limit - start)),
    );
  }
}
