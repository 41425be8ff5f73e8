/** A zip archive has an index, so any member is read directly. */
import { isUtf8 } from 'node:buffer';
import crc32 from 'crc-32';
import yauzl, { type Entry, type ZipFile } from 'yauzl';
import { collect, damaged, LINK, type Member, refuseIfTooLarge } from './member.ts';

const UTF8_NAME = 0x800;
const FILE_TYPE = 0o170000;
const SYMBOLIC_LINK = 0o120000;

/** The file stays open for as long as the process runs, since a member can be asked for at any time. */
export async function* membersOfZip(path: string): AsyncGenerator<Member> {
  try {
    // yauzl's own decoding would end the listing at the first unsafe name.
    const zip = await yauzl.openPromise(path, { autoClose: false, decodeStrings: false });
    for await (const entry of zip.eachEntry()) {
      yield { name: nameOf(entry), problem: problemOf(entry), read: (enough) => read(zip, entry, enough) };
    }
  } catch (error) {
    throw damaged(error);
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
  return `packed with method ${entry.compressionMethod}, not deflate; unpack the archive, and name the folder`;
}

/** yauzl fails a member as soon as it passes the size that it declares, but leaves the checksum to its caller. */
async function read(zip: ZipFile, entry: Entry, enough: number = Infinity): Promise<Uint8Array> {
  const length = Math.min(entry.uncompressedSize, enough);
  refuseIfTooLarge(length);
  try {
    const bytes = await collect(await zip.openReadStreamPromise(entry), length);
    if (length === entry.uncompressedSize && crc32.buf(bytes) >>> 0 !== entry.crc32) throw new Error('wrong checksum');
    return bytes;
  } catch (error) {
    throw damaged(error);
  }
}
