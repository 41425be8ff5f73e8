/**
 * A tar archive has no index, so it is read through once for its list. A member of a plain one is then read where it
 * lies. A gzipped one cannot be entered in the middle, so its members are stored as they go by.
 */
import { rethrowIfMachineError } from '../../base/blame.ts';
import { codeOf } from '../../base/describe-error.ts';
import { isGzip } from '../../base/gzip.ts';
import { HEAD_BYTES } from '../../format/file-types.ts';
import { fileTooLarge } from '../../format/input-error.ts';
import { MAX_FILE_BYTES } from '../../format/limits.ts';
import type { ArchiveFile } from './archive-file.ts';
import { asDamage, LINK, type Member, UNPACK_IT } from './member.ts';
import { type Stored, spool } from './spool.ts';
import { gunzipTar, refuseBeyondUnpackedLimit } from './tar-gunzip.ts';
import { type Item, itemsOf } from './tar-items.ts';

const UNSUPPORTED = `a sparse or special file, which is not read from an archive; ${UNPACK_IT}`;

export async function* membersOfTar(file: ArchiveFile): AsyncGenerator<Member> {
  const gzipped = isGzip(file.read(0, 2));
  for await (const item of itemsOf(gzipped ? gunzipTar(file) : file.chunks(), gzipped)) {
    const { name, linkTo, header } = item;
    const isLabel = header.type === null && header.size === 0 && !header.mode;
    if (isLabel) continue;
    // Of a member over the limit, only the start is ever read.
    const length = header.size > MAX_FILE_BYTES ? HEAD_BYTES : header.size;
    const stored = gzipped ? await inSpool(item, length) : (bytes: number) => file.read(header.byteOffset, bytes);
    if (!stored) continue;
    const read = async (enough: number = Infinity): Promise<Uint8Array> => {
      if (Math.min(header.size, enough) > MAX_FILE_BYTES) throw fileTooLarge();
      return stored(Math.min(length, enough));
    };
    yield { name, linkTo, problem: problemOf(item), read };
  }
}

/** Undefined if the archive breaks off within the member. `itemsOf` then says why. */
async function inSpool({ header, data }: Item, length: number): Promise<Stored | undefined> {
  refuseBeyondUnpackedLimit(header.byteOffset + header.size);
  const bytes = new Uint8Array(length);
  let at = 0;
  try {
    // It is read to its end, since to stop early would close the whole archive.
    for await (const chunk of data) {
      if (at < length) bytes.set(chunk.subarray(0, length - at), at);
      at += chunk.length;
    }
  } catch (error) {
    return codeOf(error) === 'STREAM_DESTROYED' ? undefined : rethrowIfMachineError(asDamage(error));
  }
  return at < length ? undefined : spool(bytes);
}

function problemOf({ header: { type, pax } }: Item): string | undefined {
  if (type === 'symlink') return LINK;
  if (type === 'link') return 'a hard link to a file that the archive lacks';
  const isSparse = Object.keys(pax ?? {}).some((key) => key.startsWith('GNU.sparse.'));
  return (type === 'file' || type === 'contiguous-file') && !isSparse ? undefined : UNSUPPORTED;
}
