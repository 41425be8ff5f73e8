import { parseJson } from '../../base/json.ts';
import { plural } from '../../base/text.ts';
import { saveFile, standardStreamOf } from '../../files/out-folder.ts';
import { realPath } from '../../files/paths.ts';
import { decode } from '../../format/decode.ts';
import { type Explanation, explainBytes, verifyCertificate } from '../../kit/explain.ts';
import { drawSvg } from '../../kit/picture/draw.ts';
import { OK, parse, UsageError } from '../command.ts';
import { refuseUrl, SAVE_HELP, SAVE_OPTIONS } from '../folder-options.ts';
import { print, printJson, readUnpacked, warn, withFileName } from '../io.ts';

export const help = `Usage: highway2 explain FILE [--json] [--verify] [--certificate JSON] [--svg OUT]

Says why k gates are needed, with a chain of k - 2 arcs as the proof.

  --json              print { "k", "certificate": [{ "i", "j", "weight" }] }
  --verify            confirm the chain with the plain recurrence, not the solver
  --certificate JSON  confirm the chain of this report, or of earlier --json
                      output, and compare its k with the solver's
  --svg OUT           draw the tolls before and after, the arcs and the chain

${SAVE_HELP}

Exits 1 on bad input, if a chain does not hold, or if its k is not the solver's.

Examples:
  highway2 explain a.in --verify --svg a.svg
  highway2 explain a.in --certificate answers/a.in.report.json
`;

const STDOUT = 1;

const OPTIONS = {
  json: { type: 'boolean' },
  verify: { type: 'boolean' },
  certificate: { type: 'string' },
  svg: { type: 'string' },
  ...SAVE_OPTIONS,
} as const;

export function run(args: string[]): number {
  const { values, positionals } = parse(args, OPTIONS, 'FILE', [1, 1]);
  const { certificate, svg, overwrite } = values;
  const [path] = positionals;
  if (certificate === '') throw new UsageError('--certificate needs the name of a file');
  if (svg !== undefined) refuseUrl('--svg', svg);
  if (svg && realPath(svg) === realPath(path)) throw new UsageError('--svg would replace the input');
  const pictureStream = svg === undefined ? undefined : standardStreamOf(svg);
  if (pictureStream === STDOUT && values.json) throw new UsageError('--svg and --json cannot share standard output');

  const input = withFileName(path, () => readUnpacked(path));
  const solved = withFileName(path, () => explainBytes(input));
  const explanation = certificate ? withFileName(certificate, () => readExplanation(certificate)) : solved;
  const verifies = values.verify || certificate !== undefined;
  if (verifies) verify(input, explanation, solved.k);
  if (svg) withFileName(svg, () => saveFile(svg, Buffer.from(drawSvg(input)), { overwrite, tell: warn }));

  // Nothing else goes to a stream that has the picture.
  if (pictureStream === STDOUT) return OK;
  const verified = `Verified with the plain recurrence: at least ${explanation.k} gates are needed.`;
  if (values.json) printJson(explanation);
  else print(inWords(explanation) + (verifies ? `${verified}\n` : ''));
  if (values.json && verifies && !pictureStream) warn(verified);
  return OK;
}

/** A chain proves only that no fewer gates will do. That k gates are enough rests on the solver. */
function verify(input: Uint8Array, explanation: Explanation, fewest: number): void {
  const verification = verifyCertificate(input, explanation);
  if (!verification.valid) throw new Error(`the certificate does not hold: ${verification.reason}`);
  if (explanation.k !== fewest) {
    throw new Error(`the chain holds, but it proves only that k is at least ${explanation.k}, and k is ${fewest}`);
  }
}

function readExplanation(path: string): Explanation {
  const { k, certificate, status } = (parseJson(decode(readUnpacked(path))) ?? {}) as Record<string, unknown>;
  if (status === 'rejected') throw new Error('the report of a rejected input has no certificate');
  if (
    typeof k !== 'number' ||
    !Number.isInteger(k) ||
    !Array.isArray(certificate) ||
    !certificate.every((arc) => arc instanceof Object)
  ) {
    throw new Error('expected JSON with "k" and "certificate", as in a report or the output of --json');
  }
  return { k, certificate };
}

function inWords({ k, certificate }: Explanation): string {
  if (k === 2) return 'k = 2\n\nNo trip pays for a wall, so the first gate and the last are enough.\n';
  const rows = certificate.map(({ i, j, weight }) => [i, j, weight]);
  const table = [['i', 'j', 'weight'], ...rows].map((row) => row.map((cell) => String(cell).padStart(14)).join(''));
  return `k = ${k}

An arc (i, j) is a wall across the hours between i and j: a trip that starts
after hour i and ends before hour j pays the arc's weight. Any table with the
same costs has the same arcs.

${table.join('\n')}

This is a chain: each arc is later than the one before in both i and j, and they
are so close in time that no two can share an inner gate. So ${plural(k - 2, 'inner gate')},
the first gate and the last make at least ${k}.
`;
}
