/** What moves below a socket's own counters. On a slow link, that may be all that moves for minutes. */
import { readFileSync } from 'node:fs';
import type { Socket } from 'node:net';

/** A TLS socket counts a record of 16 kB only once it is whole. Node has no public way to the TCP handle under it. */
export function bytesReceivedBy(socket: Socket): number {
  const { _handle: handle } = socket as { _handle?: { _parent?: { bytesRead?: number } } };
  return handle?._parent?.bytesRead ?? socket.bytesRead;
}

/** The bytes that the system has taken and the peer has not yet confirmed: up to megabytes. Only Linux tells. */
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
