/** A fault that would fail every file alike, and so ends the command. Its message says what to do. */
export class SetupError extends Error {
  override readonly name = 'SetupError';
}
