/** The names of objects. Users store these, so none may change. */

const MAX_KEY_BYTES = 1024;

/** The metadata that ties an answer to the input it was made from, and tells a result from a user's object. */
export const INPUT_ETAG = 'input-etag';

/** The three suffixes all differ, so no two inputs share an output key. */
export function answerKeyOf(inputKey: string): string {
  return inputKey.endsWith('.in') ? `${inputKey.slice(0, -'.in'.length)}.out` : `${inputKey}.ans`;
}

export function reportKeyOf(inputKey: string): string {
  return `${inputKey}.report.json`;
}

/** Why an input with this key can have no result, if it cannot. */
export function findKeyProblem(inputKey: string): string | undefined {
  const over = Buffer.byteLength(reportKeyOf(inputKey)) - MAX_KEY_BYTES;
  if (over <= 0) return undefined;
  return `the key is too long: its report's key would pass ${MAX_KEY_BYTES} bytes by ${over}; use a shorter name`;
}

/** What the S3 console makes for a folder. */
export function isFolderMarker(key: string, size: number): boolean {
  return size === 0 && key.endsWith('/');
}

/** S3 form-encodes the keys in events and listings. @throws URIError */
export function decodeKey(encoded: string): string {
  return decodeURIComponent(encoded.replaceAll('+', ' '));
}

/** As an event spells it, which is also how a notification's filter must. */
export function encodeKey(key: string): string {
  const percent = (character: string): string => `%${character.charCodeAt(0).toString(16).toUpperCase()}`;
  return encodeURIComponent(key)
    .replace(/[!'()~]/g, percent)
    .replaceAll('%2F', '/')
    .replaceAll('%20', '+');
}

/** As much of an upload's event as the function reads. */
export function eventFor(bucket: string, key: string): object {
  const s3 = { bucket: { name: bucket }, object: { key: encodeKey(key) } };
  return { Records: [{ eventVersion: '2.1', eventSource: 'aws:s3', eventName: 'ObjectCreated:Put', s3 }] };
}

/** The order of a listing: by UTF-8 bytes. */
export function compareKeys(one: string, other: string): number {
  return Buffer.compare(Buffer.from(one), Buffer.from(other));
}
