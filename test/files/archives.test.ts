import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, rmSync } from 'node:fs';
import { text } from 'node:stream/consumers';
import { crc32, deflateRawSync, gzipSync } from 'node:zlib';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { isFileError } from '../../src/base/blame.ts';
import { MAX_MEMBERS } from '../../src/files/archive/list-archive.ts';
import { findInputs } from '../../src/files/find-inputs.ts';
import { listFiles } from '../../src/files/list-files.ts';
import { generateBytes } from '../../src/index.ts';
import { PACKERS, tarOf, withFirstHeader, zipOf } from '../support/archives.ts';
import { CLI, folderWith, highway2 } from '../support/command.ts';
import { inProcess } from '../support/in-process.ts';
import { GZIPPED_IN, IN, OUT } from '../support/test-sets.ts';

const MIB = 2 ** 20;
const IS_SWEEP = process.env.SWEEP === 'all';

/** The run, and every file that is there afterwards beside the archive. */
async function solve(archive) {
  using folder = folderWith({ 'deep/set': archive });
  const run = await inProcess(['solve', 'set', '--out', 'out'], { cwd: folder.path('deep') });
  return { ...run, files: folder.list('.').filter((name) => name !== 'deep/set') };
}

/** The name of each input, and its text or why it cannot be read. */
async function inputsIn(archive) {
  using folder = folderWith({ set: archive });
  const { files } = await findInputs([folder.path('set')]);
  const textOf = (file) =>
    file.read().then(
      (bytes) => Buffer.from(bytes).toString(),
      ({ message }) => message,
    );
  return await Promise.all(files.map(async (file) => [file.name, await textOf(file)]));
}

describe.each(Object.entries(PACKERS))('a %s', (_, pack) => {
  test('has its good members solved, and each of the others named', async () => {
    const { code, stderr, files } = await solve(
      await pack([
        ['./good/1.in', IN],
        ['dos\\żółw.in', IN],
        ['../up.in', IN],
        ['/root.in', IN],
        ['a/../../../far.in', IN],
        ['C:\\drive.in', IN],
        ['twice.in', IN],
        ['twice.in', IN],
        ['link.in', { target: 'good/1.in' }],
        ['group.2', { target: 'good' }],
        ['link.md', { target: 'good/1.in' }],
        ['inner.zip', await zipOf({ '1.in': '2 2 0\n1 2\n3 4\n' })],
      ]),
    );
    expect([code, files]).toEqual([1, ['deep/out/dos/żółw.out', 'deep/out/good/1.out']]);
    expect(stderr.match(/\.in: its path leads out of the archive\n/g)).toHaveLength(4);
    expect(stderr).toContain('set/twice.in: two files have this name');
    for (const name of ['link.in', 'group.2']) expect(stderr).toContain(`set/${name}: a link`);
    expect(stderr).toContain('Left out set/link.md, which may be an input: a link');
    expect(stderr).toContain('Left out set/inner.zip, which holds the input');
  });

  test('never passes for whole when it is cut', async () => {
    const whole = await pack({ '1.in': IN, '2.in': generateBytes({ family: 'uniform', n: 20, m: 20 }) });
    using folder = folderWith();
    const step = (pack === tarOf ? 32 : 37) * (IS_SWEEP ? 1 : 4);
    // Only the second of the two empty blocks that end a tar may go unnoticed.
    for (let length = 320; length < whole.length - (pack === tarOf ? 512 : 0); length += step) {
      folder.write('set', whole.subarray(0, length));
      const last = (await listFiles(folder.path('set'))).at(-1);
      expect([length, last.reason]).toEqual([length, expect.stringMatching(/argument|unlisted/)]);
      if (length > 512) await expect(last.read()).rejects.toThrow('the archive is cut or damaged');
    }
  });

  test('refuses a member over the limit, and goes on', async () => {
    expect(await inputsIn(await pack({ 'big.in': Buffer.alloc(64 * MIB + 1, ' '), '1.in': IN }))).toEqual([
      ['1.in', IN],
      ['big.in', expect.stringMatching(/too large/)],
    ]);
  });
});

test.each(['zip', 'tar'])('a %s that had to be closed is opened again, unless it has changed', async (kind) => {
  const archive = await PACKERS[kind]({ '1.in': IN });
  const names = Array.from({ length: 40 }, (_, at) => `${at}`);
  using folder = folderWith(Object.fromEntries(names.map((name) => [name, archive])));
  const members = [];
  for (const name of names) members.push(...(await listFiles(folder.path(name))));
  folder.write('1', await PACKERS[kind]({ '0.in': OUT, '1.in': IN }));
  expect(`${Buffer.from(await members[0].read())}`).toBe(IN);
  for (const _ of [1, 2]) await expect(members[1].read()).rejects.toThrow('the file changed during the run');
});

describe('a tar with more than is kept in memory', () => {
  const sizes = [0, 1, 511, 512, 31 * MIB, 513, 2 * MIB, 0, 70_000, 3 * MIB + 1];
  const members = sizes.map((size, index) => [`${index}`, Buffer.alloc(size, index + 1)]);
  const tar = tarOf(members);
  const packed = { tar, 'tar.gz': tar.then((bytes) => gzipSync(bytes, { level: 1 })) };
  const useTemporaryFolder = (path) => {
    for (const name of ['TMPDIR', 'TEMP']) vi.stubEnv(name, path);
    onTestFinished(() => vi.unstubAllEnvs());
  };

  test.each(['tar', 'tar.gz'])('gives each member of a %s its own bytes, in any order and at once', async (kind) => {
    using folder = folderWith({ set: await packed[kind] });
    useTemporaryFolder(folder.cwd);
    const entries = await listFiles(folder.path('set'));
    expect(readdirSync(folder.cwd)).toEqual(['set']);
    // The archive is read once, and not again for a member that lies further back.
    rmSync(folder.path('set'));
    const order = [9, 6, 4, 8, 0, 6, 2, 1, 3, 7, 5, 9];
    const read = await Promise.all(order.map((index) => entries[index].read()));
    expect(read.map((bytes, at) => Buffer.compare(bytes, members[order[at]][1]))).toEqual(order.map(() => 0));
  });

  test('fails the run if there is no place to unpack it', async () => {
    using folder = folderWith({ set: await packed['tar.gz'] });
    useTemporaryFolder(folder.path('none'));
    const problem = `cannot unpack the archive in ${folder.path('none')}: no such file or folder`;
    const error = await listFiles(folder.path('set')).catch((thrown) => thrown);
    expect([error.message, isFileError(error)]).toEqual([`${folder.path('set')}: ${problem}`, false]);
  });

  test('is not unpacked beyond 4 GiB', async () => {
    const tar = withFirstHeader(await tarOf({ huge: '' }), (header) => header.write((2 ** 32).toString(8), 124));
    expect(await inputsIn(gzipSync(tar))).toEqual([['set', expect.stringMatching(/over 4 GiB; unpack/)]]);
  });
});

describe('what other tools write', () => {
  const ONE = { '1.in': IN };
  const hardLink = (linkname) => ({ header: { type: 'link', linkname } });
  const withoutMagic = (header) => header.fill(0, 257);
  const label = (header) => withoutMagic(header).fill(0, 100, 136).write('V', 156);
  const sparse = (header) => header.write('S', 156);

  test.each([
    ['a zip that is padded', async () => Buffer.concat([await zipOf(ONE), Buffer.alloc(10_000)])],
    ['a padded Zip64', async () => Buffer.concat([await zipOf(ONE, {}, { forceZip64Format: true }), Buffer.alloc(99)])],
    ['a zip after a script', async () => Buffer.concat([Buffer.from('#!/bin/sh\n'), await zipOf(ONE)])],
    ['a v7 tar', async () => withFirstHeader(await tarOf(ONE), withoutMagic)],
    ['a tar with a label', async () => withFirstHeader(await tarOf({ 'round 1': '', ...ONE }), label)],
    ['a tar with a sparse file', async () => withFirstHeader(await tarOf({ 'disk.img': 'x', ...ONE }), sparse)],
    [
      'a tar with a name listed twice',
      () =>
        tarOf([
          ['1.in', IN],
          ['./1.in', hardLink('1.in')],
        ]),
    ],
  ])('%s is read', async (_, make) => {
    expect(await inputsIn(await make())).toEqual([['1.in', IN]]);
  });

  test.each(['tar', 'tar.gz'])('a hard link in a %s has the bytes of its file', async (kind) => {
    const members = { './1.in': IN, '2.in': hardLink('./1.in'), '3.in': hardLink('gone') };
    expect(await inputsIn(await PACKERS[kind](members))).toEqual([
      ['1.in', IN],
      ['2.in', IN],
      ['3.in', expect.stringMatching(/hard link/)],
    ]);
  });

  test('a sparse test is not taken for its stored bytes', async () => {
    const member = { header: { pax: { 'GNU.sparse.name': '1.in' } }, body: IN };
    expect(await inputsIn(await tarOf({ 'GNUSparseFile.0/1.in': member }))).toEqual([
      ['1.in', expect.stringMatching(/sparse/)],
    ]);
  });

  test('a sparse file that hides the rest fails the run, with advice', async () => {
    const tar = withFirstHeader(await tarOf({ 'disk.img': 'x'.repeat(1024), ...ONE }), (header) => {
      sparse(header);
      header.write('00000001000', 124);
    });
    expect(await inputsIn(tar)).toEqual([['set', expect.stringMatching(/sparse file disk\.img; unpack/)]]);
  });

  test('a zip that is cut after a zip inside it does not pass for that one', async () => {
    const zip = await zipOf({ 'inner.zip': await zipOf(ONE), '2.in': IN }, { compress: false });
    expect(await inputsIn(zip.subarray(0, zip.indexOf('2.in')))).toEqual([
      ['set', expect.stringMatching(/cut or damaged/)],
    ]);
  });
});

describe('a zip member is refused', () => {
  const changed = async (change, options = {}) => {
    const zip = await zipOf({ '1.in': IN }, options);
    change(zip, zip.indexOf('PK\x01\x02'));
    return (await inputsIn(zip)).map((input) => input.join(': ')).join();
  };

  test('if it is encrypted', async () => {
    expect(await changed((zip, index) => (zip[index + 8] |= 1))).toMatch(/1\.in: encrypted/);
  });

  test('if it is packed by another method', async () => {
    expect(await changed((zip, index) => (zip[index + 10] = 14))).toMatch(/1\.in: packed with method 14/);
  });

  test('if a digit of it has changed', async () => {
    const flip = (zip) => (zip[zip.indexOf(IN) + IN.length - 2] ^= 1);
    expect(await changed(flip, { compress: false })).toMatch(/1\.in: .*wrong checksum/);
  });

  test('if it is smaller than it says', async () => {
    expect(await changed((zip, index) => zip.writeUInt32LE(9000, index + 24))).toMatch(/1\.in: .*too few bytes/);
  });

  test('if it is larger than it says', async () => {
    expect(await changed((zip, index) => zip.writeUInt32LE(10, index + 24))).toMatch(/1\.in: .*too many bytes/);
  });
});

test('a zip whose count of members has wrapped around does not pass for whole', async () => {
  const one = await zipOf({ '00000.in': IN });
  const [directory, end] = [one.indexOf('PK\x01\x02'), one.indexOf('PK\x05\x06')];
  // Every record of the directory leads to the same bytes.
  const records = Array.from({ length: 65_540 }, (_, member) => {
    const record = Buffer.from(one.subarray(directory, end));
    record.write(String(member).padStart(5, '0'), 46);
    return record;
  });
  const last = one.subarray(end);
  for (const at of [8, 10]) last.writeUInt16LE(records.length % 65_536, at);
  last.writeUInt32LE(records.length * (end - directory), 12);
  expect(await solve(Buffer.concat([one.subarray(0, directory), ...records, last]))).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('more members than the 4 that it counts; unpack'),
  });
});

test.each([true, false])('a zip member of any size has its own bytes (packed: %s)', async (compress) => {
  const members = [0, 1, 4097, 128 * 1024, 128 * 1024 + 1].map((size) => [
    `${size}.in`,
    '1234567'.repeat(size).slice(0, size),
  ]);
  expect(await inputsIn(await zipOf(members, { compress }))).toEqual(members);
});

test.each([1, 200])('a zip member of %i grids has its start, though empty blocks come first', async (count) => {
  const body = IN.repeat(count);
  const emptyBlocks = Buffer.alloc(10_000, Buffer.of(0, 0, 0, 0xff, 0xff));
  const zip = await zipOf({ '1.in': Buffer.concat([emptyBlocks, deflateRawSync(body)]) }, { compress: false });
  const record = zip.indexOf('PK\x01\x02');
  zip.writeUInt16LE(8, record + 10);
  zip.writeUInt32LE(crc32(body), record + 16);
  zip.writeUInt32LE(body.length, record + 24);
  using folder = folderWith({ set: zip });
  const [member] = await listFiles(folder.path('set'));
  expect(Buffer.from(await member.head()).toString('latin1', 0, 4096)).toBe(body.slice(0, 4096));
});

test('an archive of too many members is refused whole', async () => {
  const header = (await tarOf({ '1.in': '' })).subarray(0, 512);
  const tar = Buffer.concat([Buffer.alloc(512 * (MAX_MEMBERS + 1), header), Buffer.alloc(1024)]);
  expect(await solve(tar)).toMatchObject({ code: 1, stderr: 'set: the archive has over 100000 members; split it\n' });
});

describe('a gzipped input', () => {
  test('is read from a file and from standard input', async () => {
    using folder = folderWith({ '1.in.gz': GZIPPED_IN });
    expect((await inProcess(['solve', '1.in.gz'], folder)).stdout).toBe(OUT);
    expect((await highway2(['solve'], { input: GZIPPED_IN })).stdout).toBe(OUT);
    expect((await highway2(['validate', '-'], { input: GZIPPED_IN })).code).toBe(0);
  });

  test.each(['solve', 'validate', 'test - -- cat'])('is refused by %s before its stream ends', async (line) => {
    const child = spawn(process.execPath, [CLI, ...line.split(' ')]);
    // It holds 256 MiB, and the pipe stays open.
    child.stdin
      .on('error', () => {})
      .write(Buffer.concat(Array(256).fill(gzipSync(Buffer.alloc(MIB, '1 '), { level: 1 }))));
    const [[code], ...printed] = await Promise.all([once(child, 'exit'), text(child.stdout), text(child.stderr)]);
    expect([code, printed.join('')]).toEqual([1, expect.stringContaining('expected at most 64 MiB')]);
  });

  test.each([
    ['cut', GZIPPED_IN.subarray(0, -4), /cut or damaged/],
    // Unpacked to its end, it would not fit in memory.
    ['a bomb', Buffer.concat(Array(32_000).fill(gzipSync(Buffer.alloc(MIB, ' ')))), /too large/],
  ])('is refused if it is %s', async (_, input, message) => {
    expect(await highway2(['solve'], { input })).toMatchObject({ code: 1, stderr: expect.stringMatching(message) });
  });
});
