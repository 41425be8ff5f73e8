/** Single rows of the table of f, each in O(n m) by the plain recurrence. */
import { Arena } from './arena.ts';
import type { Grid } from './grid.ts';

export interface Trips {
  /** f(start, h) for every hour h from `start` on. */
  readonly fromStart: Float64Array;
  /** f(h, h) for the same hours. */
  readonly withinHour: Float64Array;
}

export function tripCosts(grid: Grid, start: number, arena: Arena = new Arena()): Trips {
  const trips = {
    fromStart: arena.float64('trips.fromStart', grid.hours),
    withinHour: arena.float64('trips.withinHour', grid.hours),
  };
  const best = arena.float64('trips.best', grid.gates).fill(Infinity);
  best[0] = grid.tolls[start * grid.gates];
  for (let hour = start; hour < grid.hours; hour++) addHour(grid, hour, best, trips);
  return trips;
}

/** `best` is the cheapest way to have passed each gate by the present hour. */
function addHour({ gates, tolls }: Grid, hour: number, best: Float64Array, trips: Trips): void {
  const row = hour * gates;
  let cost = best[0];
  let sum = tolls[row];
  for (let gate = 1; gate < gates - 1; gate++) {
    const toll = tolls[row + gate];
    sum += toll;
    cost += toll;
    if (cost < best[gate]) best[gate] = cost;
    else cost = best[gate];
  }
  trips.fromStart[hour] = cost + tolls[row + gates - 1];
  trips.withinHour[hour] = sum + tolls[row + gates - 1];
}
