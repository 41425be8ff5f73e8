/** Files that are not the text of an input, known by their first bytes. */
// biome-ignore-all lint/suspicious/noControlCharactersInRegex: the marks of binary formats hold them
import { InputError, START } from './input-error.ts';

/** Enough of a file to tell what it is. */
export const HEAD_BYTES = 4096;

/** By the name of its first member. Anyone may call a folder `xl`, so that counts only with XML in it. */
const WORKBOOK = /^PK\x03\x04.{0,26}(\[Content_Types\]|xl\/[\w/]+\.xml|_rels\/|docProps\/|mimetypeapplication)/s;
const ZIP = /^PK(\x03\x04|\x05\x06)/;
/** A v7 header, and GNU's for a label, has zeros for the magic word, and is known by its octal checksum. */
const TAR = /^(.{257}ustar(\0| {2}\0)|.{148}[ 0-7]{6}[ 0-7\0]{2}.{101}\0{8})/s;
const LFS_POINTER = /^version https:\/\/git-lfs\./;

const SUBMIT = 'one input; give a test set to "highway2 submit" or "highway2 solve --out"';
const UNPACK = 'plain text; unpack it first';
const SAVE_AS_CSV = 'plain text; save the sheet as CSV';

/** The first match wins. */
const FOREIGN: readonly (readonly [mark: RegExp, found: string, expected: string])[] = [
  [WORKBOOK, 'a workbook or other zipped document', SAVE_AS_CSV],
  [ZIP, 'a zip archive', SUBMIT],
  [TAR, 'a tar archive', SUBMIT],
  [LFS_POINTER, 'a Git LFS pointer', 'the file that it stands for; run "git lfs pull"'],
  [/^\xd0\xcf\x11\xe0/, 'an Excel workbook or other Office document', SAVE_AS_CSV],
  [/^\x1f\x8b/, 'a gzip file', UNPACK],
  [/^\xfd7zXZ/, 'an xz file', UNPACK],
  [/^\x28\xb5\x2f\xfd/, 'a zstd file', UNPACK],
  [/^7z\xbc\xaf/, 'a 7z archive', UNPACK],
  [/^Rar!\x1a/, 'a RAR archive', UNPACK],
  [/^BZh\d1AY/, 'a bzip2 file', UNPACK],
  [/^%PDF-/, 'a PDF document', 'plain text'],
  [/^\{\\rtf/, 'an RTF document', 'plain text'],
];

/** The first bytes, a character each. */
function marksOf(bytes: Uint8Array): string {
  return String.fromCharCode(...bytes.subarray(0, 512));
}

/** @throws InputError that says what the file is, and what to do with it. */
export function refuseForeign(head: Uint8Array): void {
  const marks = marksOf(head);
  const [, found, expected = ''] = FOREIGN.find(([mark]) => mark.test(marks)) ?? [];
  if (found) throw new InputError('not-text', START, found, expected);
}

export function archiveKindOf(head: Uint8Array): 'zip' | 'tar' | undefined {
  const marks = marksOf(head);
  if (ZIP.test(marks)) return WORKBOOK.test(marks) ? undefined : 'zip';
  return TAR.test(marks) ? 'tar' : undefined;
}

/** Whether it is an archive or a packed file of any kind. */
export function isPacked(head: Uint8Array): boolean {
  const marks = marksOf(head);
  const expected = FOREIGN.find(([mark]) => mark.test(marks))?.[2];
  return expected === SUBMIT || expected === UNPACK;
}

export function isLfsPointer(head: Uint8Array): boolean {
  return LFS_POINTER.test(marksOf(head));
}

/** The extension of an archive that the commands take as a folder. */
export const ARCHIVE_NAME = /\.(zip|tar|tar\.gz|tgz)$/i;

/** For an archive that is too large to look into. */
export function notOneInput(): InputError {
  return new InputError('not-text', START, 'an archive', SUBMIT);
}
