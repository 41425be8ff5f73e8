/** Step 2: is it an output? One file speaks for its whole family, so that a program cannot hide behind what it prints. */
import { contentsOf, type Entry } from '../files/entry.ts';
import { roleOf } from '../files/naming.ts';
import { endingOf, isLog } from './shape.ts';
import { pairsIn, type SpeltFamily } from './spell.ts';

/** A right table may stand on one line with `k`, and a wrong answer may be `-1`. */
const ONLY_INTEGERS = /^[-\d\s]+$/;

type Look = 'output' | 'input' | 'other';

/** The families that hold outputs, in their order. Logs do only if nothing else does. */
export async function keepOutputs(families: readonly SpeltFamily[]): Promise<SpeltFamily[]> {
  const outputs = await byLooks(families.filter(({ shape }) => !isLog(shape)));
  return outputs.length > 0 ? outputs : byLooks(families.filter(({ shape }) => isLog(shape)));
}

async function byLooks(families: readonly SpeltFamily[]): Promise<SpeltFamily[]> {
  const looks = new Map<SpeltFamily, Look>();
  for (const family of families) looks.set(family, await lookOfFamily(family));
  // If `ann/1.txt` is an output, then so is `bob/1.txt`, unless it is a copy of the input.
  const endings = new Set(families.filter((each) => looks.get(each) === 'output').map(({ shape }) => endingOf(shape)));
  return families.filter((family) => looks.get(family) !== 'input' && endings.has(endingOf(family.shape)));
}

async function lookOfFamily(family: SpeltFamily): Promise<Look> {
  let look: Look = 'other';
  for (const [, file] of pairsIn(family)) {
    const own = await lookOf(file);
    if (own === 'output') return own;
    if (own === 'input') look = own;
  }
  return look;
}

async function lookOf(file: Entry): Promise<Look> {
  if (roleOf(file.name) === 'answer') return 'output';
  const contents = await contentsOf(file);
  if (contents === 'grid' || contents === 'titled grid') return 'input';
  if (contents === 'answer' || contents === 'empty' || contents === 'unreadable') return 'output';
  return ONLY_INTEGERS.test(Buffer.from(await file.head()).toString()) ? 'output' : 'other';
}
