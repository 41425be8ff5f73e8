/** What the readers of the two kinds of archive share. */
import { fileTooLarge } from '../../format/input-error.ts';
import { MAX_FILE_BYTES } from '../../format/limits.ts';

export const LINK = 'a link, and links in an archive are not followed; pack the file itself';

export interface Member {
  /** As the archive spells it, and so not to be trusted. A folder's ends in `/`. */
  readonly name: string;
  /** Why it cannot be read, if the listing shows that already. */
  readonly problem?: string;
  /** Stops unpacking once it has `enough` bytes. @throws InputError if the whole is asked for and is over the limit. */
  read(enough?: number): Promise<Uint8Array>;
}

export function refuseIfTooLarge(size: number): void {
  if (size > MAX_FILE_BYTES) throw fileTooLarge();
}

/** The first `length` bytes of a stream, which is read to its end unless there are more. */
export async function collect(chunks: AsyncIterable<Uint8Array>, length: number): Promise<Uint8Array> {
  const bytes = new Uint8Array(length);
  let at = 0;
  for await (const chunk of chunks) {
    bytes.set(chunk.subarray(0, length - at), at);
    at += chunk.length;
    if (at > length) break;
  }
  if (at < length) throw new Error('unexpected end of data');
  return bytes;
}

export function damaged(error: unknown): Error {
  return new Error(`the archive is cut or damaged (${(error as Error).message})`);
}
