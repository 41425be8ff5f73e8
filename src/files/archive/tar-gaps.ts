/**
 * What tar-stream does not tell of the gap between one member's data and the next: what the zeros that it passes over
 * mean, and the bytes of a pax header, which it takes for UTF-8.
 */
import { isZeros } from '../../base/gzip.ts';
import { decodeTarName } from './member.ts';

export const BLOCK = 512;
/** Room for the largest pax header that tar-stream takes, and for what is read ahead of it. */
const RECENT_BYTES = 8 * 2 ** 20;
/** A key has one record, but the value of another can spell any number of them. */
const MAX_RECORDS = 8;
const SIZE_FIELD = { start: 124, end: 136 };

export class Gap {
  private start = 0;
  private length = 0;
  /** Those with the gap's first block, and those that are recent. */
  private chunks: { start: number; end: number; bytes: Buffer }[] = [];
  /** Only zeros have come from here on. */
  private zerosFrom = 0;

  /** Takes every chunk of the archive, before tar-stream does. */
  add(bytes: Buffer): void {
    if (!isZeros(bytes)) this.zerosFrom = this.length + bytes.findLastIndex(Boolean) + 1;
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

  isEmpty(): boolean {
    return this.length === this.start;
  }

  /** Once all is read: whether it ends the archive. */
  endsArchive(): boolean {
    // Junk may follow the end. If a block of zeros follows the junk, that is the end, and this one was a header.
    const hasLaterEnd = this.start < this.zerosFrom && this.zerosFrom + BLOCK <= this.length;
    return !hasLaterEnd && this.bytesUpTo(this.start + BLOCK).equals(Buffer.alloc(BLOCK));
  }

  /** Whether zeros follow a pax or long-name header before `dataStart`, where the header of its member should. */
  hidesMember(dataStart: number): boolean {
    const gap = this.bytesUpTo(dataStart);
    for (let at = gap.findIndex(Boolean); at < gap.length; ) {
      if (isZeros(gap.subarray(at, at + BLOCK))) return true;
      const size = Number.parseInt(gap.toString('latin1', at + SIZE_FIELD.start, at + SIZE_FIELD.end), 8);
      at += BLOCK * (1 + Math.ceil(Math.abs(size) / BLOCK));
    }
    return false;
  }

  /** The name that tar-stream gave as `text` for the record `key`, of a member whose data starts at `dataStart`. */
  paxName(key: string, text: string, dataStart: number): string {
    if (!text.includes('\ufffd')) return text;
    const gap = this.bytesUpTo(dataStart);
    // A record is `LENGTH KEY=VALUE\n`, and its length counts all of that.
    const heads = [...gap.toString('latin1').matchAll(new RegExp(`\\b(\\d+) ${key}=`, 'g'))];
    for (const { 0: head, 1: length, index } of heads.slice(-MAX_RECORDS)) {
      const value = gap.subarray(index + head.length, index + Number(length) - 1);
      if (value.toString() === text) return decodeTarName(value);
    }
    return text;
  }

  private bytesUpTo(limit: number): Buffer {
    const within = this.chunks.filter(({ start, end }) => end > this.start && start < limit);
    const parts = within.map(({ start, bytes }) => bytes.subarray(Math.max(this.start - start, 0), limit - start));
    return Buffer.concat(parts);
  }
}
