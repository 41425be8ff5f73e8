/** The method as a contestant would write it, with a switch for each mistake. It shares nothing with `src`. */

const exact = (value: number) => value;

/** An entry with no mistake. A mutant overrides some of these. */
export const RIGHT = {
  /** What a variable of each kind keeps of a value. */
  toll: exact,
  excess: exact,
  setWeight: exact,
  arcWeight: exact,
  laneToll: exact,
  rowSum: exact,
  tripCost: exact,
  printed: exact,
  key: exact,
  infinity: Infinity,
  /** Whether the arrays have room. */
  holdsGrid: (_n: number, _m: number) => true,
  holdsArcs: (_count: number) => true,
  holdsTable: (_n: number, _k: number) => true,
  /** Keys that merges may copy in time, if sets are sorted arrays. */
  copies: Infinity,
  /** Hours and gates that the sweep leaves out at the end. */
  skippedHours: 0,
  skippedGates: 0,
  leaves: (j: number, limit: number) => j <= limit,
};

export type Habits = typeof RIGHT;

export class Crash extends Error {}

function ensure(holds: boolean, what: string) {
  if (!holds) throw new Crash(what);
}

/** The first line and the rows of the output. @throws Crash */
export function runEntry(input: number[][], q: number, habits: Habits) {
  const [n, m] = [input.length, input[0].length];
  ensure(habits.holdsGrid(n, m), 'the grid');
  const rows = input.map((row) => row.map(habits.toll));
  const arcs = findArcs(rows, habits);
  ensure(habits.holdsArcs(arcs.length), 'the arcs');
  const lanes = packLanes(arcs, n, m, habits);
  const k = lanes.length + 2;
  ensure(habits.holdsTable(n, k), 'the table');
  return { k, rows: q === 1 ? addEndGates(rows, lanes, habits) : [] };
}

/** A weighted set of hours is a binary trie with no single children, or null. A leaf has bit 0. */
function findArcs(rows: number[][], habits: Habits) {
  const leaf = (key, sum) => ({ key, bit: 0, low: null, high: null, size: 1, sum: habits.setWeight(sum) });
  const fork = (low, high, bit) => {
    if (!low || !high) return low ?? high;
    return { key: low.key, bit, low, high, size: low.size + high.size, sum: habits.setWeight(low.sum + high.sum) };
  };
  const merge = (a, b) => {
    if (!a || !b) return a ?? b;
    if (a.bit < b.bit) return merge(b, a);
    const bit = a.key === b.key ? 0 : 1 << (31 - Math.clz32(a.key ^ b.key));
    if (bit > a.bit) return a.key & bit ? fork(b, a, bit) : fork(a, b, bit);
    if (a.bit === 0) return leaf(a.key, a.sum + b.sum);
    if (a.bit === b.bit) return fork(merge(a.low, b.low), merge(a.high, b.high), a.bit);
    return b.key & a.bit ? fork(a.low, merge(a.high, b), a.bit) : fork(merge(a.low, b), a.high, a.bit);
  };
  /** What stays, and `weight` of the largest keys. */
  const split = (set, weight) => {
    if (!set || weight <= 0) return [set, null];
    if (weight >= set.sum) return [null, set];
    if (set.bit === 0) return [leaf(set.key, set.sum - weight), leaf(set.key, weight)];
    const [[low, lowTop], [high, highTop]] = [split(set.low, weight - set.high.sum), split(set.high, weight)];
    return [fork(low, high, set.bit), fork(lowTop, highTop, set.bit)];
  };
  const arcs = [];
  const collect = (set, j) => {
    if (set?.bit === 0) arcs.push({ i: set.key, j, weight: habits.arcWeight(set.sum) });
    else if (set) for (const half of [set.low, set.high]) collect(half, j);
  };

  const sets = rows[0].map(() => null);
  let copies = 0;
  for (let hour = 1; hour < rows.length - habits.skippedHours; hour++) {
    let carry = null;
    let excess = 0;
    for (let gate = 1; gate < sets.length - 1 - habits.skippedGates; gate++) {
      if (carry && sets[gate]) copies += carry.size + sets[gate].size;
      excess = habits.excess(excess + rows[hour - 1][gate] - rows[hour][gate]);
      [sets[gate], carry] = split(merge(sets[gate], carry), excess);
      if (excess >= 0) continue;
      sets[gate] = merge(sets[gate], leaf(habits.key(hour - 1), -excess));
      excess = 0;
    }
    collect(carry, hour);
    ensure(copies <= habits.copies, 'the time');
  }
  return arcs;
}

/** The tolls of each lane, from the one next to the last gate. */
function packLanes(arcs, n: number, m: number, habits: Habits) {
  const starting = Array.from({ length: n }, () => []);
  for (const arc of arcs) starting[arc.i].push(arc);
  const lanes = [];
  let used = 0;
  const move = (from, to) => {
    const { j, weight } = from.pop();
    to.push({ j, weight: weight + (to.at(-1)?.j === j ? to.pop().weight : 0) });
    return weight;
  };
  for (let hour = 1; hour < n; hour++) {
    const carry = starting[hour - 1];
    if (lanes.length === used) lanes.push({ stack: [], total: 0, tolls: new Float64Array(n) });
    ensure(lanes.length <= m, 'the lanes');
    for (let at = lanes.length - 1; at >= 0; at--) {
      const lane = lanes[at];
      const limit = at === 0 ? hour : (lanes[at - 1].stack.at(-1)?.j ?? n);
      while (carry.length > 0 && !habits.leaves(carry.at(-1).j, limit)) lane.total += move(carry, lane.stack);
      while (lane.stack.length > 0 && habits.leaves(lane.stack.at(-1).j, limit)) lane.total -= move(lane.stack, carry);
      lane.tolls[hour] = habits.laneToll(lane.total);
      if (lane.tolls[hour] !== 0) used = Math.max(used, at + 1);
    }
  }
  return lanes.slice(0, used).map(({ tolls }) => tolls);
}

function addEndGates(rows: number[][], lanes: Float64Array[], habits: Habits) {
  const m = rows[0].length;
  const best = rows[0].map((toll, gate) => (gate === 0 ? toll : habits.infinity));
  return rows.map((row, hour) => {
    for (let gate = 1; gate < m - 1; gate++) {
      best[gate] = Math.min(best[gate], habits.tripCost(best[gate - 1] + row[gate]));
    }
    const last = best[m - 2] + row[m - 1];
    const inner = lanes.map((tolls) => tolls[hour]).reverse();
    const sum = row.reduce((total, toll) => habits.rowSum(total + toll), 0);
    return [inner.reduce((rest, toll) => rest - toll, sum - last), ...inner, last].map(habits.printed);
  });
}
