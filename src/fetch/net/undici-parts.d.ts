// undici's entry point also loads fetch, WebSocket, caches and mocks, which takes several times as long as this part.
// package.json pins the exact version, because a later one may move the file.
declare module "undici/lib/dispatcher/agent.js" {
  export { Agent as default } from "undici";
}
