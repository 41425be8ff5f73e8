/** What a worker thread loads. The build puts it beside the command. */
export { solveStored } from '../files/solve-files.ts';
export { judgeTask } from '../trial/verdict.ts';
