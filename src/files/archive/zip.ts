/** A zip archive has an index, so any member is read directly. */
import { isUtf8 } from 'node:buffer';
import { createReadStream, readSync } from 'node:fs';
import type { Readable } from 'node:stream';
import { constants, inflateRawSync } from 'node:zlib';
import crc32 from 'crc-32';
import yauzl, { type Entry, type ZipFile } from 'yauzl';
import { ArchiveFile, readRange } from './archive-file.ts';
import { findZip } from './find-zip.ts';
import { collect, damaged, LINK, type Member, refuseIfTooLarge, UNPACK_IT } from './member.ts';

/** The mark and the fixed size of a member's record in the directory. */
const RECORD = Buffer.from('PK\x01\x02');
const RECORD_BYTES = 46;
/** Up to this size, to set up a stream takes longer than to unpack the whole member. */
const SMALL_BYTES = 128 * 1024;
const STORED = 0;
const UTF8_NAME = 0x800;
const FILE_TYPE = 0o170000;
const SYMBOLIC_LINK = 0o120000;

export async function* membersOfZip(path: string): AsyncGenerator<Member> {
  try {
    const range = findZip(path);
    if (!range) throw new Error('its directory is missing');
    const file = new OffsetReader(path, range.start);
    // yauzl's own decoding would end the listing at the first unsafe name.
    const options = { autoClose: false, decodeStrings: false };
    const zip = await yauzl.fromRandomAccessReaderPromise(file, range.end - range.start, options);
    let next = range.directory;
    for await (const entry of zip.eachEntry()) {
      next += RECORD_BYTES + entry.fileNameLength + entry.extraFieldLength + entry.fileCommentLength;
      yield { name: nameOf(entry), problem: problemOf(entry), read: (enough) => read(zip, file, entry, enough) };
    }
    // yauzl stops at the count, which some tools let wrap around at 65,536.
    if (next < range.end && Buffer.from(file.bytesAt(next - range.start, RECORD.length)).equals(RECORD)) {
      throw new Error(`it has more members than the ${zip.entryCount} that it counts; ${UNPACK_IT}`);
    }
  } catch (error) {
    throw damaged(error);
  }
}

/** A file from `offset` on, since yauzl wants a zip with nothing before or after it. */
class OffsetReader extends yauzl.RandomAccessReader {
  private readonly file: ArchiveFile;
  private readonly offset: number;

  constructor(path: string, offset: number) {
    super();
    this.file = new ArchiveFile(path);
    this.offset = offset;
  }

  bytesAt(position: number, length: number): Uint8Array {
    return readRange(this.file.descriptor, this.offset + position, length);
  }

  /** The method that yauzl documents for its subclasses. */
  override _readStreamForRange(start: number, end: number): Readable {
    return createReadStream(this.file.path, { start: this.offset + start, end: this.offset + end - 1 });
  }

  /** Synchronous, since a turn through the thread pool costs more than these few bytes. */
  override read(
    buffer: Buffer,
    at: number,
    length: number,
    position: number,
    done: (error: Error | null, bytesRead?: number) => void,
  ): void {
    let got: number;
    try {
      got = readSync(this.file.descriptor, buffer, at, length, this.offset + position);
    } catch (error) {
      done(error as Error);
      return;
    }
    done(null, got);
  }
}

/** Many tools write UTF-8 and do not set its flag. */
function nameOf({ generalPurposeBitFlag, fileNameRaw, extraFields }: Entry): string {
  const flags = isUtf8(fileNameRaw) ? UTF8_NAME : generalPurposeBitFlag;
  return yauzl.getFileNameLowLevel(flags, fileNameRaw, extraFields, true);
}

function problemOf(entry: Entry): string | undefined {
  if (((entry.externalFileAttributes >>> 16) & FILE_TYPE) === SYMBOLIC_LINK) return LINK;
  if (entry.isEncrypted()) return 'encrypted; unpack the archive with its password, and name the folder';
  if (entry.canDecodeFileData()) return undefined;
  return `packed with method ${entry.compressionMethod}, not deflate; ${UNPACK_IT}`;
}

/** yauzl fails a member as soon as it passes the size that it declares, but leaves the checksum to its caller. */
async function read(zip: ZipFile, file: OffsetReader, entry: Entry, enough: number = Infinity): Promise<Uint8Array> {
  const length = Math.min(entry.uncompressedSize, enough);
  refuseIfTooLarge(length);
  try {
    const isSmall = Math.max(entry.compressedSize, entry.uncompressedSize) <= SMALL_BYTES;
    const bytes = isSmall
      ? (await readSmall(zip, file, entry)).subarray(0, length)
      : await collect(await zip.openReadStreamPromise(entry), length);
    if (length === entry.uncompressedSize && crc32.buf(bytes) >>> 0 !== entry.crc32) throw new Error('wrong checksum');
    return bytes;
  } catch (error) {
    throw damaged(error);
  }
}

async function readSmall(zip: ZipFile, file: OffsetReader, entry: Entry): Promise<Uint8Array> {
  const { fileDataStart } = await zip.readLocalFileHeaderPromise(entry, { minimal: true });
  const stored = file.bytesAt(fileDataStart, entry.compressedSize);
  const size = entry.uncompressedSize;
  // With room to spare, so that one block holds it all.
  const options = { chunkSize: size + constants.Z_MIN_CHUNK, maxOutputLength: SMALL_BYTES };
  const bytes = entry.compressionMethod === STORED ? stored : inflateRawSync(stored, options);
  if (bytes.length !== size) throw new Error(`too ${bytes.length > size ? 'many' : 'few'} bytes in a member`);
  return bytes;
}
