import * as fc from 'fast-check';
import { goOffline } from '../../infra/local/environment.ts';

// Not a URL, so a client that was given no server fails before it opens a socket.
goOffline('nowhere');
// The command words some advice by this, so the tests would differ under npx.
delete process.env.npm_command;
fc.configureGlobal({ seed: Number(process.env.SEED ?? 2026) });
