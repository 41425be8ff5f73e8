/** docs/method.md: its worked example, recomputed from the page's own input, and its lemmas on random grids. */
import { readFileSync } from 'node:fs';
import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { drawSvg, explainBytes, solveBytes } from '../../src/index.ts';
import { anyRows, bytes, caseFile, text } from '../support/grids.ts';
import { parseText, plainArcs, plainF, plainLanes, plainTable, WRONG_FORMULAS } from '../support/plain.ts';

const doc = (name) => readFileSync(new URL(`../../docs/${name}`, import.meta.url), 'utf8');
const sum = (items) => items.reduce((total, { weight }) => total + weight, 0);

/** The cheapest trip whose hours are least, by trying every trip. Hours count from 0. */
function earliestTrip(rows, start, end) {
  const gates = rows[0].length;
  const tripsFrom = (trip) =>
    trip.length === gates - 1
      ? [[...trip, end]]
      : rows.flatMap((_, hour) => (hour >= trip.at(-1) && hour <= end ? tripsFrom([...trip, hour]) : []));
  const cost = (trip) => trip.reduce((total, hour, gate) => total + rows[hour][gate], 0);
  return tripsFrom([start]).reduce((best, trip) => (cost(trip) < cost(best) ? trip : best));
}

/** The sweep as the page words it, with a key of weight w kept as w copies. Yields the state after each cell. */
function* plainSweep(rows) {
  const sets = rows[0].map(() => []);
  for (let hour = 1; hour < rows.length; hour++) {
    let [carry, excess] = [[], 0];
    for (let gate = 1; gate < rows[0].length - 1; gate++) {
      const [before, fall] = [sets[gate], rows[hour - 1][gate] - rows[hour][gate]];
      const merged = [...before, ...carry].sort((one, other) => other - one);
      excess += fall;
      carry = merged.splice(0, Math.max(0, excess));
      sets[gate] = [...Array(Math.max(0, -excess)).fill(hour - 1), ...merged];
      excess = Math.max(0, excess);
      yield { hour, gate, before, fall, excess, set: sets[gate], carry };
    }
  }
}

describe('the example', () => {
  const page = doc('method.md');
  const input = /^```text\n(6 6 1\n.*?)```/ms.exec(page)[1];
  const { rows } = parseText(input);
  const pair = ({ i, j }) => `(${i + 1},${j + 1})`;
  /** The page's lines, without the spaces that align them. */
  const lines = page.replace(/ +/g, ' ').replace(/^ /gm, '');
  const expectRows = (table) =>
    expect(lines).toContain(table.map((row) => `| ${row.join(' | ')} |\n`.replace(/ +/g, ' ')).join(''));

  test('has its f', () => {
    expectRows(
      plainF(rows).map((row, start) => [`a = ${start + 1}`, ...row.map((cost, end) => (end < start ? '' : cost))]),
    );
  });

  test('has its arcs', () => {
    const arcs = plainArcs(rows).sort((one, other) => one.i - other.i || one.j - other.j);
    expectRows([['arc', ...arcs.map(pair)]]);
    expectRows([['weight', ...arcs.map(({ weight }) => weight)]]);
    const f = plainF(rows);
    expect(page).toContain(`weight(2, 4) = ${f[2][2]} + ${f[1][3]} - ${f[2][3]} - ${f[1][2]} = 2`);
  });

  test('has its chain, and the trips that it holds apart', () => {
    const chain = explainBytes(bytes(input)).certificate.map(({ i, j }) => ({ i: i - 1, j: j - 1 }));
    const trip = (start, end) =>
      earliestTrip(rows, start, end)
        .map((hour) => hour + 1)
        .join(' ');
    expectRows(chain.map((arc) => [pair(arc), trip(arc.i, arc.j - 1), trip(arc.i + 1, arc.j)]));
    expect(page).toContain(`\`k\` is ${chain.length + 2}`);
  });

  test('has its lanes', () => {
    const wallsIn = (walls, lane) =>
      walls
        .filter((wall) => wall.lane === lane)
        .map(pair)
        .sort()
        .join(' ');
    expectRows(plainLanes(rows).map((walls, hour) => [hour + 1, ...[2, 1, 0].map((lane) => wallsIn(walls, lane))]));
  });

  test('has its answer and its picture', () => {
    expect(page).toContain(`\`\`\`text\n${text(solveBytes(bytes(input)))}\`\`\``);
    expect(doc('method.svg')).toBe(drawSvg(bytes(input)));
  });

  test('has its last hour of the sweep', () => {
    const keys = (copies) =>
      [...new Set(copies)]
        .reverse()
        .map((key) => `${key + 1}:${copies.filter((copy) => copy === key).length}`)
        .join(' ');
    const cells = [...plainSweep(rows)].filter(({ hour }) => hour === rows.length - 1);
    expectRows(
      cells.map(({ gate, before, fall, excess, set, carry }) => [
        gate + 1,
        keys(before),
        fall,
        excess,
        keys(set),
        keys(carry),
      ]),
    );
  });

  test('has what the wrong formulas give', () => {
    const figures = (formula, name) => {
      const file = caseFile(`${name}.in`);
      return `| \`${name}\` | ${WRONG_FORMULAS[formula](parseText(file).rows)} | ${explainBytes(file).k} |`;
    };
    expect(lines).toContain(figures('each arc crosses the next', 'lane-change'));
    expect(lines).toContain(figures('all arcs cross one another', 'staircase'));
  });
});

describe('on random grids,', () => {
  const forAll = (side, check) => fc.assert(fc.property(anyRows(side), check), { numRuns: 300 });
  const pairsOf = (rows) => rows.flatMap((_, a) => rows.slice(a).map((_, more) => [a, a + more]));
  const spanning = (rows, a, b) => plainArcs(rows).filter(({ i, j }) => i < a && b < j);

  test('lemma 1: f is the end gates and the walls that span a trip', async () => {
    await forAll(8, (rows) => {
      const [f, table] = [plainF(rows), plainTable(rows)];
      const pairs = pairsOf(rows);
      expect(pairs.map(([a, b]) => table[a][0] + table[b].at(-1) + sum(spanning(rows, a, b)))).toEqual(
        pairs.map(([a, b]) => f[a][b]),
      );
    });
  });

  test('lemma 3: an arc holds two trips apart', async () => {
    await forAll(6, (rows) => {
      for (const { i, j } of plainArcs(rows)) {
        const [early, late] = [earliestTrip(rows, i, j - 1), earliestTrip(rows, i + 1, j)];
        expect(early.slice(1).filter((hour, gate) => hour >= late[gate])).toEqual([]);
      }
    });
  });

  test('lemmas 5 and 6: a wall moves only forward, and never catches up with one that ends sooner', async () => {
    await forAll(14, (rows) => {
      const lanes = plainLanes(rows);
      const offences = lanes.slice(1).flatMap((walls, hour) =>
        walls.filter((wall) => {
          const was = lanes[hour].find(({ i, j }) => i === wall.i && j === wall.j)?.lane ?? Infinity;
          return wall.lane > was || lanes[hour].some(({ j, lane }) => j < wall.j && lane < was && lane >= wall.lane);
        }),
      );
      expect(offences).toEqual([]);
    });
  });

  test('lemma 8: the driver pays each wall that spans the trip once, and no other', async () => {
    await forAll(9, (rows) => {
      const [lanes, count] = [plainLanes(rows), plainTable(rows)[0].length - 2];
      const drive = ([a, b]) => {
        let [next, paid] = [count - 1, 0];
        for (let hour = a; hour <= b; hour++) {
          const ahead = () => lanes[hour].filter(({ lane }) => lane === next);
          for (; next >= 0 && ahead().every(({ j }) => j > b); next--) paid += sum(ahead());
        }
        return [next, paid];
      };
      expect(pairsOf(rows).map(drive)).toEqual(pairsOf(rows).map(([a, b]) => [-1, sum(spanning(rows, a, b))]));
    });
  });

  test('lemma 10: the set and the carry hold the two losses', async () => {
    await forAll(7, (anySize) => {
      const rows = anySize.map((row) => row.map((toll) => toll % 9));
      const P = (a, h, t) => (t === 0 ? 0 : Math.min(h > a ? P(a, h - 1, t) : Infinity, P(a, h, t - 1) + rows[h][t]));
      for (const { hour: h, gate: t, excess, set, carry } of plainSweep(rows)) {
        const from = (keys, a) => keys.filter((key) => key >= a).length;
        const starts = Array.from({ length: h }, (_, a) => a);
        expect(starts.map((a) => [from(set, a), excess - from(carry, a)])).toEqual(
          starts.map((a) => [P(a, h, t - 1) + rows[h][t] - P(a, h, t), P(a, h - 1, t) - P(a, h, t)]),
        );
      }
    });
  });
});
