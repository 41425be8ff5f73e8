/**
 * Step 1: whose is this file? It belongs to the input whose name it contains.
 *
 * A file proposes a shape for each place at which a name occurs: `1_v2.out` proposes `*_v2.out` for `1.in`, and
 * `1_v*.out` for `2.in`. The shape that most files propose takes them, and the others choose again.
 */
import { groupBy } from '../base/group-by.ts';
import type { Entry } from '../files/entry.ts';
import type { InputNames } from './names/input-names.ts';
import { type Part, withoutTestWord } from './names/letters.ts';
import { MAX_PLACES, type Place, placesIn } from './names/places.ts';
import { addedWordsOf } from './shape.ts';

export interface Proposal {
  readonly file: Entry;
  /** The file's name as a pattern gives it, which is without `.gz`. */
  readonly name: string;
  readonly place: Place;
  /** Where the input's name occurs again, as in `1/1.out`. */
  readonly repeat?: Part;
}

/** The files that are named alike: see shape.ts. */
export interface Family {
  readonly shape: string;
  readonly members: readonly Proposal[];
}

/** No file is in two families. They come in the order of `files`, which are by name. */
export function findFamilies(names: InputNames, files: ReadonlyMap<string, Entry>): Family[] {
  const proposals = [...files.values()].flatMap((file) => {
    const unpacked = file.name.replace(/\.gz$/, '');
    const name = files.has(unpacked) ? file.name : unpacked;
    return proposalsOf(file, name, placesIn(name, names));
  });
  const familyOf = vote([...groupBy(proposals, shapeOf)].map(([shape, members]) => ({ shape, members })));
  return [...new Set([...files.values()].flatMap((file) => familyOf.get(file) ?? []))];
}

function proposalsOf(file: Entry, name: string, places: readonly Place[]): Proposal[] {
  const proposals: Proposal[] = places.map((place) => ({ file, name, place }));
  for (const first of places) {
    const [one] = spansOf(first);
    for (const second of places) {
      const [other, ...groups] = spansOf(second);
      if (!one || one.text !== other?.text || one.end > other.start) continue;
      // In `1/secret/1.out`, only the second place knows the group.
      if (groups.some(({ start }) => start >= one.end)) proposals.push({ file, name, place: second, repeat: one });
      else proposals.push({ file, name, place: first, repeat: other });
    }
  }
  // A name such as `1/1/1/1/...` would propose every two of its places.
  return proposals.slice(0, 2 * MAX_PLACES);
}

/** Where the file has its input's name, and then its groups. */
function spansOf({ owners }: Place): Part[] {
  return owners[0].matches.map(({ inFile }) => inFile);
}

function shapeOf({ name, place, repeat }: Proposal): string {
  const [own, ...groups] = spansOf(place);
  const spans = [own, repeat, ...groups].filter((span) => span !== undefined);
  let shape = name;
  // From the back, so that the spans further ahead stay where they are.
  for (const span of spans.sort((one, other) => other.start - one.start)) {
    const rest = shape.slice(span.end);
    shape = shape.slice(0, span.start) + (groups.includes(span) ? rest.replace(/^\//, '') : `*${rest}`);
  }
  return shape;
}

/** Gives each file to the largest family that it can still join. */
function vote(families: readonly Family[]): Map<Entry, Family> {
  const familyOf = new Map<Entry, Family>();
  const bySize = groupBy(families, ({ members }) => members.length);
  for (let size = Math.max(0, ...bySize.keys()); size > 0; size--) {
    for (const family of plainestFirst(bySize.get(size) ?? [], familyOf)) {
      const members = family.members.filter(({ file }) => !familyOf.has(file));
      if (members.length < size) {
        const smaller = bySize.get(members.length) ?? [];
        smaller.push({ shape: family.shape, members });
        bySize.set(members.length, smaller);
        continue;
      }
      // One file alone is no sign that `sample.out` answers `a.in`.
      if (size === 1 && members[0].place.isWithinWord) continue;
      for (const { file } of members) familyOf.set(file, family);
    }
  }
  return familyOf;
}

/** Settles a tie: `*.out` comes before `1-*.out`, and `*.run1.out` before `1.run*.out`. */
function plainestFirst(families: readonly Family[], familyOf: ReadonlyMap<Entry, Family>): Family[] {
  const open = families.filter(({ members }) => members.some(({ file }) => !familyOf.has(file)));
  const rated = open.map((family) => {
    const shape = withoutTestWord(family.shape);
    return {
      family,
      added: addedWordsOf(shape).length,
      touchesLetter: Number(/\p{L}\*|\*\p{L}/u.test(shape)),
      repeats: Number(family.members[0].repeat !== undefined),
    };
  });
  rated.sort(
    (one, other) =>
      Math.sign(one.added) - Math.sign(other.added) ||
      one.touchesLetter - other.touchesLetter ||
      one.added - other.added ||
      one.repeats - other.repeats,
  );
  return rated.map(({ family }) => family);
}
