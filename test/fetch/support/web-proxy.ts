import { once } from "node:events";
import { createServer } from "node:http";
import { connect, createServer as createSocketServer } from "node:net";
import { onTestFinished } from "vitest";

/** A web proxy that tunnels each "host:port" in `ports` to that port on loopback, and refuses any other. */
export async function startWebProxy(ports = {}) {
  const tunnels = [];
  const server = createServer((_, response) => response.writeHead(407).end());
  server.on("connect", ({ url: target, headers }, client) => {
    tunnels.push({ target, headers });
    client.on("error", () => {});
    if (!Object.hasOwn(ports, target)) return void client.end("HTTP/1.1 407 Refused\r\n\r\n");
    client.write("HTTP/1.1 200 OK\r\n\r\n");
    client.pipe(connect(ports[target], "127.0.0.1").on("error", () => {})).pipe(client);
  });
  await new Promise((listening) => server.listen(0, "127.0.0.1", listening));
  onTestFinished(() => void server.close());
  return { url: `http://127.0.0.1:${server.address().port}`, tunnels };
}

/** A SOCKS5 proxy (RFC 1928 and 1929) that takes each "name:port" in `ports` to that port on loopback. */
export async function startSocksProxy(ports, login?) {
  const targets = [];
  async function serve(client) {
    async function answer(...bytes) {
      client.write(Buffer.from(bytes));
      return (await once(client, "data"))[0];
    }
    await once(client, "data");
    let message = await answer(5, login ? 2 : 0);
    if (login) {
      const userEnd = 2 + message[1];
      if (`${message.subarray(2, userEnd)}:${message.subarray(userEnd + 1)}` !== login) return client.end("\x01\x01");
      message = await answer(1, 0);
    }
    const target = `${message.subarray(5, -2)}:${message.readUInt16BE(message.length - 2)}`;
    targets.push(target);
    client.write(Buffer.of(5, target in ports ? 0 : 4, 0, 1, 0, 0, 0, 0, 0, 0));
    if (target in ports) client.pipe(connect(ports[target], "127.0.0.1").on("error", () => {})).pipe(client);
  }
  const server = createSocketServer((client) => serve(client.on("error", () => {})).catch(() => {}));
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  return { address: `127.0.0.1:${server.address().port}`, targets };
}
