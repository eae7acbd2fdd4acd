import { once } from "node:events";
import { type AddressInfo, createServer } from "node:net";

/** Listens for a moment, to learn that a port is free. With no port, the system chooses one. */
export async function freePort(port = 0, host = "127.0.0.1"): Promise<number> {
  const server = createServer().listen(port, host);
  await once(server, "listening");
  const address = server.address() as AddressInfo;
  await new Promise((closed) => server.close(closed));
  return address.port;
}
