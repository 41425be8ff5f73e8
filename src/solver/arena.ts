/**
 * Named blocks of memory that one job can hand on to the next, which spares it the page faults.
 *
 * A block arrives holding anything, and is valid until its name is asked for again. So two results
 * that must live side by side need an arena each.
 */
export class Arena {
  private readonly blocks = new Map<string, ArrayBuffer>();

  /** In bytes, whether they have been touched or not. */
  get size(): number {
    return [...this.blocks.values()].reduce((size, block) => size + block.byteLength, 0);
  }

  bytes(name: string, length: number): Uint8Array {
    return new Uint8Array(this.block(name, length), 0, length);
  }

  int32(name: string, length: number): Int32Array {
    return new Int32Array(this.block(name, 4 * length), 0, length);
  }

  float64(name: string, length: number): Float64Array {
    return new Float64Array(this.block(name, 8 * length), 0, length);
  }

  private block(name: string, size: number): ArrayBuffer {
    const kept = this.blocks.get(name);
    if (kept && kept.byteLength >= size) return kept;
    const block = new ArrayBuffer(size);
    this.blocks.set(name, block);
    return block;
  }
}

/** More than the grids within the judge's limits ask for together. */
const MAX_HELD_BYTES = 48 * 2 ** 20;

let shared: Pick<WeakRef<Arena>, 'deref'> | undefined;

/**
 * Runs a synchronous job in the arena of the previous one. What it returns may live there until the
 * next job. An arena that has grown large is held weakly, so that the garbage collector can take it back.
 */
export function inSharedArena<T>(job: (arena: Arena) => T): T {
  const arena = shared?.deref() ?? new Arena();
  try {
    return job(arena);
  } finally {
    shared = arena.size > MAX_HELD_BYTES ? new WeakRef(arena) : { deref: () => arena };
  }
}
