import { join } from 'node:path';

/** The templates of earlier releases, by name; v1 is commit c96ab83. The present stack must be able to update each. */
export const RELEASED_TEMPLATES = {
  v1: join(import.meta.dirname, '..', 'fixtures', 'v1', 'template.json'),
  b5aa67d: join(import.meta.dirname, '..', 'fixtures', 'b5aa67d', 'template.json'),
};

/** What c26e912 made of test/deploy/own-app.ts: one pipeline below `first/`, on another stack's bucket `borrowed`. */
export const RELEASED_OWN_APP = join(import.meta.dirname, '..', 'fixtures', 'c26e912', 'template.json');
