import { readFileSync } from 'node:fs';
import type { Socket } from 'node:net';

/**
 * How many bytes the system has taken from a socket that the peer has not yet confirmed, where it says: on
 * Linux. Its queue grows to megabytes, so on a slow link it is all that moves for minutes on end.
 */
export function sendQueueOf({ localPort, remotePort, remoteFamily }: Socket): number | undefined {
  if (!localPort || !remotePort) return undefined;
  const [local, remote] = [localPort, remotePort].map((port) => port.toString(16).padStart(4, '0'));
  try {
    const table = readFileSync(remoteFamily === 'IPv6' ? '/proc/net/tcp6' : '/proc/net/tcp', 'latin1');
    // A row is "N: ADDRESS:PORT ADDRESS:PORT STATE SEND:RECEIVE ...", in hexadecimal.
    const queued = new RegExp(`:${local} \\w+:${remote} \\w+ (\\w+):`, 'i').exec(table)?.[1];
    return queued === undefined ? undefined : Number.parseInt(queued, 16);
  } catch {
    return undefined;
  }
}
