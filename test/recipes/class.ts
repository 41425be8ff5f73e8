/** docs/class.md, on downloads from Moodle and Canvas that hold every kind of hand-in. */
import assert from 'node:assert/strict';
import { mkdirSync, readdirSync, rmSync } from 'node:fs';
import { MANUALS_CLASS, STUDENTS, TESTS, WHOLE } from '../outputs/hand-ins.ts';
import { below, RIGHT, WRONG } from '../outputs/layouts.ts';
import { PACKERS, zipOf } from '../support/archives.ts';
import { expectAsShown, recipes } from './blocks.ts';
import { checkout, cleanCheckout } from './checkout.ts';
import { paste } from './terminal.ts';

const PAGE = 'docs/class.md';
const ONE_WRONG = { ...WHOLE, '2.out': WRONG };
const zip = await zipOf(WHOLE);

/** `mark` is the accepted outputs out of 3, or the reason why there is none. */
const HAND_INS = [
  { name: 'Ann Lee', files: WHOLE, mark: 3 },
  { name: 'Ann Lee', files: { '2.out': RIGHT }, mark: 1 },
  { name: 'Late', late: true, files: { 'hw.zip': await zipOf(ONE_WRONG) }, mark: 2 },
  { name: 'Report', files: { 'hw.zip': zip, 'report.pdf': '%PDF-1.7\n' }, mark: 3 },
  { name: 'Tar', files: { 'hw.tar.gz': await PACKERS['tar.gz'](below('hw', ONE_WRONG)) }, mark: 2 },
  { name: 'Zoë Capitals', files: { 'HW.ZIP': zip }, mark: 3 },
  { name: 'O"Hara, $(x)', files: { "it's my_hw_2 #1!.zip": zip }, mark: 3 },
  { name: 'Nested', files: { 'hw.zip': await zipOf({ 'inner.zip': zip }) }, mark: /inner.zip may hold outputs/ },
  ...(await Promise.all(Object.entries(STUDENTS).map(asHandIn))),
].map((handIn, at) => ({ ...handIn, id: 70 + at }));

/** Canvas takes no folder, so a student who has one packs it. */
async function asHandIn([name, [files, shut, mark = shut]]) {
  if (Object.keys(files).every((file) => !file.includes('/'))) return { name, files, mark };
  return { name, files: { 'hw.zip': await zipOf(files) }, mark: /differs from hw.zip.mine/ };
}

/** As Canvas spells a name or an anonymous id. */
const canvasName = ({ name }) => name.toLowerCase().replace(/[^a-z]/g, '');
const anonymousId = ({ id }) => (id % 2 === 0 ? `${id}xQz` : `Ab${id}c`);
const lateMark = ({ late }) => (late ? ['LATE'] : []);

/** Some versions of Moodle add a last `_`. */
const moodleFolder = ({ name, id }, kind = 'file') =>
  `moodle/${name}_${id}_assignsubmission_${kind}${id % 2 ? '_' : ''}`;
const MOODLE_FOLDERS = 'moodle/*_assignsubmission_file*';
const CANVAS = {
  named: (handIn) => [canvasName(handIn), ...lateMark(handIn), handIn.id].join('_'),
  anonymous: (handIn) => [...lateMark(handIn), 'anon', anonymousId(handIn)].join('_'),
};

function write(files): void {
  for (const [name, data] of Object.entries(files)) checkout.write(name, data);
}

function downloadFromCanvas(handIns, prefixOf): void {
  rmSync(checkout.path('canvas'), { recursive: true, force: true });
  let attachment = 9000;
  for (const handIn of handIns) {
    for (const [name, data] of Object.entries(handIn.files)) {
      checkout.write(`canvas/${prefixOf(handIn)}_${attachment++}_${name}`, data);
    }
  }
}

/** Each student's row in the table and line in the CSV must be as `HAND_INS` has them. */
async function expectMarks(recipe: string, handIns, folderOf): Promise<void> {
  const table = (await paste(recipe, { expected: 1 })).split(/^outputs .*\n/m)[1].split('\n');
  const students = folderOf === moodleFolder ? MOODLE_FOLDERS : 'canvas-students/*';
  await paste(recipes(PAGE, 'Marks as CSV')[0].replace(MOODLE_FOLDERS, students));
  const [header, ...lines] = checkout.read('marks.csv').trimEnd().split('\n');
  assert.equal(header, '\ufeff"student","q = 0","q = 0 maximum","q = 1","q = 1 maximum","patterns","notes"');
  assert.equal(lines.length, handIns.length);
  for (const handIn of handIns) {
    const student = folderOf(handIn);
    const row = table
      .find((line) => line.startsWith(`${student} `))
      .slice(student.length)
      .trim();
    const line = lines.find((each) => each.startsWith(`"${student.replaceAll('"', '""')}",`));
    const [, first, second] = /",(\d*),2,(\d*),1,"/.exec(line);
    if (typeof handIn.mark === 'number') {
      assert.equal(Number.parseInt(first, 10) + Number.parseInt(second, 10), handIn.mark, line);
      assert.ok(row.startsWith(`${first} of 2    ${second} of 1`), row);
    } else {
      assert.deepEqual([first, second, line.endsWith(`,"${row}"`)], ['', '', true], line);
      assert.match(/^no mark: (.*)/.exec(row)[1], handIn.mark);
    }
  }
}

async function markCanvas(prefixOf): Promise<void> {
  cleanCheckout();
  write(TESTS);
  const [recipe] = recipes(PAGE, 'From Canvas');
  const folderOf = (handIn) => `canvas-students/${prefixOf(handIn)}`;
  // An earlier download, in which the first student had handed in another file, and the third was not yet late.
  const draft = { ...HAND_INS[0], files: { 'draft.zip': await zipOf(ONE_WRONG) }, mark: 2 };
  const earlier = [draft, HAND_INS[1], { ...HAND_INS[2], late: false }];
  for (const handIns of [earlier, HAND_INS]) {
    downloadFromCanvas(handIns, prefixOf);
    const download = readdirSync(checkout.path('canvas'));
    await expectMarks(recipe, handIns, folderOf);
    assert.deepEqual(readdirSync(checkout.path('canvas')), download);
  }
}

export const CLASS_STEPS = {
  async "class.md gives its own class the table that it shows, and hal's own work no marks"() {
    cleanCheckout();
    write(MANUALS_CLASS);
    mkdirSync(checkout.path('out/dan'));
    const [recipe] = recipes(PAGE, 'Judging a class');
    expectAsShown(PAGE, recipe, await paste(recipe, { expected: 1 }));
    assert.match(await paste(recipes(PAGE, 'A student with no mark')[0], { expected: 1 }), /q = 0: 0 of 2 accepted/);
  },

  async 'class.md marks a download from Moodle'() {
    cleanCheckout();
    write(TESTS);
    for (const handIn of HAND_INS) write(below(moodleFolder(handIn), handIn.files));
    for (const handIn of HAND_INS)
      write(below(moodleFolder(handIn, 'onlinetext'), { 'onlinetext.html': '<p>Done</p>' }));
    const [recipe] = recipes(PAGE, 'From Moodle');
    await expectMarks(recipe, HAND_INS, moodleFolder);
  },

  'class.md marks a download from Canvas, and then a later one': () => markCanvas(CANVAS.named),
  'class.md does so with anonymous grading too': () => markCanvas(CANVAS.anonymous),

  async 'class.md counts a corrected output once it has replaced the older one'() {
    cleanCheckout();
    write(TESTS);
    downloadFromCanvas([{ ...HAND_INS[0], files: { ...ONE_WRONG, '2-1.out': RIGHT } }, HAND_INS[3]], CANVAS.named);
    const [recipe] = recipes(PAGE, 'From Canvas');
    assert.match(await paste(recipe, { expected: 1 }), /annlee_70 +no mark: 2-1.out/);
    await paste('mv canvas-students/annlee_70/2-1.out canvas-students/annlee_70/2.out');
    assert.match(await paste(recipe.trimEnd().split('\n').at(-1)), /annlee_70 +2 of 2 +1 of 1/);
  },

  async 'class.md writes no cell that starts a formula'() {
    cleanCheckout();
    write({ ...TESTS, ...below('=1+1', WHOLE), ...below('@bob', WHOLE) });
    await paste(recipes(PAGE, 'Marks as CSV')[0].replace(MOODLE_FOLDERS, "'=1+1' @bob"));
    assert.deepEqual(checkout.read('marks.csv').match(/^"[^"]*"/gm), [`"'=1+1"`, `"'@bob"`]);
  },

  async 'class.md fails and keeps the marks, if a path is mistyped or holds no test'() {
    cleanCheckout();
    write({ ...TESTS, ...below(moodleFolder(HAND_INS[0]), WHOLE), 'notes/a.md': 'Text.', 'marks.csv': 'earlier' });
    const [recipe] = recipes(PAGE, 'Marks as CSV');
    for (const [right, wrong] of ['tests tset', 'tests notes', 'moodle modle'].map((pair) => pair.split(' '))) {
      assert.doesNotMatch(await paste(`${recipe.replace(right, wrong)}echo "exit $?"`), /exit 0/);
      assert.equal(checkout.read('marks.csv'), 'earlier');
    }
  },
};
