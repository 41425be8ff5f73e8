/** A zip archive has an index, so any member is read directly. */
import { isUtf8 } from 'node:buffer';
import { constants, inflateRawSync } from 'node:zlib';
import crc32 from 'crc-32';
import yauzl, { type Entry, type ZipFile } from 'yauzl';
import { orUndefined } from '../../base/blame.ts';
import { isTooLarge } from '../../base/gzip.ts';
import { quote } from '../../base/text.ts';
import { fileTooLarge } from '../../format/input-error.ts';
import { MAX_FILE_BYTES } from '../../format/limits.ts';
import type { ArchiveFile } from './archive-file.ts';
import { findZip } from './find-zip.ts';
import { asDamage, damaged, keepLastCharacter, LINK, type Member, UNPACK_IT } from './member.ts';

/** The mark and the fixed size of a member's record in the directory. */
const RECORD = Buffer.from('PK\x01\x02');
const RECORD_BYTES = 46;
/** The same of the header before its bytes. */
const HEADER = Buffer.from('PK\x03\x04');
const HEADER_BYTES = 30;
const NAME_LENGTH_AT = 26;
/** No code of deflate has over 15 bits for a byte, so this bounds how much must be read of a member. */
const MAX_GROWTH = 2;
const STORED = 0;
const UTF8_NAME = 0x800;
const FILE_TYPE = 0o170000;
const SYMBOLIC_LINK = 0o120000;

export async function* membersOfZip(file: ArchiveFile): AsyncGenerator<Member> {
  try {
    const range = findZip(file.size, (start, length) => file.read(start, length));
    if (!range) throw damaged('its directory is missing');
    const reader = new OffsetReader(file, range.start);
    // yauzl's own decoding would end the listing at the first unsafe name.
    const options = { autoClose: false, decodeStrings: false };
    const zip = await yauzl.fromRandomAccessReaderPromise(reader, range.end - range.start, options);
    let next = range.directory;
    let misnamed: Entry | undefined;
    for await (const entry of zip.eachEntry()) {
      next += RECORD_BYTES + entry.fileNameLength + entry.extraFieldLength + entry.fileCommentLength;
      if (hasTwoNames(reader, entry)) misnamed ??= entry;
      else yield { name: nameOf(entry), problem: problemOf(entry), read: (enough) => read(zip, reader, entry, enough) };
    }
    // yauzl stops at the count, which some tools let wrap around at 65,536.
    if (next < range.end && file.read(next, RECORD.length).equals(RECORD)) {
      throw damaged(`it has more members than the ${zip.entryCount} that it counts; ${UNPACK_IT}`);
    }
    if (misnamed) throw damaged(`the member ${quote(nameOf(misnamed))} has another name in its own header`);
  } catch (error) {
    throw asDamage(error);
  }
}

/** A file from `offset` on, since yauzl wants a zip with nothing before or after it. It is never asked for a stream. */
class OffsetReader extends yauzl.RandomAccessReader {
  private readonly file: ArchiveFile;
  private readonly offset: number;

  constructor(file: ArchiveFile, offset: number) {
    super();
    this.file = file;
    this.offset = offset;
  }

  bytesAt(position: number, length: number): Buffer {
    return this.file.read(this.offset + position, length);
  }

  /** Synchronous, since a turn through the thread pool costs more than these few bytes. */
  override read(
    buffer: Buffer,
    at: number,
    length: number,
    position: number,
    done: (error: Error | null, bytesRead?: number) => void,
  ): void {
    try {
      buffer.set(this.bytesAt(position, length), at);
    } catch (error) {
      done(error as Error);
      return;
    }
    done(null, length);
  }
}

/** No checksum covers a name, but a zip has each twice. A header that is itself damaged fails when it is read. */
function hasTwoNames(reader: OffsetReader, { relativeOffsetOfLocalHeader: at, fileNameRaw }: Entry): boolean {
  const header = orUndefined(() => reader.bytesAt(at, HEADER_BYTES));
  if (!header?.subarray(0, HEADER.length).equals(HEADER)) return false;
  const own = orUndefined(() => reader.bytesAt(at + HEADER_BYTES, header.readUInt16LE(NAME_LENGTH_AT)));
  if (!own || own.equals(fileNameRaw)) return false;
  const [one, other] = [asciiOf(own), asciiOf(fileNameRaw)];
  // Damage changes some letters, or the length. A name that is wholly new is a tool's, which renamed it in the directory.
  return one !== other && (own.length === fileNameRaw.length || one.startsWith(other) || other.startsWith(one));
}

/** Some tools write the two names in different code pages, or with different slashes. */
function asciiOf(name: Buffer): string {
  const latin1 = name.toString('latin1');
  return latin1.replace(/[\x80-\xff]/g, '').replaceAll('\\', '/');
}

/** Many tools write UTF-8 and do not set its flag. */
function nameOf({ generalPurposeBitFlag, fileNameRaw, extraFields, uncompressedSize }: Entry): string {
  if (isUtf8(fileNameRaw)) return yauzl.getFileNameLowLevel(UTF8_NAME, fileNameRaw, extraFields, true);
  const name = yauzl.getFileNameLowLevel(generalPurposeBitFlag, fileNameRaw, extraFields, true);
  return keepLastCharacter(name, uncompressedSize === 0);
}

function problemOf(entry: Entry): string | undefined {
  if (((entry.externalFileAttributes >>> 16) & FILE_TYPE) === SYMBOLIC_LINK) return LINK;
  if (entry.isEncrypted()) return 'encrypted; unpack the archive with its password, and name the folder';
  if (entry.canDecodeFileData()) return undefined;
  return `packed with method ${entry.compressionMethod}, not deflate; ${UNPACK_IT}`;
}

/** With no stream, since to set one up takes longer than to unpack most members. */
async function read(zip: ZipFile, reader: OffsetReader, entry: Entry, enough: number = Infinity): Promise<Uint8Array> {
  const size = entry.uncompressedSize;
  const wanted = enough < size ? enough : MAX_FILE_BYTES;
  // With room to spare, so that one block holds it all.
  const chunkSize = Math.min(size, wanted) + constants.Z_MIN_CHUNK;
  const options = { chunkSize, maxOutputLength: MAX_FILE_BYTES, finishFlush: constants.Z_SYNC_FLUSH };
  try {
    const { fileDataStart } = await zip.readLocalFileHeaderPromise(entry, { minimal: true });
    const stored = reader.bytesAt(fileDataStart, Math.min(entry.compressedSize, MAX_GROWTH * wanted));
    const isStored = entry.compressionMethod === STORED;
    const bytes = isStored ? stored : orUndefined(() => inflateRawSync(stored, options), isTooLarge);
    const length = bytes?.length ?? Infinity;
    // No checksum covers a size, so the member itself must show that it is too large.
    if (Math.min(size, length) > MAX_FILE_BYTES) throw fileTooLarge();
    if (enough < size) return bytes && length >= enough ? bytes.subarray(0, enough) : await read(zip, reader, entry);
    if (bytes?.length !== size) throw damaged(`too ${length > size ? 'many' : 'few'} bytes in a member`);
    if (crc32.buf(bytes) >>> 0 !== entry.crc32) throw damaged('wrong checksum');
    return bytes;
  } catch (error) {
    throw asDamage(error);
  }
}
