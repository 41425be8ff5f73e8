/** Single rows of the table of f, each in O(n m) by the plain recurrence. */
import type { Grid } from './grid.ts';

export interface Trips {
  /** f(start, h) for every hour h from `start` on. */
  readonly fromStart: Float64Array;
  /** f(h, h) for the same hours. */
  readonly withinHour: Float64Array;
}

export function tripCosts(grid: Grid, start: number): Trips {
  const { hours, gates, tolls } = grid;
  const fromStart = new Float64Array(hours);
  const withinHour = new Float64Array(hours);
  /** The cheapest way to have passed each gate by the present hour. */
  const best = new Float64Array(gates).fill(Infinity);
  for (let hour = start; hour < hours; hour++) {
    const row = hour * gates;
    let cost = tolls[start * gates];
    let sum = tolls[row];
    for (let gate = 1; gate < gates - 1; gate++) {
      const toll = tolls[row + gate];
      sum += toll;
      cost += toll;
      if (cost < best[gate]) best[gate] = cost;
      else cost = best[gate];
    }
    fromStart[hour] = cost + tolls[row + gates - 1];
    withinHour[hour] = sum + tolls[row + gates - 1];
  }
  return { fromStart, withinHour };
}
