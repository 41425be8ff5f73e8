/** Where a zip lies within a file. Some tools pad its end, and some put a program before its start. */

const END_RECORD = 'PK\x05\x06';
const END_RECORD_BYTES = 22;
const ZIP64_RECORD = 'PK\x06\x06';
const ZIP64_RECORD_BYTES = 56;
/** Room for the longest comment, and for as much padding. */
const TAIL_BYTES = 128 * 1024;

export interface ZipRange {
  /** What the zip's own offsets count from. */
  readonly start: number;
  readonly end: number;
  /** Where the end record puts the directory. */
  readonly directory: number;
  /** The file starts with something else, which the offsets may or may not allow for. */
  readonly hasPrefix: boolean;
}

/** Undefined if the file has no whole end record. */
export function findZip(size: number, read: (start: number, length: number) => Buffer): ZipRange | undefined {
  const tailStart = Math.max(size - TAIL_BYTES, 0);
  const tail = read(tailStart, size - tailStart);
  const at = tail.lastIndexOf(END_RECORD, -END_RECORD_BYTES);
  if (at < 0) return undefined;
  const end = tailStart + at + END_RECORD_BYTES + tail.readUInt16LE(at + 20);
  const directory = tailStart + at - tail.readUInt32LE(at + 12);
  const offset = directory - tail.readUInt32LE(at + 16);
  if (end > size) return undefined;
  const markAt = (position: number): string => read(position, 4).toString();
  // A file that starts as a zip has no prefix: it is cut, and this end is that of a zip stored inside it.
  const hasPrefix = offset >= 0 && markAt(0) !== 'PK\x03\x04' && markAt(directory) === 'PK\x01\x02';
  const start = hasPrefix ? offset : 0;
  return { start, end, directory: start + directoryOffset(tail, at), hasPrefix };
}

/** A Zip64 may leave this field of its end record full, and give the offset in a longer record before it. */
function directoryOffset(tail: Buffer, endRecordAt: number): number {
  const offset = tail.readUInt32LE(endRecordAt + 16);
  const at = offset === 0xffffffff ? tail.lastIndexOf(ZIP64_RECORD, endRecordAt) : -1;
  return at >= 0 && at + ZIP64_RECORD_BYTES <= endRecordAt ? Number(tail.readBigUInt64LE(at + 48)) : offset;
}
