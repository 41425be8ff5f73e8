/** Archives made in memory, with members that no sound packer would write. */
import { gzipSync } from 'node:zlib';
import { pack } from 'tar-stream';
import yazl from 'yazl';

/** A member is `[name, data]`, or `[name, { target }]` for a link; in a tar, `[name, { header }]` sets any field. An object of files will do too. */
const membersOf = (files) => (Array.isArray(files) ? files : Object.entries(files));

/** Fixed, so that a seed damages the same bytes in every run. */
const mtime = new Date(2000, 0, 1);

const buffer = async (stream) => Buffer.concat(await Array.fromAsync(stream));

export function tarOf(files) {
  const tar = pack();
  for (const [name, data] of membersOf(files)) {
    if (data.target) tar.entry({ name, mtime, type: 'symlink', linkname: data.target });
    else if (data.header) tar.entry({ name, mtime, ...data.header }, Buffer.from(data.body ?? ''));
    else tar.entry({ name, mtime }, Buffer.isBuffer(data) ? data : Buffer.from(data));
  }
  tar.finalize();
  return buffer(tar);
}

export function zipOf(files, options = {}, endOptions = {}) {
  const zip = new yazl.ZipFile();
  for (const [name, data] of membersOf(files)) {
    // yazl refuses a name that leads outside.
    const allowed = /^\w[\w./]*\w$/.test(name) && !name.includes('..') ? name : 'x';
    zip.addBuffer(Buffer.from(data.target ?? data), allowed, {
      mtime,
      compressionLevel: options.compress === false ? 0 : 1,
      mode: data.target ? 0o120777 : 0o100644,
      ...options,
    });
    zip.entries.at(-1).utf8FileName = Buffer.from(name);
  }
  zip.end(endOptions);
  return buffer(zip.outputStream);
}

export const PACKERS = {
  zip: zipOf,
  tar: tarOf,
  'tar.gz': async (files) => gzipSync(await tarOf(files), { level: 1 }),
};

/** Edits the first header of a tar, and mends its checksum. */
export function withFirstHeader(tar, edit) {
  const header = tar.subarray(0, 512);
  edit(header);
  const sum = header.fill(' ', 148, 156).reduce((total, byte) => total + byte, 0);
  header.write(`${sum.toString(8).padStart(6, '0')}\0`, 148);
  return tar;
}
