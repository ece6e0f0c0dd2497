import { createServer } from "node:http";

/**
 * A loopback server. `lookup(path)` gives a body, or undefined for a 404. Set `intercept` to a function of
 * `(request, response)` that returns true when it has answered itself.
 */
export async function startServer(lookup) {
  const http = createServer(async (request, response) => {
    const path = decodeURIComponent(request.url.slice(1));
    server.requests.push(path);
    if (await server.intercept?.(request, response)) return;
    const body = await lookup(path);
    response.statusCode = body === undefined ? 404 : 200;
    response.end(body ?? "not found");
  });
  await new Promise((listening) => http.listen(0, "127.0.0.1", listening));
  const server = {
    url: `http://127.0.0.1:${http.address().port}`,
    requests: [],
    intercept: undefined,
    close() {
      http.closeAllConnections();
      return new Promise((closed) => http.close(closed));
    },
  };
  return server;
}
