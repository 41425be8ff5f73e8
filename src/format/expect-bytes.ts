/** For callers in JavaScript, whom no type stops. `instanceof` would refuse the bytes of another realm. */
export function expectBytes(name: string, value: unknown): void {
  if (ArrayBuffer.isView(value) && 'BYTES_PER_ELEMENT' in value && value.BYTES_PER_ELEMENT === 1) return;
  const found = Object.prototype.toString.call(value).slice('[object '.length, -1);
  const advice = typeof value === 'string' ? '; pass new TextEncoder().encode(text)' : '';
  throw new TypeError(`the ${name} must be bytes, in a Uint8Array or a Buffer, but its type is ${found}${advice}`);
}
