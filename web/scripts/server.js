// Serves `web/dist` on loopback. The site is static, and any other file server will do as well.
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { extname } from "node:path";

export const DIST = new URL("../dist/", import.meta.url);

/** @type {Record<string, string>} */
const TYPES = {
  ".css": "text/css",
  ".html": "text/html",
  ".js": "text/javascript",
  ".svg": "image/svg+xml",
  ".txt": "text/plain",
  ".wasm": "application/wasm",
  ".woff2": "font/woff2",
};

/** @param {number} port 0 takes any that is free. */
export async function serve(port) {
  const files = new Map(readdirSync(DIST).map((name) => [name, readFileSync(new URL(name, DIST))]));
  const server = createServer(({ url = "/" }, response) => {
    const name = url.replace(/^\/|\?.*/g, "") || "index.html";
    const file = files.get(name);
    const type = (file && TYPES[extname(name)]) ?? "text/plain";
    response.writeHead(file ? 200 : 404, { "Content-Type": type, "Cache-Control": "no-cache" });
    response.end(file ?? "Not found");
  });
  await once(server.listen(port, "127.0.0.1"), "listening");
  const address = /** @type {import("node:net").AddressInfo} */ (server.address());
  return { server, url: `http://127.0.0.1:${String(address.port)}/` };
}
