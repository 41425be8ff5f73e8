import { solveInput } from '../../format/solve-bytes.ts';
import { arcPanel, chainPanel } from './arc-panels.ts';
import { heatMap } from './heat-map.ts';
import { element, grouped, PANEL_HEIGHT, PANEL_WIDTH, type Panel } from './svg.ts';

const GUTTER = 56;
const TOP = 76;
const BOTTOM = 52;
const MAX_TICKS = 12;

/** An SVG of the tolls before and after, the arcs and the chain. Under 2 MB for any input. @throws InputError */
export function drawSvg(input: Uint8Array): string {
  const { grid, solution } = solveInput(input);
  const chain = solution.chain();
  const panels = [
    heatMap(grid, `Before: ${grouped(grid.gates)} gates`),
    heatMap(solution.table(), `After: ${grouped(solution.k)} gates`),
    arcPanel(solution.arcs, chain, grid.hours),
    chainPanel(chain, grid.hours),
  ];
  const width = panels.length * (GUTTER + PANEL_WIDTH) + GUTTER / 2;
  const height = TOP + PANEL_HEIGHT + BOTTOM;
  const headline = `k = ${solution.k} for ${grouped(grid.hours)} hours (down) and ${grouped(grid.gates)} gates (across)`;
  const parts = [
    element('title', {}, headline),
    element('rect', { width, height, fill: '#fff' }),
    element('text', { x: GUTTER, y: 32, 'font-size': 18, 'font-weight': 'bold' }, headline),
    ...panels.map((panel, at) => frame(panel, GUTTER + at * (GUTTER + PANEL_WIDTH))),
  ];
  const size = { width, height, viewBox: `0 0 ${width} ${height}` };
  const style = { 'font-family': 'sans-serif', 'font-size': 11, fill: '#1c1c1c' };
  return `${element('svg', { xmlns: 'http://www.w3.org/2000/svg', ...size, ...style }, `\n${parts.join('\n')}\n`)}\n`;
}

function frame({ title, notes, firstHour, lastHour, shapes }: Panel, left: number): string {
  const hours = lastHour - firstHour + 1;
  const ticks = hours <= MAX_TICKS ? hours : 5;
  const labels = Array.from({ length: ticks }, (_, tick) => {
    const offset = Math.round((tick * (hours - 1)) / (ticks - 1));
    const y = ((offset + 0.5) * PANEL_HEIGHT) / hours + 4;
    return element('text', { x: -5, y, 'text-anchor': 'end', fill: '#555' }, String(firstHour + offset));
  });
  const parts = [
    element('text', { y: -12, 'font-size': 14, 'font-weight': 'bold' }, title),
    shapes.join(''),
    element('rect', { width: PANEL_WIDTH, height: PANEL_HEIGHT, fill: 'none', stroke: '#aaa' }),
    ...labels,
    ...notes.map((note, line) => element('text', { y: PANEL_HEIGHT + 20 + 15 * line, fill: '#555' }, note)),
  ];
  return element('g', { transform: `translate(${left} ${TOP})` }, parts.join('\n'));
}
