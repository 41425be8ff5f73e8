/** The commands that the product prints. Those about a pipeline are in local.ts and deployed.ts. */
import assert from 'node:assert/strict';
import { quoteForShell } from '../../src/base/shell.ts';
import { Q0, RIGHT, WRONG } from '../outputs/layouts.ts';
import { checkout, cleanCheckout } from './checkout.ts';
import { paste } from './terminal.ts';

/** Each means something to bash or to zsh. */
const ODD_WORDS =
  '#a a!b !! =ls ~ ~root a* a? [a] {a,b} ^a $HOME `ls` $(ls) a;b a&b a|b <a> it\'s "a" a\\b %1 żółw'.split(' ');
const ODD_NAME = "it's #1! $(x) [a] *";
/** With no digit, so that it is named after no input. */
const ODD_FOLDER = ODD_NAME.replace('1', '');

/** The first text that the pattern's group matches. */
function offered(printed: string, pattern: RegExp): string {
  return pattern.exec(printed)?.[1] ?? assert.fail(`nothing like ${pattern} in\n${printed}`);
}

export const PRINTED_STEPS = {
  async 'a printed word reaches its command unchanged'() {
    const words = [...ODD_WORDS, ODD_NAME, '', 'a=b', 'a\tb', 'a\nb!', "\x1b[2J'\\"];
    const printed = await paste(`printf '%s\\0' ${words.map(quoteForShell).join(' ')}`);
    assert.deepEqual(printed.split('\0').slice(0, -1), words);
  },

  async 'the examples of every --help reach the command as they are printed'() {
    cleanCheckout();
    const overview = await paste('npx highway2 --help');
    const commands = [...overview.matchAll(/^ {2}(?!npx)([a-z]+) {2}/gm)].map(([, name]) => name);
    assert.equal(commands.length, 11);
    const help = overview + (await paste(commands.map((name) => `npx highway2 ${name} --help`).join(' &&\n')));
    // They name files of the reader's own. zsh refuses a glob that matches nothing.
    for (const name of ['a.in', 'tests/1.in', 'class/ann/1.out']) checkout.write(name, '');
    const examples = help.match(/^ {2}npx highway2 .*/gm).map((line) => line.replace(/ \| jq .*/, ''));
    const printed = await paste(`npx() { printf '%s\\n' "$*" >&2; }\n${examples.join(' &&\n')}`);
    const expected = examples
      .flatMap((line) => line.trim().split(' | '))
      .map((call) => call.replace(/^npx | [<>] .*|"/g, ''))
      .map((call) => call.replace('tests/*.in', 'tests/1.in').replace('class/*', 'class/ann'));
    assert.deepEqual(printed.trimEnd().split('\n').sort(), expected.sort());
  },

  async 'the printed command for a folder solves it'() {
    cleanCheckout();
    checkout.write(`${ODD_NAME}/1.in`, Q0);
    const refusal = await paste(`npx highway2 solve ${quoteForShell(ODD_NAME)}`, { expected: 1 });
    await paste(offered(refusal, /"(npx highway2 solve .* answers)"/));
    assert.equal(checkout.read('answers/1.out'), RIGHT);
  },

  async 'the printed command for a failed case runs that case alone'() {
    cleanCheckout();
    for (const name of [ODD_NAME, 'other']) checkout.write(`tests/${name}.in`, Q0);
    const failure = await paste(`npx highway2 test tests -- sh -c 'echo 4 # wrong!'`, { expected: 1 });
    const alone = await paste(offered(failure, /To run this case alone:\n(.*)/), { expected: 1 });
    assert.match(alone, /0 of 1 accepted/);
    assert.ok(alone.includes(ODD_NAME), alone);
  },

  async 'each flag that is printed for sets that differ judges its own set'() {
    cleanCheckout();
    checkout.write('tests/1.in', Q0);
    checkout.write('out/1.out', RIGHT);
    checkout.write(`out/${ODD_FOLDER}/1.out`, WRONG);
    const refusal = await paste('npx highway2 check tests out', { expected: 1 });
    const [right, wrong] = offered(refusal, /check this path alone with (.*)/).split(' or ');
    assert.match(await paste(`npx highway2 check tests out ${right}`), /1 of 1 accepted/);
    assert.match(await paste(`npx highway2 check tests out ${wrong}`, { expected: 1 }), /^wrong .*k is 4/m);
  },
};
