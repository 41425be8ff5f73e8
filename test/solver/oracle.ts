/** Asks Z3 whether some table has a given f. It is told the problem's plain recurrence, and nothing of arcs. */
import { init, killThreads, Z3_error_code, Z3_lbool } from 'z3-solver';
import { plainF, type Rows } from '../support/plain.ts';

const REPLIES = new Map([
  [Z3_lbool.Z3_L_TRUE, 'sat'],
  [Z3_lbool.Z3_L_FALSE, 'unsat'],
]);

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
  return lines.join('\n');
}

export async function startOracle() {
  const { Z3, em } = await init();
  async function ask(rows: Rows, gates: number) {
    const config = Z3.mk_config();
    const context = Z3.mk_context(config);
    Z3.del_config(config);
    const solver = Z3.mk_solver_for_logic(context, Z3.mk_string_symbol(context, 'QF_LRA'));
    Z3.solver_inc_ref(context, solver);
    // Not eval_smtlib2_string: its text is freed while another thread may still read it, which garbles some runs.
    Z3.solver_from_string(context, solver, question(rows, gates));
    if (Z3.get_error_code(context) !== Z3_error_code.Z3_OK) throw new Error('Z3 cannot read the question');
    const reply = await Z3.solver_check(context, solver);
    Z3.solver_dec_ref(context, solver);
    Z3.del_context(context);
    return REPLIES.get(reply) ?? 'unknown';
  }
  return {
    /** Whether a table of `k - 1` gates exists, and whether one of `k` does. `k` is at least 3. */
    decide: async (rows: Rows, k: number) => [await ask(rows, k - 1), await ask(rows, k)],
    stop: () => killThreads(em),
  };
}
