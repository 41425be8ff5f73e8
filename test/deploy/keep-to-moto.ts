/** Every Node process of the rehearsal loads this first. Whatever a client is set to, it can connect only to moto. */
import { Socket, type TcpSocketConnectOpts } from 'node:net';

const connect = Socket.prototype.connect;

Socket.prototype.connect = function (this: Socket, ...args: unknown[]): Socket {
  // `net.connect` passes its arguments on as one array. A bare port or path has no host, and is refused.
  const [{ host, port }] = args.flat() as [TcpSocketConnectOpts];
  if (`http://${host}:${port}` === process.env.AWS_ENDPOINT_URL) return Reflect.apply(connect, this, args);
  throw new Error(`the rehearsal may connect only to moto, not to ${host}:${port}`);
};
