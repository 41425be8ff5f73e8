/** One input, as people and their programs save it. */

export const CLEAN = '3 4 1\n-1 0 1000000 250\n-4 125 5 -20000\n-5 2 3 0\n';

const lines = CLEAN.trimEnd().split('\n');
const cells = lines.map((line) => line.split(' '));
const windows = CLEAN.replaceAll('\n', '\r\n');
const sheet = (delimiter, wrap = (cell) => cell) =>
  [...cells, []].map((row) => Array.from({ length: 6 }, (_, at) => wrap(row[at] ?? '')).join(delimiter)).join('\r\n');

export const FORMS = Object.fromEntries(
  Object.entries({
    'a UTF-8 byte-order mark': `\ufeff${CLEAN}`,
    'UTF-16 from PowerShell': Buffer.from(`\ufeff${windows}`, 'utf16le'),
    'big-endian UTF-16': Buffer.from(`\ufeff${CLEAN}`, 'utf16le').swap16(),
    CRLF: windows,
    CR: CLEAN.replaceAll('\n', '\r'),
    'no final newline': CLEAN.trimEnd(),
    'a final Ctrl-Z': `${windows}\x1a`,
    tabs: CLEAN.replaceAll(' ', '\t'),
    'aligned columns': cells.map((row) => row.map((cell) => cell.padStart(9)).join('')).join('\n'),
    'no-break spaces': CLEAN.replaceAll(' ', '\u00a0'),
    'blank rows': `\n${lines.join('\n \n')}\n\n`,
    'everything on one line': lines.join(' '),
    'all tolls on the second line': `${lines[0]}\n${lines.slice(1).join(' ')}\n`,
    'plus signs': CLEAN.replace(/ (?=\d)/g, ' +'),
    'a Unicode minus': CLEAN.replaceAll('-', '\u2212'),
    'a title': `Input 1\n${CLEAN}`,
    'a title with three numbers': `Round 2, test 14, 2026\n${CLEAN}`,
    'a title in Windows-1251': Buffer.from(`\xd2\xe5\xf1\xf2 2 \xe8\xe7 14\r\n${windows}`, 'latin1'),
    'a title in GBK': Buffer.from(`\xd1\xf9\xc0\xfd1\n${CLEAN}`, 'latin1'),
    'numpy.savetxt': CLEAN.replace(/-?\d+/g, (cell) => Number(cell).toExponential(18).replace(/\d$/, '0$&')),
    'exponents with no digit to spare': CLEAN.replace(/-?\d+/g, (cell) =>
      Number(cell)
        .toExponential(cell.replace('-', '').length - 1)
        .toUpperCase(),
    ),
    'one decimal': CLEAN.replace(/\d+/g, '$&.0'),
    'two decimals after a comma': `3;4;1\n${lines.slice(1).join('\n').replaceAll(' ', ';').replace(/\d+/g, '$&,00')}`,
    'full-width characters': CLEAN.replace(/[-\d]/g, (c) => String.fromCharCode(c.charCodeAt(0) + 0xfee0)),
    'a Markdown fence': `\`\`\`text\r\n${windows}\`\`\`\r\n\r\n`,
    'invisible marks': `\u200b${CLEAN.replace(/\d+/g, '\u200e$&\u202c').replaceAll('\n', '\u2060\n\ufeff')}`,
    'Unicode line separators': CLEAN.replaceAll('\n', '\u2028'),
    commas: CLEAN.replaceAll(' ', ','),
    'commas with padding cells': sheet(','),
    'semicolons with padding cells and a title': `\ufeffInput 1;;;;;\r\n${sheet(';')}`,
    'columns aligned with tabs': CLEAN.replaceAll(' ', '\t\t'),
    'quoted cells between tabs': sheet('\t', (cell) => `"${cell}"`),
    'quoted cells': sheet(',', (cell) => `"${cell}"`),
  }).map(([name, file]) => [name, Buffer.from(file)]),
);
