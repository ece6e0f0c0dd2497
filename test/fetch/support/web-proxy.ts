import { createServer } from "node:http";
import { connect } from "node:net";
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
