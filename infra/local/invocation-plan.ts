/** From the file that `npm run invoke` is given, to the events to run and the objects that they need. */
import { readFileSync } from 'node:fs';
import { basename, dirname, join, relative, resolve, sep } from 'node:path';
import { readRecord, recordsOf, type Upload } from '../../lambda/event.ts';
import { orUndefined } from '../../src/base/blame.ts';
import { parseJson } from '../../src/base/json.ts';
import { readStored, warn, withFileName } from '../../src/cli/io.ts';
import { statOf } from '../../src/files/paths.ts';
import { textOf } from '../../src/files/text-of.ts';
import { eventFor } from '../../src/pipeline/keys.ts';
import { INPUT_BUCKET } from './environment.ts';
import { findEvents } from './find-events.ts';

export interface PlannedUpload extends Upload {
  /** Undefined if the key has no file. */
  readonly bytes: Uint8Array | undefined;
}

export interface Plan {
  readonly events: readonly unknown[];
  readonly uploads: readonly PlannedUpload[];
  /** Set if the file is an input, and no event. */
  readonly inputKey?: string;
}

/** `path` may be `-`. Says on standard error what it unwrapped, and where it looked for each key. */
export function planInvocation(path: string, inputsFolder: string | undefined): Plan {
  const bytes = withFileName(path, () => readStored(path));
  const json = withFileName(path, () => readIfJson(bytes));
  if (json === undefined) {
    const key = path === '-' ? 'stdin.in' : basename(path);
    if (inputsFolder !== undefined) warn(`${key} is an input and no event, so --inputs is not used.`);
    return { events: [eventFor(INPUT_BUCKET, key)], uploads: [{ bucket: INPUT_BUCKET, key, bytes }], inputKey: key };
  }

  const found = findEvents(json);
  // The function then says what it says of such an event on AWS.
  if (found.length === 0) return { events: [json], uploads: [] };
  for (const { path: where } of found) if (where) warn(`Unwrapped the S3 event at ${where}`);
  const folders = inputsFolder === undefined ? [join(dirname(path), 'inputs'), dirname(path)] : [inputsFolder];
  const events = found.map(({ event }) => event);
  const named = withFileName(path, () => events.flatMap((event) => recordsOf(event) ?? []).map(readRecord));
  return { events, uploads: named.map((upload) => ({ ...upload, bytes: readKey(upload.key, folders) })) };
}

/** Undefined for what can only be meant as an input. @throws SyntaxError for an object that is cut or mistyped. */
function readIfJson(bytes: Uint8Array): unknown {
  const text = orUndefined(() => textOf(bytes).trimStart()) ?? '';
  if (/^(\[\s*)?\{/.test(text)) return JSON.parse(text);
  // An input may start with a title in brackets, or with a quoted cell.
  return /^["[]/.test(text) ? parseJson(text) : undefined;
}

/** A key comes from somebody's event, so it never leads out of the folders. */
function readKey(key: string, folders: readonly string[]): Uint8Array | undefined {
  // What the S3 console stores for a folder.
  if (key.endsWith('/')) return new Uint8Array();
  const paths = folders
    .filter((folder) => relative(folder, join(folder, key)).split(sep)[0] !== '..')
    .map((folder) => resolve(join(folder, key)));
  const path = paths.find((each) => statOf(each)?.isFile());
  if (path === undefined) {
    const tried = paths.length > 0 ? `tried ${paths.join(' and ')}` : `it leads out of ${resolve(folders[0])}`;
    warn(`No file for the key ${key}: ${tried}. Name the folder that holds it with --inputs DIR.`);
    return undefined;
  }
  warn(`The key ${key} is ${path}`);
  return withFileName(path, () => readFileSync(path));
}
