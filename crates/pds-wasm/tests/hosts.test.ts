// The installed package in a page and in a worker, with no bundler and under Vite.

import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { build, createServer } from "vite";
import { serve } from "../scripts/server.js";
import { browsers, nameOf, visit } from "./browser.js";
import { pds, project, write } from "./project.js";

await pds.init();
const options = { size: [30, 20], minDistance: 0.5, seed: 7 };
const expected = [...pds.sample(options).points];

/** Writes a page that samples, and has a worker do the same, with the package imported `from` there. */
function writePage(from: string): void {
  const start = `import { init, sample } from "${from}";
    const made = init().then(() => [...sample(${JSON.stringify(options)}).points]);`;
  write("worker.js", `${start} made.then((points) => postMessage(points));`);
  write(
    "main.js",
    `${start} new Worker(new URL("./worker.js", import.meta.url), { type: "module" }).onmessage =
      async ({ data }) => { document.querySelector("output").textContent = JSON.stringify([await made, data]); };`,
  );
  write(
    "index.html",
    '<link rel="icon" href="data:,"><output></output><script type="module" src="./main.js"></script>',
  );
}

async function check(url: string): Promise<void> {
  for (const browser of browsers) {
    await visit(browser, url, async (page) => {
      const text = await page.locator("output:not(:empty)").textContent();
      assert.deepEqual(JSON.parse(text ?? ""), [expected, expected], nameOf(page));
    });
  }
}

test("with no bundler", async () => {
  writePage("./node_modules/pds-sampling/index.js");
  const site = await serve(project);
  await check(site.url).finally(site.close);
});

test("built by Vite", async () => {
  writePage("pds-sampling");
  await build({ root: project, logLevel: "warn" });
  const site = await serve(join(project, "dist"));
  await check(site.url).finally(site.close);
});

test("under Vite's development server", async () => {
  writePage("pds-sampling");
  const vite = await createServer({ root: project, logLevel: "warn", server: { host: "127.0.0.1", port: 0 } });
  await vite.listen();
  await check(vite.resolvedUrls?.local[0] ?? "").finally(() => vite.close());
});
