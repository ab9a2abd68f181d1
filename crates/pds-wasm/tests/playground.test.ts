// Each view of the playground in Chromium and in Firefox. Screenshots go to target/web/screenshots.

import assert from "node:assert/strict";
import { readFileSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { after } from "node:test";
import { pathToFileURL } from "node:url";
import type { Page, Route } from "playwright-core";
import { built } from "../scripts/folders.js";
import { serve } from "../scripts/server.js";
import { downloaded, nameOf, testPage } from "./browser.js";
import { numbersOf, pds, project, rowsOf, shell, write } from "./project.js";

const site = await serve(join(built, "playground"));
after(site.close);

const settled = (page: Page): Promise<void> => page.locator("form[aria-busy=false]").waitFor();
const textOf = async (page: Page, selector: string): Promise<string> =>
  (await page.locator(selector).first().textContent()) ?? "";

async function screenshot(page: Page, name: string): Promise<Buffer> {
  await settled(page);
  assert.equal(await textOf(page, "#error"), "");
  await page.screenshot({ path: join(built, "screenshots", nameOf(page), `${name}.png`), fullPage: true });
  return page.locator("main").screenshot();
}

async function download(page: Page, label: string): Promise<Buffer> {
  // Chromium drops a page's downloads beyond ten in a second.
  await page.waitForTimeout(150);
  await page.getByRole("button", { name: label }).first().press("Enter");
  return downloaded();
}

/** How many dots the view's SVG has. */
const drawn = async (page: Page): Promise<number> => String(await download(page, "SVG")).split("<circle").length - 1;
const setting = async (page: Page, name: string): Promise<number> =>
  Number(await page.locator(`[name=${name}]`).inputValue());

/** Runs the command that the page shows, compares its points with the page's, and gives their count. */
async function checkCommand(page: Page, dimension: number): Promise<number> {
  await settled(page);
  const command = await textOf(page, "code");
  shell(command);
  const theirs = readFileSync(join(project, command.split(" ").at(-1) ?? ""), "utf8");
  const ours = String(await download(page, "CSV"));
  const header = ours.split("\n", 1)[0];
  assert.equal(header, theirs.split("\n", 1)[0]);
  assert.deepEqual(numbersOf(ours, header.split(",").length), numbersOf(theirs, header.split(",").length), command);
  const count = numbersOf(ours, 1).length;
  const circles = await drawn(page);
  assert.ok(count > 100 && (dimension === 2 ? circles === count : circles > count / 4 && circles <= count));
  return count;
}

async function drop(page: Page, name: string, type: string, bytes: Uint8Array): Promise<void> {
  const dataTransfer = await page.evaluateHandle(
    (file) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([new Uint8Array(file.bytes)], file.name, { type: file.type }));
      return transfer;
    },
    { name, type, bytes: [...bytes] },
  );
  await page.dispatchEvent("main", "drop", { dataTransfer });
  await settled(page);
}

/** Runs the call that World shows as one window, and compares its plants with those of the page's chunks. */
async function checkForest(page: Page): Promise<void> {
  await settled(page);
  await pds.init();
  const script = write("forest.js", await download(page, "Its input"));
  const call = write("call.js", `import { forest } from "./forest.js"; export default ${await textOf(page, "code")};`);
  const layers: Float64Array[] = (await import(`${pathToFileURL(call)}?${Math.random()}`)).default;
  const { LAYERS }: typeof import("../playground/forest.js") = await import(pathToFileURL(script).href);
  const plants = layers.flatMap((points, layer) => rowsOf(points).map(([x, y]) => ({ x, y, ...LAYERS[layer] })));
  const shown = String(await download(page, "CSV")).trim();
  assert.deepEqual(shown.split("\n").slice(1).sort(), plants.map(({ x, y, name }) => [x, y, name].join()).sort());
  assert.ok(layers.every((points) => points.length > 20));
  assert.ok((await textOf(page, "#status")).startsWith(`${plants.length.toLocaleString("en")} points in view`));
  for (const a of plants) {
    assert.ok(plants.every((b) => a === b || Math.hypot(a.x - b.x, a.y - b.y) >= (a.width + b.width) / 2));
  }
  // The box that was counted has the canvas's shape and the width that was asked for.
  const [wide, high] = JSON.parse((await textOf(page, "code")).match(/size: (\[.*?\])/)?.[1] ?? "");
  const canvas = await page.locator("#world").boundingBox();
  assert.ok(Math.abs(wide - (await setting(page, "span"))) < 0.01);
  assert.ok(canvas && Math.abs(high / wide - canvas.height / canvas.width) < 0.002);
}

testPage(
  "the forest's chunks add up to one window with no overlap, wherever it is moved, and Back returns",
  site.url,
  async (page) => {
    const start = await screenshot(page, "world");
    await page.mouse.move(400, 400);
    await page.mouse.down();
    await page.mouse.move(150, 300);
    await page.mouse.up();
    await page.locator("#world").press("+");
    await checkForest(page);
    const near = await textOf(page, "code");
    await page.getByText("Jump far away").press("Enter");
    await page.locator("#world").press("ArrowLeft");
    await page.locator("#world").press("+");
    await page.waitForURL(/span=89.6/);
    await checkForest(page);
    assert.ok(!start.equals(await screenshot(page, "world-far")));
    const far = await textOf(page, "code");
    await page.goBack();
    await page.getByText(near).waitFor();
    await page.goForward();
    await page.reload();
    assert.equal(await textOf(page, "code"), far);
  },
);

testPage(
  "the wheel and a gentle pinch zoom by their own amount, at the pointer",
  `${site.url}?span=40`,
  async (page) => {
    await settled(page);
    const { width } = (await page.locator("#world").boundingBox()) ?? assert.fail();
    const underPointer = async (): Promise<number> =>
      (await setting(page, "x")) + (100 / width - 0.5) * (await setting(page, "span"));
    const before = await underPointer();
    await page.mouse.move(100, 300);
    for (let step = 0; step < 20; step++) await page.mouse.wheel(0, -3);
    await page.waitForURL(/span=37\.3/);
    assert.ok(Math.abs((await underPointer()) - before) < 0.03);

    // A pinch on a touchpad arrives as the wheel with Ctrl.
    await page.keyboard.down("Control");
    await page.mouse.wheel(0, 10);
    await page.keyboard.up("Control");
    await page.waitForURL(/span=(40|39\.99)/);

    // Only in Chromium can Playwright put down two fingers.
    if (nameOf(page) !== "chromium") return;
    const touch = await page.context().newCDPSession(page);
    for (let step = 0; step <= 30; step++) {
      const touchPoints = [100, 700 + step].map((x, id) => ({ x, y: 300, id }));
      await touch.send("Input.dispatchTouchEvent", { type: step ? "touchMove" : "touchStart", touchPoints });
    }
    // The fingers end 5% further apart.
    await page.waitForURL(/span=38\.(09|1)/);
  },
  { viewport: { width: 1200, height: 800 }, hasTouch: true },
);

testPage(
  "every sampler stands beside ours, and Bridson's leaves holes",
  `${site.url}?view=compare&seed=3`,
  async (page) => {
    await screenshot(page, "compare");
    assert.match(await textOf(page, "#theirs span"), /room for \d+ more/);
    assert.match(await textOf(page, "#ours span"), /no room/);
    await page.locator("[name=side]").fill("16");
    const names = await page.locator("option").allTextContents();
    assert.ok(names.length > 10);
    for (const name of names) {
      await page.locator("select").selectOption(name);
      await checkCommand(page, 2);
      assert.equal(await textOf(page, "#theirs b"), name);
    }
  },
);

const AWKWARD = "-<img src=x onerror=alert(1)> it's $HOME";

testPage("a dropped photograph is stippled, and its name stays text", `${site.url}?view=stipple`, async (page) => {
  await screenshot(page, "stipple");
  const bytes = await download(page, "Its input");
  await page.locator("[name=dots]").fill("3000");
  await drop(page, "broken.png", "image/png", bytes.subarray(0, 99));
  assert.match(await textOf(page, "#error"), /broken\.png/);
  write(`${AWKWARD}.png`, bytes);
  await drop(page, `${AWKWARD}.png`, "image/png", bytes);
  assert.equal(await textOf(page, "#status"), `3,000 dots for ${AWKWARD}.png`);
  assert.equal(await checkCommand(page, 2), 3000);
  assert.match(await textOf(page, "code"), /--lloyd 4/);
});

testPage(
  "a dropped mesh is covered or filled with the count, and turns",
  `${site.url}?view=mesh&turn=0`,
  async (page) => {
    await screenshot(page, "mesh");
    write("knot.obj", await download(page, "Its input"));
    assert.equal(await checkCommand(page, 3), 8000);
    await page.getByLabel("Fill the inside").check();
    await screenshot(page, "solid");
    const pyramid = Buffer.from("OFF\n4 4 0\n0 0 0\n4 0 0\n0 5 0\n0 0 6\n3 0 2 1\n3 0 1 3\n3 0 3 2\n3 1 2 3\n");
    write(`${AWKWARD}.off`, pyramid);
    await page.locator("[name=points]").fill("1000");
    await drop(page, `${AWKWARD}.off`, "", pyramid);
    assert.equal(await checkCommand(page, 3), 1000);
    assert.match(await textOf(page, "code"), /--solid/);
    await page.getByLabel("Fill the inside").uncheck();
    await page.locator("#mesh-file").setInputFiles(write("empty.obj", ""));
    assert.match(await textOf(page, "#error:not(:empty)"), /empty\.obj/);
    await page.getByLabel("Keep turning").press("Space");
    assert.ok(!(await screenshot(page, "pyramid")).equals(await screenshot(page, "pyramid")));
  },
);

const PLATE = "OFF\n4 1 0\n0 0 0\n9 0 0\n9 9 0\n0 9 0\n4 0 1 2 3\n";

testPage(
  "a plate that is seen at a shallow angle keeps all its points, and its file can be chosen again",
  `${site.url}?view=mesh&turn=0&points=1000`,
  async (page) => {
    await settled(page);
    await page.locator("#mesh-file").setInputFiles(write("plate.off", PLATE));
    await page.getByText("1,000 points on plate.off").waitFor();
    await page.locator("#mesh").press("ArrowDown");
    await screenshot(page, "plate");
    assert.equal(await drawn(page), 1000);
    // A browser reports a choice only if it differs from the field's.
    assert.equal(await page.locator("#mesh-file").inputValue(), "");
    await page.locator("#mesh-file").setInputFiles(write("plate.off", PLATE.replaceAll("9", "700")));
    assert.equal(await checkCommand(page, 3), 1000);
  },
);

testPage(
  "a file that is too large or of another kind is named, with the cause, in the view that got it",
  `${site.url}?view=stipple&dots=1000`,
  async (page) => {
    await settled(page);
    await drop(page, "report.pdf", "application/pdf", Buffer.from("%PDF-1.7\n"));
    assert.match(await textOf(page, "#error"), /^report\.pdf: is a PDF/);
    assert.ok(await page.locator("#stipple").isVisible());
    truncateSync(write("huge.png", ""), 3e9);
    await page.locator("#stipple-file").setInputFiles(join(project, "huge.png"));
    await page.getByText("huge.png: has 3.0 GB, and this page reads up to 1 GB").waitFor();
  },
);

testPage(
  "a new job ends the one that is running, and each view shows only its own result",
  `${site.url}?view=compare&side=16&turn=0&points=500`,
  async (page) => {
    await settled(page);
    const meanwhile = await page.locator("select").evaluate((select: HTMLSelectElement) => {
      select.selectedIndex = Number(select.selectedIndex === 0);
      select.dispatchEvent(new Event("input", { bubbles: true }));
      const { textContent } = document.querySelector("#theirs b") as Element;
      return [textContent, document.querySelector("#downloads button")?.ariaDisabled];
    });
    assert.deepEqual(meanwhile, ["", "true"]);

    await page.locator("[name=view][value=stipple]").check();
    await page.locator("[name=dots]").fill("100000");
    await page.locator("progress[value]").waitFor();
    const ended = Promise.race(page.workers().map((worker) => worker.waitForEvent("close")));
    await page.locator("[name=view][value=mesh]").check();
    await Promise.all([ended, settled(page)]);
    assert.equal(await textOf(page, "#status"), "500 points on knot.obj");
    assert.match(await textOf(page, "code"), /--mesh knot.obj/);
  },
);

testPage(
  "a seed that is not one gets a message, and the greatest works",
  `${site.url}?view=compare&side=16&seed=-1`,
  async (page) => {
    await page.getByText('not "-1"').waitFor();
    for (const seed of ["1.5", String(2n ** 64n)]) {
      await page.getByLabel("Seed").fill(seed);
      assert.match(await textOf(page, "#error"), new RegExp(`must be a whole number.*not "${seed}"`));
    }
    await page.getByLabel("Seed").fill(String(2n ** 64n - 1n));
    await checkCommand(page, 2);
    assert.match(await textOf(page, "code"), /--seed 18446744073709551615 /);
  },
);

testPage(
  "settings that change while the module loads are in the address, and a broken module gets a message",
  `${site.url}?span=20`,
  async (page) => {
    await settled(page);
    const held = new Promise<Route>((resolve) => page.route("**/*.wasm", resolve, { times: 1 }));
    await page.reload({ waitUntil: "commit" });
    const route = await held;
    await page.getByLabel("Seed").fill("9");
    await route.continue();
    await page.waitForURL(/span=20&seed=9/);

    await page.route("**/*.wasm", (route) => route.fulfill({ body: "not a module" }));
    await page.reload();
    assert.match(await textOf(page, "#error:not(:empty)"), /module did not load/);
    assert.ok(!(await page.locator("progress").isVisible()));
  },
);

testPage(
  "sliders have names, the keyboard copies the command, and the focus stays when a job ends",
  `${site.url}?view=stipple&dots=1000`,
  async (page) => {
    await settled(page);
    for (const name of ["Width of the view", "Side", "Dots", "Gamma", "Rounds of relaxation", "Points"]) {
      assert.equal(await page.getByRole("slider", { name, includeHidden: true }).count(), 1, name);
    }
    await page.getByRole("button", { name: "Copy" }).focus();
    await page.locator("[name=gamma]").evaluate((slider: HTMLInputElement) => {
      slider.value = "2";
      slider.dispatchEvent(new Event("input", { bubbles: true }));
    });
    await page.getByText("--gamma 2").waitFor();
    await page.keyboard.press("Enter");
    assert.equal(await page.evaluate(() => navigator.clipboard.readText()), await textOf(page, "code"));
  },
  { permissions: ["clipboard-read", "clipboard-write"] },
);

testPage(
  "on a phone, the keyboard reaches every view, and nonsense in the address is ignored",
  `${site.url}?view=<b>&x=1e99&span=no&algorithm=none&turn=0&length=2`,
  async (page) => {
    await settled(page);
    assert.equal(await page.locator("[name=span]").inputValue(), "140");
    await page.keyboard.press("Tab");
    for (const view of ["world", "compare", "stipple", "mesh"]) {
      await screenshot(page, `phone-${view}`);
      assert.ok(await page.locator(`#${view}`).isVisible());
      assert.match(await textOf(page, "code"), /--seed 0|, 0n/);
      assert.ok(
        await page.locator("html").evaluate((all) => all.scrollWidth === all.clientWidth && innerWidth === 360),
      );
      await page.keyboard.press("ArrowRight");
    }
  },
  { viewport: { width: 360, height: 700 }, hasTouch: true },
);
