/** An archive is believed as far as it was checked. */
import { mkdirSync, symlinkSync, utimesSync } from 'node:fs';
import { gunzipSync, gzipSync } from 'node:zlib';
import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { isFileError } from '../../src/base/blame.ts';
import { CHUNK_BYTES } from '../../src/files/archive/archive-file.ts';
import { MAX_NAME_BYTES } from '../../src/files/archive/list-archive.ts';
import { kindOf } from '../../src/files/kind.ts';
import { listFiles } from '../../src/files/list-files.ts';
import { unpack } from '../../src/format/input/unpack.ts';
import { generateBytes } from '../../src/index.ts';
import { markOf } from '../outputs/run-check.ts';
import { PACKERS, tarOf, withFirstHeader, zipOf } from '../support/archives.ts';
import { folderWith } from '../support/command.ts';
import { text } from '../support/grids.ts';
import { inProcess } from '../support/in-process.ts';
import { IN, OUT } from '../support/test-sets.ts';

const GRID = text(generateBytes({ family: 'uniform', n: 12, m: 12 }));
const FILES = { '1.in': IN, '2.in': GRID, '3.in': IN };

/** What can be read of an archive, and whether anything would fail a run. A fault is thrown. */
async function readAll(folder, archive) {
  folder.write('set', archive);
  const files = {};
  const problems = kindOf(folder.path('set')) === 'file' ? ['no archive'] : [];
  for (const entry of problems.length > 0 ? [] : await listFiles(folder.path('set'))) {
    try {
      files[entry.name] = text(await entry.read());
    } catch (error) {
      if (!isFileError(error)) throw error;
      problems.push(error.message);
    }
  }
  return { files, problems };
}

const withoutEnd = (tar) => tar.subarray(0, -1024);

/** The blocks of one member. `edit` changes the first of them. */
const blocksOf = async (entries, edit = (_header) => {}) => withoutEnd(withFirstHeader(await tarOf(entries), edit));

const MEMBERS = {
  v7: (name, body) => blocksOf([[name, body]], (header) => header.fill(0, 257)),
  ustar: (name, body) => blocksOf([[name, body]]),
  pax: (name, body) => blocksOf([[name, { header: { pax: { mtime: '1.5' } }, body }]]),
  gnu: (name, body) =>
    blocksOf(
      [
        ['@LongLink', `${name}\0`],
        ['cut short', body],
      ],
      (header) => header.fill('L', 156, 157).write('ustar  \0', 257),
    ),
};
const TARS = {};
for (const [format, memberOf] of Object.entries(MEMBERS)) {
  const members = await Promise.all(Object.entries(FILES).map(([name, body]) => memberOf(name, body)));
  TARS[format] = Buffer.concat([...members, Buffer.alloc(1024)]);
}
const CHECKED = {
  ...Object.fromEntries(Object.entries(TARS).map(([format, tar]) => [`gzipped ${format} tar`, gzipSync(tar)])),
  zip: await zipOf(FILES),
  'stored zip': await zipOf(FILES, { compress: false }),
  Zip64: await zipOf(FILES, { forceZip64Format: true }, { forceZip64Format: true }),
};
const IS_SWEEP = process.env.SWEEP === 'all';
const RUNS = { numRuns: Number(process.env.DAMAGES ?? (IS_SWEEP ? 150 : 25)) };
const anyBelow = (length) => fc.noBias(fc.nat(length - 1));
const flipped = (archive, bit) => Buffer.from(archive.with(bit >> 3, archive[bit >> 3] ^ (1 << (bit & 7))));

describe.each(Object.entries({ ...TARS, ...CHECKED }))('%s', (format, whole) => {
  const isPlainTar = format in TARS;

  test('is read', async () => {
    using folder = folderWith();
    expect(await readAll(folder, whole)).toEqual({ files: FILES, problems: [] });
  });

  test('fails if it is cut, and gives only whole members', async () => {
    using folder = folderWith();
    // The second block of zeros says nothing.
    const end = whole.length - (isPlainTar ? 512 : 0);
    const lengths = fc.oneof(
      anyBelow(end),
      anyBelow(end).map((length) => length - (length % 512)),
    );
    const property = fc.asyncProperty(lengths, async (length) => {
      const { files, problems } = await readAll(folder, whole.subarray(0, length));
      expect(FILES).toMatchObject(files);
      expect(problems).not.toEqual([]);
    });
    await fc.assert(property, RUNS);
  });

  test('fails if a bit is flipped, wherever the format can show that', async () => {
    using folder = folderWith();
    const property = fc.asyncProperty(anyBelow(8 * whole.length), async (bit) => {
      const { files, problems } = await readAll(folder, flipped(whole, bit));
      // Of a plain tar, only the headers have a checksum.
      const block = whole.subarray((bit >> 12) << 9).subarray(0, 512);
      if (isPlainTar && !/^.{148}[0-7]{6}[\0 ]{2}/s.test(block.toString('latin1'))) return;
      expect(FILES).toMatchObject(files);
      if (problems.length === 0) expect(files).toEqual(FILES);
    });
    await fc.assert(property, RUNS);
  });
});

describe.each(Object.keys(TARS))('a run of zeroed blocks in a %s tar', (format) => {
  const bodies = fc.array(fc.oneof(fc.constantFrom(IN, GRID, 'mustard '.repeat(300)), fc.string({ size: 'large' })), {
    minLength: 1,
    maxLength: 5,
  });

  test('fails, or leaves every member, if it is shorter than its member', async () => {
    using folder = folderWith();
    const anywhere = fc.noBias(fc.nat());
    const property = fc.asyncProperty(
      bodies,
      anywhere,
      anywhere,
      anywhere,
      fc.boolean(),
      async (texts, which, from, count, isGzipped) => {
        const members = await Promise.all(texts.map((body, at) => MEMBERS[format](`${at}.in`, body)));
        const member = members[which % members.length];
        const blocks = member.length / 512;
        fc.pre(blocks > 1);
        const length = 1 + (count % (blocks - 1));
        const first = from % (blocks - length + 1);
        member.fill(0, 512 * first, 512 * (first + length));
        const tar = Buffer.concat([...members, Buffer.alloc(1024)]);
        const { files, problems } = await readAll(folder, isGzipped ? gzipSync(tar) : tar);
        // Zeros in its data or its long name change a member, which no tar can show.
        if (problems.length === 0) expect(Object.keys(files)).toHaveLength(texts.length);
      },
    );
    await fc.assert(property, RUNS);
  });

  test("fails if it is the last member's header", async () => {
    using folder = folderWith();
    const last = TARS[format].length - 1024 - (await MEMBERS[format]('3.in', IN)).length;
    expect(await readAll(folder, Buffer.from(TARS[format]).fill(0, last, last + 512))).toEqual({
      files: { '1.in': IN, '2.in': GRID },
      problems: [expect.stringContaining('cut or damaged')],
    });
  });
});

describe('a gzipped tar with a right checksum', () => {
  test.each(Object.keys(TARS))('is cut if no block of zeros follows its last %s member', async (format) => {
    using folder = folderWith();
    expect(await readAll(folder, gzipSync(withoutEnd(TARS[format])))).toEqual({
      files: FILES,
      problems: [expect.stringMatching(/cut or damaged.*may be whole/)],
    });
  });

  test.each(['pax', 'gnu'])('is cut if it stops after a long %s header', async (format) => {
    using folder = folderWith();
    const tar = Buffer.concat([withoutEnd(TARS[format]), TARS[format].subarray(0, 1024)]);
    expect((await readAll(folder, gzipSync(tar))).problems).toEqual([expect.stringContaining('cut or damaged')]);
  });

  test('may have zeros after it, but loses no stream after those', async () => {
    using folder = folderWith();
    const [first, second] = [gzipSync(await tarOf({ '1.in': IN })), gzipSync(await tarOf({ '2.in': GRID }))];
    for (const count of [1, 10_000, CHUNK_BYTES - first.length, CHUNK_BYTES, 3 * CHUNK_BYTES]) {
      const padded = Buffer.concat([first, Buffer.alloc(count)]);
      expect(await readAll(folder, padded)).toEqual({ files: { '1.in': IN }, problems: [] });
      const { problems } = await readAll(folder, Buffer.concat([padded, second]));
      expect([count, problems]).toEqual([count, [expect.stringContaining('more data follows the zeros')]]);
    }
  });
});

test('a gzipped input is not read in part either', () => {
  const padded = Buffer.concat([gzipSync(IN), Buffer.alloc(100)]);
  expect(text(unpack(padded))).toBe(IN);
  expect(() => unpack(Buffer.concat([padded, gzipSync('1 2 3\n')]))).toThrow('cut or damaged');
});

test("a flipped bit in a member's size in a zip's directory is never the contestant's fault", async () => {
  using folder = folderWith();
  const sizeAt = CHECKED.zip.lastIndexOf('PK\x01\x02') + 24;
  for (let bit = 0; bit < 32; bit++) {
    const { problems } = await readAll(folder, flipped(CHECKED.zip, 8 * sizeAt + bit));
    expect([bit, problems]).toEqual([bit, [expect.stringContaining('cut or damaged')]]);
  }
});

test.each(['zip', 'tar'])('in a %s, a character that ends in the byte of a backslash hides no file', async (kind) => {
  using folder = folderWith();
  const legacy = async (name) => {
    const archive = await PACKERS[kind]({ [name]: IN });
    const patched = Buffer.from(archive.toString('latin1').replaceAll('XXXXY', 'test\x95'), 'latin1');
    return kind === 'tar' ? withFirstHeader(patched, () => {}) : patched;
  };
  for (const [name, expected] of [
    ['XXXXY\\.in', /^test.¥\.in$/],
    ['XXXXY\\', /^test.¥$/],
    ['XXXXY\\1.in', /^test.\/1\.in$/],
  ]) {
    expect(Object.keys((await readAll(folder, await legacy(name))).files)).toEqual([expect.stringMatching(expected)]);
  }
});

test('a cut gzipped tar gives every member that lies whole before the cut', async () => {
  using folder = folderWith();
  const whole = gzipSync(TARS.ustar);
  for (let length = 200; length < whole.length; length += IS_SWEEP ? 7 : 49) {
    const cut = whole.subarray(0, length);
    const unpacked = gunzipSync(cut, { finishFlush: 2 });
    const plain = await readAll(folder, unpacked);
    expect([length, (await readAll(folder, cut)).files]).toEqual([length, plain.files]);
  }
});

test('no flipped bit near the end of a gzipped tar passes for a cut', async () => {
  using folder = folderWith();
  const whole = gzipSync(await tarOf({ '1.in': generateBytes({ family: 'uniform', n: 3, m: 7, seed: 19 }) }));
  const { files } = await readAll(folder, whole);
  for (let bit = 8 * (whole.length - 60); bit < 8 * whole.length; bit += IS_SWEEP ? 1 : 5) {
    expect(files).toMatchObject((await readAll(folder, flipped(whole, bit))).files);
  }
});

test('a large gzipped tar with a flipped bit gives no verdict and no write', async () => {
  const archive = gzipSync(await tarOf({ '1.in': IN, 'padding.bin': Buffer.alloc(3e6) }), { level: 0 });
  archive[archive.indexOf(IN) + IN.length - 2] ^= 1;
  using folder = folderWith({ 't.tgz': archive, 'ok/1.out': OUT });
  const solved = await inProcess(['solve', 't.tgz', '--out', 'ok', '--overwrite'], folder);
  expect(solved).toMatchObject({ code: 1, stderr: 't.tgz: the archive is cut or damaged (incorrect data check)\n' });
  expect([folder.list('ok'), folder.read('ok/1.out')]).toEqual([['1.out'], OUT]);
  const { cases } = JSON.parse((await inProcess(['check', 't.tgz', 'ok', '--json'], folder)).stdout);
  expect(cases).toMatchObject([{ name: 't.tgz', verdict: 'fault' }]);
});

test('a cut tar fails check, though its outputs are all there and right', async () => {
  using folder = folderWith({ 't/1.in': IN, 'cut.tar': withoutEnd(await tarOf({ '1.out': OUT })) });
  expect(await inProcess(['check', 't', 'cut.tar'], folder)).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(/1 of 1 accepted\nNo mark: cut.tar cannot be read: the archive is cut/),
  });
});

describe.each([
  ['tar', (tar) => tar],
  ['gzipped tar', gzipSync],
])('a %s', (_, pack) => {
  const withFolder = () => tarOf({ 'sub/': { header: { type: 'directory' } }, ...FILES });
  test.each([
    ['a line end after it', async () => Buffer.concat([TARS.ustar, Buffer.from('\n')])],
    ['a page of text after it', async () => Buffer.concat([TARS.ustar, Buffer.alloc(3000, 'mustard ')])],
    ['many zeros after it', async () => Buffer.concat([TARS.ustar, Buffer.alloc(10e6)])],
    [
      'a second tar after it',
      async () => Buffer.concat([await tarOf({ '1.in': IN }), await tarOf({ '2.in': GRID, '3.in': IN })]),
    ],
    [
      'zeros in a pax header',
      () => tarOf({ ...FILES, '2.in': { header: { pax: { 'SCHILY.xattr.fork': '\0'.repeat(2000) } }, body: GRID } }),
    ],
    [
      'a folder that states a size',
      async () => withFirstHeader(await withFolder(), (header) => header.write('00000010000', 124)),
    ],
  ])('is read with %s', async (_, make) => {
    using folder = folderWith();
    expect(await readAll(folder, pack(await make()))).toEqual({ files: FILES, problems: [] });
  });

  test('does not end at a header that was wiped', async () => {
    using folder = folderWith();
    const { files, problems } = await readAll(folder, pack(Buffer.from(TARS.ustar).fill(0, 1024, 1536)));
    expect([files, problems]).toEqual([{ '1.in': IN }, [expect.stringContaining('cut or damaged')]]);
  });

  test('has its pax names read as Latin-1 if they are not UTF-8', async () => {
    const tar = await tarOf({ 'ą.in': IN, 'large.bin': Buffer.alloc(10e6, ' '), 'ę.in': GRID });
    tar.write('=a\xe9', tar.indexOf('=ą'), 'latin1');
    tar.write('=a\xe8', tar.indexOf('=ę'), 'latin1');
    using folder = folderWith();
    expect(Object.keys((await readAll(folder, pack(tar))).files)).toEqual(['aè.in', 'aé.in', 'large.bin']);
  });
});

test.each(Object.keys(PACKERS))('a %s that is overwritten while it is open gives no bytes', async (kind) => {
  using folder = folderWith({ set: await PACKERS[kind]({ '1.out': OUT }) });
  utimesSync(folder.path('set'), 0, 0);
  const [member] = await listFiles(folder.path('set'));
  folder.write('set', await PACKERS[kind]({ '2.out': OUT }));
  await expect(member.read()).rejects.toThrow(/^the file changed during the run$/);
});

test('a zip of a folder called xl is no workbook', async () => {
  using folder = folderWith();
  const inFolder = await zipOf({ 'xl/1.in': IN }, { compress: false });
  expect((await readAll(folder, inFolder)).files).toEqual({ 'xl/1.in': IN });
  expect((await readAll(folder, await zipOf({ 'xl/worksheets/sheet1.xml': '<a/>' }))).problems).toEqual(['no archive']);
});

describe('past a limit, one path fails and the others are judged', () => {
  const judge = async (folder) => {
    folder.write('t/1.in', IN);
    folder.write('ok/1.out', OUT);
    const { code, stdout } = await inProcess(['check', 't', 'odd', 'ok', '--json'], folder);
    return { code, marks: JSON.parse(stdout).sets.map(markOf) };
  };
  const nameOf = (length) => '/1.out'.padStart(length, 'a');

  test.each([MAX_NAME_BYTES + 1, 200_000, 3_000_000])('a name of %d bytes', async (length) => {
    using folder = folderWith({ odd: await tarOf({ '1.out': OUT, [nameOf(length)]: OUT }) });
    const refusal =
      'no mark: odd cannot be read: the name of its member "aaaaaaaaaaaaaaaaaaaaaaaa..." has over 4096 bytes';
    expect(await judge(folder)).toEqual({ code: 1, marks: [refusal, 1] });
  });

  test('but not a name at the limit', async () => {
    using folder = folderWith({ odd: await tarOf({ [nameOf(MAX_NAME_BYTES)]: OUT }) });
    expect(await judge(folder)).toEqual({ code: 0, marks: [1, 1] });
  });

  test('folders that all link to each other', async () => {
    using folder = folderWith({ 'odd/1.out': OUT });
    const names = [...'abcdefgh'];
    for (const from of names) {
      mkdirSync(folder.path(`odd/${from}`));
      for (const to of names) symlinkSync(`../${to}`, folder.path(`odd/${from}/${to}`));
    }
    expect(await judge(folder)).toEqual({
      code: 1,
      marks: [expect.stringMatching(/^no mark: odd cannot be read: its links lead/), 1],
    });
  });
});
