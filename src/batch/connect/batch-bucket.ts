/** The S3 calls that the batch client makes beyond those of a job. */
import { Upload } from '@aws-sdk/lib-storage';
import { PART_BYTES } from '../../files/etag.ts';
import { Bucket, bareEtag, type ListedObject, type Metadata } from '../../pipeline/bucket.ts';
import { compareKeys } from '../../pipeline/keys.ts';

export class BatchBucket extends Bucket {
  /** Returns the new object's ETag. */
  async upload(key: string, bytes: Uint8Array, metadata?: Metadata): Promise<string> {
    const params = { Bucket: this.name, Key: key, Body: bytes, Metadata: metadata };
    const send = (): Promise<{ ETag?: string }> =>
      new Upload({ client: this.client, params, partSize: PART_BYTES, queueSize: 1 }).done();
    // If the reply that completes a multipart upload is lost, the retry may find the upload gone.
    const { ETag } = await send().catch((error: Error) =>
      error.name === 'NoSuchUpload' ? send() : Promise.reject(error),
    );
    return bareEtag(ETag);
  }

  /** `onPage` gets the number of objects in each page. */
  async list(prefix: string, onPage?: (objects: number) => void): Promise<ListedObject[]> {
    const entries: ListedObject[] = [];
    let token: string | undefined;
    do {
      const page = await this.page({ Prefix: prefix, ContinuationToken: token });
      entries.push(...page.entries);
      onPage?.(page.entries.length);
      token = page.next;
    } while (token);
    return entries;
  }

  /**
   * Those `keys` that exist, all under `prefix`. Each page starts just before the next key
   * that is wanted, so other objects in the bucket cost little however many they are.
   */
  async find(prefix: string, keys: readonly string[]): Promise<Map<string, ListedObject>> {
    const wanted = new Set(keys);
    const found = new Map<string, ListedObject>();
    const keepWanted = (entries: readonly ListedObject[]): void => {
      for (const entry of entries) {
        if (wanted.has(entry.key)) found.set(entry.key, entry);
      }
    };
    let seen = '';
    // The built-in order is much faster, and leaves next to nothing for S3's own order to move.
    for (const key of keys.toSorted().sort(compareKeys)) {
      while (compareKeys(seen, key) < 0) {
        const justBefore = key.replace(/.$/su, '');
        const start = compareKeys(seen, justBefore) < 0 ? justBefore : seen;
        const { entries, next } = await this.page({ Prefix: prefix, StartAfter: start || undefined });
        keepWanted(entries);
        if (!next) return found;
        seen = entries.at(-1)?.key ?? start;
        // S3 may cut a page to nothing when it meets many deleted objects, and some other stores ignore StartAfter.
        // Only the token then leads on.
        if (compareKeys(seen, start) <= 0) {
          keepWanted(await this.list(prefix));
          return found;
        }
      }
    }
    return found;
  }
}
