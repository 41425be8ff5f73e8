/** A failure that every file would meet alike, and so ends the command. Its message says what to do. */
export class FatalError extends Error {
  override readonly name = 'FatalError';
}

/** AWS refuses this request for this object, however often it is asked. Other objects may be fine. */
export class RefusedError extends Error {
  override readonly name = 'RefusedError';
}

/** A request that got no whole response. */
export class NetworkError extends Error {
  override readonly name = 'NetworkError';
}

/** For a `catch` that fails one file with the error's own words, and so blames nobody. */
export function rethrowIfFatal(error: unknown): undefined {
  if (error instanceof FatalError) throw error;
}
