/** The problem as the statement defines it, with tables and exhaustive search. Shares nothing with `src`. */

export type Rows = number[][];

/** `f[i][j]` for `i <= j`: try every hour in which each gate can be passed. */
export function plainF(rows: Rows) {
  const gates = rows[0].length;
  return rows.map((_, start) => {
    let costs = rows.map((row, hour) => (hour === start ? row[0] : Infinity));
    for (let gate = 1; gate < gates; gate++) {
      const before = costs;
      costs = rows.map((row, hour) => Math.min(...before.slice(0, hour + 1)) + row[gate] + 0);
    }
    return costs;
  });
}

/** In order of rising j and falling i, with hours from 0. */
export function plainArcs(rows: Rows) {
  const f = plainF(rows);
  const arcs = [];
  for (let j = 2; j < rows.length; j++) {
    for (let i = j - 2; i >= 0; i--) {
      const weight = f[i + 1][j - 1] + f[i][j] - f[i + 1][j] - f[i][j - 1];
      if (weight !== 0) arcs.push({ i, j, weight });
    }
  }
  return arcs;
}

/** 2 plus the length of the longest strictly rising list of arcs that `accepts`. */
function longest(rows: Rows, accepts) {
  const arcs = plainArcs(rows);
  const extend = (list) => {
    const last = list.at(-1);
    const longer = arcs.filter(({ i, j }) => !last || (i > last.i && j > last.j)).map((arc) => extend([...list, arc]));
    return Math.max(list.length > 0 && accepts(list) ? list.length : 0, ...longer);
  };
  return 2 + extend([]);
}

export const plainK = (rows: Rows) => longest(rows, (list) => list.at(-1).i - list[0].j <= list.length - 3);

/** Two plausible formulas that pass both examples. Arcs cross when each has an end within the other. */
const cross = (earlier, later) => later.i < earlier.j;
export const WRONG_FORMULAS = {
  'each arc crosses the next': (rows: Rows) =>
    longest(rows, (list) => list.slice(1).every((arc, at) => cross(list[at], arc))),
  'all arcs cross one another': (rows: Rows) => longest(rows, (list) => cross(list[0], list.at(-1))),
};

export function inputText(rows: Rows, q = 1) {
  return `${rows.length} ${rows[0].length} ${q}\n${tableText(rows)}`;
}

export const tableText = (rows: Rows) => rows.map((row) => `${row.join(' ')}\n`).join('');

/** The first line and the rows under it, of a clean input or answer. */
export function parseText(text: string | Uint8Array) {
  const lines = Buffer.from(text).toString().trimEnd().split('\n');
  const [head, ...rows] = lines.map((line) => line.split(' ').map(Number));
  return { head, rows };
}

/** The lanes by their one-line rule: for each hour, the lane of each wall that stands in it. */
export function plainLanes(rows: Rows) {
  const arcs = plainArcs(rows);
  let before = [];
  return rows.map((_, hour) => {
    const laneOf = ({ i, j }) => 1 + Math.max(-1, ...before.filter((a) => a.i < i && a.j < j).map(({ lane }) => lane));
    before = arcs.filter(({ i, j }) => i < hour && hour < j).map((arc) => ({ ...arc, lane: laneOf(arc) }));
    return before;
  });
}

/** The table that those lanes give, between the end gates that the identity for f asks for. */
export function plainTable(rows: Rows) {
  const [f, walls] = [plainF(rows), plainLanes(rows)];
  const lanes = 1 + Math.max(-1, ...walls.flat().map(({ lane }) => lane));
  return walls.map((standing, hour) => {
    const inner = Array(lanes).fill(0);
    for (const { lane, weight } of standing) inner[lanes - 1 - lane] += weight;
    return [f[hour].at(-1) - f[0].at(-1), ...inner, f[0][hour]];
  });
}
