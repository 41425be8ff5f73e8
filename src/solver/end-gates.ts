import type { Arena } from './arena.ts';
import type { Grid } from './grid.ts';
import type { Lanes } from './pack-lanes.ts';
import type { Trips } from './trips.ts';

/**
 * Hours `from` up to `to` of the new table: the lanes between a first and a last gate. O(k) an hour.
 *
 * A trip from hour 0 can get round every wall, so the last gate charges f(0, h). The first gate
 * charges whatever makes row h add up to f(h, h). `trips` are those from hour 0.
 */
export function addEndGates(lanes: Lanes, trips: Trips, from: number, to: number, arena: Arena): Grid<Float64Array> {
  const gates = lanes.count + 2;
  const tolls = arena.float64('answer.tolls', (to - from) * gates).fill(0);
  const table = { hours: to - from, gates, tolls };
  let next = from === 0 ? 0 : lanes.ends[from - 1];
  for (let hour = from, row = 0; hour < to; hour++, row += gates) {
    const lastGate = row + gates - 1;
    const end = lanes.ends[hour];
    let rest = trips.withinHour[hour] - trips.fromStart[hour];
    for (; next < end; next++) {
      tolls[lastGate - end + next] = lanes.tolls[next];
      rest -= lanes.tolls[next];
    }
    tolls[row] = rest;
    tolls[lastGate] = trips.fromStart[hour];
  }
  return table;
}
