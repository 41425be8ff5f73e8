/** A table of integer tolls. Gate `t` charges `tolls[h * gates + t]` in hour `h`; both count from 0. */
export interface Grid<T extends Tolls = Tolls> {
  readonly hours: number;
  readonly gates: number;
  readonly tolls: T;
}

/** An input's fit in 32 bits. Sums do not, and are doubles; they stay far below 2^53, so all arithmetic is exact. */
export type Tolls = Int32Array | Float64Array;

/** The tolls of one hour, as a view into the grid. */
export function rowOf(grid: Grid, hour: number): Tolls {
  return grid.tolls.subarray(hour * grid.gates, (hour + 1) * grid.gates);
}
