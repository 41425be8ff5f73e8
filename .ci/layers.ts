/** Part of `npm run lint`: fails on an import that points up or sideways. */
import { globSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

/** A layer may import itself and those to its right. Names that share a place do not import each other. */
const ORDER = 'infra > cli lambda > batch outputs trial > files > pipeline > index > kit > format > solver base';

const places = ORDER.split(' > ').map((place) => place.split(' '));
const layerOf = (path: string): string => path.replace(/^src[\\/]/, '').split(/[\\/.]/)[0];
const placeOf = (path: string): number => places.findIndex((names) => names.includes(layerOf(path)));

for (const file of globSync('{src,lambda,infra}/**/*.ts')) {
  for (const [, source] of readFileSync(file, 'utf8').matchAll(/(?:from |import[ (])'(\.[^']*\.ts)'/g)) {
    const target = join(dirname(file), source);
    if (layerOf(target) === layerOf(file) || (placeOf(file) >= 0 && placeOf(file) < placeOf(target))) continue;
    console.error(`${file} imports ${target}, but imports point one way: ${ORDER}`);
    process.exitCode = 1;
  }
}
