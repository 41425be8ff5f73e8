import type { Arena } from './arena.ts';
import type { Grid } from './grid.ts';
import type { Lanes } from './pack-lanes.ts';
import type { Trips } from './trips.ts';

/**
 * The new table: the lanes between a first and a last gate. O(k) an hour.
 *
 * The last gate charges last(h) = f(0, h). The first gate charges first(h), which by lemma 1 of docs/method.md is
 * whatever makes row h add up to f(h, h). `trips` are those from hour 0.
 */
export function addEndGates(lanes: Lanes, trips: Trips, hours: number, arena: Arena): Grid<Float64Array> {
  const gates = lanes.count + 2;
  const tolls = arena.float64('answer.tolls', hours * gates).fill(0);
  let next = 0;
  for (let hour = 0, row = 0; hour < hours; hour++, row += gates) {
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
  return { hours, gates, tolls };
}
