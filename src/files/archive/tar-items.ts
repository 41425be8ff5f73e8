/**
 * The items of a tar as tar-stream parses them, and then whether the archive was whole. package.json pins its version,
 * since it documents neither `byteOffset`, nor that it heeds a size that we set, nor the words of its errors.
 */
import type { Writable } from 'node:stream';
import { extract } from 'tar-stream';
import { FileError, isFileError, rethrowIfMachineError } from '../../base/blame.ts';
import { asDamage, cut, DoubtfulArchive, damaged, decodeTarName, UNPACK_IT } from './member.ts';
import { Gap } from './tar-gaps.ts';

/** tar-stream's complaint about an archive that only stops. */
const RAN_OUT = /unexpected end of data/i;
/** A writer that fails can still close its gzip stream. One that never writes an end leaves the same bytes. */
const NO_END = `its tar has no end, but its checksum is right, so it may be whole; if it is, ${UNPACK_IT}`;

interface Header {
  readonly name: string;
  readonly linkname: string | null;
  /** Null for GNU's own types, such as a sparse file or a label. */
  readonly type: string | null;
  readonly mode: number;
  size: number;
  /** Where the member's bytes start. */
  readonly byteOffset: number;
  readonly pax?: Readonly<Record<string, string | undefined>> | null;
}

/** The package's own types leave out its options, and describe its streams apart from Node's. */
type Parser = Writable & AsyncIterable<AsyncIterable<Uint8Array> & { readonly header: Header; resume(): void }>;

type Chunks = Iterable<Buffer> | AsyncIterable<Buffer>;

export interface Item {
  /** A folder's ends in `/`. */
  readonly name: string;
  readonly linkTo?: string;
  readonly header: Header;
  /** Whatever the caller does not read of it is passed over. */
  readonly data: AsyncIterable<Uint8Array>;
}

/** @throws FileError after the last whole item, if the archive is cut or damaged. */
export async function* itemsOf(chunks: Chunks, hasChecksum: boolean): AsyncGenerator<Item> {
  const parser = extract({ filenameEncoding: 'latin1', allowUnknownFormat: true } as object) as unknown as Parser;
  const gap = new Gap();
  const unwanted = new AbortController();
  const feeding = feed(parser, chunks, gap, unwanted.signal);
  let last: Item | undefined;
  let complaint: unknown;
  try {
    try {
      for await (const data of parser) {
        const { header } = data;
        // No data follows a folder, whatever its header states. tar-stream would wait for it for ever.
        if (header.type === 'directory') header.size = 0;
        if (gap.hidesMember(header.byteOffset)) throw damaged('a header is wiped');
        last = { ...namesOf(header, gap), header, data };
        gap.moveTo(header.byteOffset + header.size);
        yield last;
        data.resume();
      }
    } catch (error) {
      complaint = asDamage(error);
      rethrowIfMachineError(complaint);
    }
    const failure = await feeding;
    // A cut gzip file has lost its checksum, but a bad header before the cut shows that it is damaged too.
    if (isFileError(failure) && complaint instanceof Error && !RAN_OUT.test(complaint.message)) {
      throw failure instanceof DoubtfulArchive ? failure : new DoubtfulArchive(complaint.message);
    }
    if (failure) throw failure;
    if (gap.endsArchive()) return;
    if (hasChecksum && gap.isEmpty()) throw damaged(NO_END);
    // A sparse file with many holes has more blocks than its header says, and tar-stream loses its place.
    if (last?.header.type === null && last.header.size > 0) {
      throw new FileError(`the archive cannot be read past the sparse file ${last.name}; ${UNPACK_IT}`);
    }
    throw complaint ?? cut();
  } finally {
    unwanted.abort();
  }
}

/** Goes on after the parser has given up, for the sake of gzip's checksum. Returns the error of `chunks`, if any. */
async function feed(parser: Parser, chunks: Chunks, gap: Gap, unwanted: AbortSignal): Promise<unknown> {
  let wake = (): void => {};
  parser.on('drain', () => wake()).on('close', () => wake());
  try {
    for await (const chunk of chunks) {
      if (unwanted.aborted) break;
      gap.add(chunk);
      if (!parser.destroyed && !parser.write(chunk)) await new Promise<void>((resolve) => (wake = resolve));
    }
    return undefined;
  } catch (error) {
    return error;
  } finally {
    parser.end();
  }
}

function namesOf({ name, linkname, type, pax, byteOffset }: Header, gap: Gap): Pick<Item, 'name' | 'linkTo'> {
  const inPax = (key: string): string | undefined => pax?.[key] && gap.paxName(key, pax[key], byteOffset);
  // Any other header was parsed as Latin-1, which keeps its bytes.
  const decode = (latin1: string): string => decodeTarName(Buffer.from(latin1, 'latin1'));
  return {
    name: (inPax('GNU.sparse.name') ?? inPax('path') ?? decode(name)) + (type === 'directory' ? '/' : ''),
    linkTo: type === 'link' ? (inPax('linkpath') ?? decode(linkname ?? '')) : undefined,
  };
}
