/** The character codes that the readers and the writer share. */
export const TAB = 9;
export const LF = 10;
export const CR = 13;
export const SPACE = 32;
export const QUOTE = 34;
export const PLUS = 43;
export const HYPHEN = 45;
export const ZERO = 48;
export const NINE = 57;
