/** Asks Z3 whether some table has a given f. It is told the problem's plain recurrence, and nothing of arcs. */
import { init, killThreads } from 'z3-solver';
import { plainF, type Rows } from '../support/plain.ts';

const number = (value: number) => (value < 0 ? `(- ${-value})` : String(value));

/** The tolls are real numbers, so "unsat" rules out more than the problem asks. */
function question(rows: Rows, gates: number) {
  const f = plainF(rows);
  const lines = [];
  const unknown = (name) => {
    lines.push(`(declare-const ${name} Real)`);
    return name;
  };
  const toll = rows.map((_, hour) => Array.from({ length: gates }, (_, gate) => unknown(`c_${hour}_${gate}`)));
  for (let start = 0; start < rows.length; start++) {
    // The least cost of being past each gate by the present hour.
    const past = [toll[start][0]];
    for (let hour = start; hour < rows.length; hour++) {
      for (let gate = 1; gate < gates - 1; gate++) {
        const choices = [`(+ ${past[gate - 1]} ${toll[hour][gate]})`, ...(hour > start ? [past[gate]] : [])];
        past[gate] = unknown(`p_${start}_${hour}_${gate}`);
        const each = (relation) => choices.map((choice) => `(${relation} ${past[gate]} ${choice})`).join(' ');
        lines.push(`(assert (and ${each('<=')} (or ${each('>=')})))`);
      }
      lines.push(`(assert (= (+ ${past[gates - 2]} ${toll[hour][gates - 1]}) ${number(f[start][hour])}))`);
    }
  }
  return `(set-logic QF_LRA)\n${lines.join('\n')}\n(check-sat)`;
}

export async function startOracle() {
  const { Z3, em } = await init();
  /** "sat" or "unsat", or else "unknown" or an error. */
  async function ask(rows: Rows, gates: number) {
    const config = Z3.mk_config();
    const context = Z3.mk_context(config);
    Z3.del_config(config);
    const reply = await Z3.eval_smtlib2_string(context, question(rows, gates));
    Z3.del_context(context);
    return reply.trim();
  }
  return {
    /** Whether a table of `k - 1` gates exists, and whether one of `k` does. `k` is at least 3. */
    decide: async (rows: Rows, k: number) => [await ask(rows, k - 1), await ask(rows, k)],
    stop: () => killThreads(em),
  };
}
