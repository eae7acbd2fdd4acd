import { once } from "node:events";
import { type AddressInfo, createServer } from "node:net";

/**
 * Returns a free port, which it checks by listening briefly. Throws if the given port is taken. If no port is
 * given, the system chooses one.
 */
export async function freePort(port = 0, host = "127.0.0.1"): Promise<number> {
  const server = createServer().listen(port, host);
  await once(server, "listening");
  const address = server.address() as AddressInfo;
  await new Promise((closed) => server.close(closed));
  return address.port;
}
