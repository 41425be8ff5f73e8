/** Holds the unit tests to their name. They run with no build, so one that started the command would get an old one. */
import { ChildProcess } from 'node:child_process';
import { Server } from 'node:net';

const refuse = () => {
  throw new Error('a unit test starts no process or server: take this file off the list in vitest.config.ts');
};
ChildProcess.prototype.spawn = refuse;
Server.prototype.listen = refuse;
