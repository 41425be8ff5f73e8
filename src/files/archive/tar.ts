/**
 * A tar archive has no index, so it is read through once for its list. A member of a plain one is then read where it
 * lies. A gzipped one cannot be entered in the middle, so its members are stored as they go by.
 */
import { createReadStream } from 'node:fs';
import { pipeline, type Readable, type Writable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { extract } from 'tar-stream';
import { isGzip } from '../../base/gzip.ts';
import { HEAD_BYTES } from '../../format/file-types.ts';
import { MAX_FILE_BYTES } from '../../format/limits.ts';
import { decodeName } from '../entry.ts';
import { readHead } from '../read-file.ts';
import { ArchiveFile, readRange } from './archive-file.ts';
import { collect, damaged, LINK, type Member, refuseIfTooLarge, UNPACK_IT } from './member.ts';
import { type Stored, spool } from './spool.ts';

const BLOCK = 512;
const CHUNK_BYTES = 2 ** 20;
/** The limit on a gzipped archive, and so on what it adds to the temporary file. */
const MAX_UNPACKED_BYTES = 4 * 2 ** 30;
const UNSUPPORTED = `a sparse or special file, which is not read from an archive; ${UNPACK_IT}`;

interface Header {
  readonly name: string;
  readonly linkname: string | null;
  /** Null for GNU's own types, such as a sparse file or a label. */
  readonly type: string | null;
  readonly mode: number;
  readonly size: number;
  /** Where the member's bytes start. */
  readonly byteOffset: number;
  readonly pax?: Readonly<Record<string, string | undefined>> | null;
}

type Item = AsyncIterable<Uint8Array> & { readonly header: Header; resume(): void };

/** Makes the first `length` bytes of a member readable later. */
type Store = (item: Item, length: number) => Promise<Stored>;

export async function* membersOfTar(path: string): AsyncGenerator<Member> {
  const gzipped = isGzip(readHead(path));
  const store = gzipped ? inSpool : inPlace(path);
  for await (const item of itemsOf(path, gzipped)) {
    const { type, mode, size, linkname, pax } = item.header;
    const isLabel = type === null && size === 0 && !mode;
    if (isLabel) continue;
    // Of a member over the limit, only the start is ever read.
    const length = size > MAX_FILE_BYTES ? HEAD_BYTES : size;
    const stored = await store(item, length);
    const read = async (enough: number = Infinity): Promise<Uint8Array> => {
      refuseIfTooLarge(Math.min(size, enough));
      return stored(Math.min(length, enough));
    };
    const linkTo = type === 'link' ? (pax?.linkpath ?? decode(linkname ?? '')) : undefined;
    yield { name: nameOf(item.header), linkTo, problem: problemOf(item.header), read };
  }
}

function inPlace(path: string): Store {
  const file = new ArchiveFile(path);
  return async ({ header }) =>
    (length) =>
      readRange(file.descriptor, header.byteOffset, length);
}

async function inSpool(item: Item, length: number): Promise<Stored> {
  const { byteOffset, size } = item.header;
  if (byteOffset + size > MAX_UNPACKED_BYTES) throw new Error(`the archive holds over 4 GiB; ${UNPACK_IT}`);
  // It is read to its end, since to stop early would close the whole archive.
  return spool(await collect(item, length, Infinity).catch((error: unknown) => Promise.reject(damaged(error))));
}

/** A pax header holds UTF-8, and any other whatever bytes the packer's system had. */
function nameOf({ name, type, pax }: Header): string {
  return (pax?.['GNU.sparse.name'] ?? pax?.path ?? decode(name)) + (type === 'directory' ? '/' : '');
}

function decode(latin1: string): string {
  return decodeName(Buffer.from(latin1, 'latin1'));
}

function problemOf({ type, pax }: Header): string | undefined {
  if (type === 'symlink') return LINK;
  if (type === 'link') return 'a hard link to a file that the archive lacks';
  const isSparse = Object.keys(pax ?? {}).some((key) => key.startsWith('GNU.sparse.'));
  return (type === 'file' || type === 'contiguous-file') && !isSparse ? undefined : UNSUPPORTED;
}

/** Whatever the caller does not read of an item is passed over. */
async function* itemsOf(path: string, gzipped: boolean): AsyncGenerator<Item> {
  // The package's own types leave out its options, and describe its streams apart from Node's.
  const options = { filenameEncoding: 'latin1', allowUnknownFormat: true };
  const items = extract(options as object) as unknown as Writable & AsyncIterable<Item>;
  const file = createReadStream(path, { highWaterMark: CHUNK_BYTES });
  const bytes: Readable = gzipped ? pipeline(file, createGunzip({ chunkSize: CHUNK_BYTES }), () => {}) : file;
  let length = 0;
  let last: Header | undefined;
  bytes.on('error', (error) => items.destroy(error)).pipe(items);
  bytes.on('data', (chunk) => (length += chunk.length));
  try {
    for await (const item of items) {
      last = item.header;
      yield item;
      item.resume();
    }
    // A cut between two members shows only in the lack of the empty block that ends an archive.
    if (length < (last ? last.byteOffset + last.size : 0) + BLOCK) throw new Error('unexpected end of data');
  } catch (error) {
    // A sparse file with many holes has more blocks than its header says, and tar-stream loses its place.
    if (last?.type === null && last.size > 0) {
      throw new Error(`the archive cannot be read past the sparse file ${nameOf(last)}; ${UNPACK_IT}`);
    }
    throw damaged(error);
  } finally {
    file.destroy();
  }
}
