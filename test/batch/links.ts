/** What lies between a user and AWS, on loopback: TLS, a slow link, and a proxy. */
import { generateKeyPairSync, sign, X509Certificate } from 'node:crypto';
import { once } from 'node:events';
import { createServer as createHttpServer, request } from 'node:http';
import { connect, createServer } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { createServer as createTlsServer } from 'node:tls';

const HOST = '127.0.0.1';
const TICK_MS = 10;

/** A new self-signed certificate for 127.0.0.1 and localhost. Node can read one, but not make one. */
export function makeCertificate() {
  const der = (tag, ...parts) => {
    const body = Buffer.concat(parts.map((part) => Buffer.from(part)));
    const { length } = body;
    const size = length < 128 ? [length] : length < 256 ? [0x81, length] : [0x82, length >> 8, length & 255];
    return Buffer.concat([Buffer.from([tag, ...size]), body]);
  };
  const sequence = (...parts) => der(0x30, ...parts);
  const oid = (hex) => der(6, Buffer.from(hex, 'hex'));
  const { publicKey, privateKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' });
  const ecdsaWithSha256 = sequence(oid('2a8648ce3d040302'));
  const name = sequence(der(0x31, sequence(oid('550403'), der(0x0c, 'test'))));
  const validity = sequence(der(0x17, '200101000000Z'), der(0x18, '99991231235959Z'));
  const hosts = sequence(der(0x87, HOST.split('.').map(Number)), der(0x82, 'localhost'));
  const altName = sequence(oid('551d11'), der(4, hosts));
  const [version, serial] = [der(0xa0, der(2, [2])), der(2, [1])];
  const key = publicKey.export({ type: 'spki', format: 'der' });
  const body = sequence(version, serial, ecdsaWithSha256, name, validity, name, key, der(0xa3, sequence(altName)));
  const signed = sequence(body, ecdsaWithSha256, der(3, [0], sign('sha256', body, privateKey)));
  return { cert: new X509Certificate(signed).toString(), key: privateKey.export({ type: 'pkcs8', format: 'pem' }) };
}

async function listen(server) {
  const sockets = new Set();
  server.on('connection', (socket) => sockets.add(socket.on('error', () => {})));
  await once(server.listen(0, HOST), 'listening');
  const close = () => {
    server.close();
    for (const socket of sockets) socket.destroy();
  };
  return { port: server.address().port, close };
}

function join(socket, port, carry = (from, to) => from.pipe(to)) {
  const other = connect(port, HOST);
  for (const [from, to] of [
    [socket, other],
    [other, socket],
  ]) {
    from.setNoDelay().on('error', () => to.destroy());
    carry(from, to);
  }
}

/** Speaks TLS in front of a plain port. */
export const startTls = (port, certificate) => listen(createTlsServer(certificate, (socket) => join(socket, port)));

/**
 * Carries `bytesPerTick` each way, and rests for `pauseMs` after a megabyte. The first `stalls` connections go
 * dead after `stallAfter` bytes one way.
 */
export async function startLink(port) {
  const carry = async (from, to, most) => {
    let [carried, paused] = [0, false];
    for await (const chunk of from) {
      carried += chunk.length;
      if (carried > 2 ** 20 && !paused) paused = await sleep(link.pauseMs, true);
      if (carried > most) await new Promise(() => {});
      for (let at = 0; at < chunk.length; at += link.bytesPerTick) {
        to.write(chunk.subarray(at, at + link.bytesPerTick));
        if (link.bytesPerTick < Infinity) await sleep(TICK_MS);
      }
    }
    to.end();
  };
  const server = createServer((socket) => {
    const most = link.connections++ < link.stalls ? link.stallAfter : Infinity;
    join(socket, port, (from, to) => carry(from, to, most).catch(() => to.destroy()));
  });
  const link = {
    ...(await listen(server)),
    bytesPerTick: Infinity,
    pauseMs: 0,
    stalls: 0,
    stallAfter: 0,
    connections: 0,
  };
  return link;
}

/** Tunnels only to `tlsPort`, and sends each plain request to `plainPort`, whichever host is asked for. */
export async function startHttpProxy({ tlsPort, plainPort, login }) {
  const asked = [];
  const statusFor = ({ method, url, headers }) => {
    asked.push(`${method} ${url}`);
    if (headers['proxy-authorization'] !== `Basic ${btoa(login)}`) return 407;
    return method !== 'CONNECT' || url.endsWith(`:${tlsPort}`) ? 200 : 403;
  };
  const server = createHttpServer((incoming, outgoing) => {
    if (statusFor(incoming) !== 200) return outgoing.writeHead(407).end();
    const { method, url, headers } = incoming;
    const onward = request({ host: HOST, port: plainPort, method, headers, path: url.replace(/^http:\/\/[^/]+/, '') });
    onward.on('response', (reply) => reply.pipe(outgoing.writeHead(reply.statusCode, reply.headers)));
    incoming.pipe(onward.on('error', () => outgoing.destroy()));
  });
  server.on('connect', (incoming, socket) => {
    const status = statusFor(incoming);
    socket.write(`HTTP/1.1 ${status} Said\r\n\r\n`);
    if (status === 200) join(socket, tlsPort);
    else socket.end();
  });
  return { ...(await listen(server)), asked };
}
