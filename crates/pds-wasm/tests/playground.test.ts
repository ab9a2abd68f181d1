// Each view of the playground in Chromium. Screenshots go to target/web/screenshots.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import type { Page } from "playwright-core";
import { built } from "../scripts/folders.js";
import { serve } from "../scripts/server.js";
import { visit } from "./browser.js";
import { numbersOf, project, shell, write } from "./project.js";

const site = await serve(join(built, "playground"));
after(site.close);

const settled = (page: Page): Promise<void> => page.locator("form[aria-busy=false]").waitFor();
const textOf = async (page: Page, selector: string): Promise<string> =>
  (await page.locator(selector).first().textContent()) ?? "";

async function screenshot(page: Page, name: string): Promise<Buffer> {
  await settled(page);
  assert.equal(await textOf(page, "#error"), "");
  await page.screenshot({ path: join(built, "screenshots", `${name}.png`), fullPage: true });
  return page.locator("main").screenshot();
}

async function download(page: Page, label: string): Promise<Buffer> {
  // Chromium drops a page's downloads beyond ten in a second.
  await page.waitForTimeout(150);
  const pressed = page.getByRole("button", { name: label }).first().press("Enter");
  const [file] = await Promise.all([page.waitForEvent("download"), pressed]);
  return readFileSync(await file.path());
}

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
  const circles = String(await download(page, "SVG")).split("<circle").length - 1;
  assert.ok(count > 100 && (dimension === 2 ? circles === count : circles > count / 4 && circles < count));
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

test("the world's chunks add up to one window, wherever it is moved, and its address restores it", () =>
  visit(site.url, async (page) => {
    const start = await screenshot(page, "world");
    await page.mouse.move(400, 400);
    await page.mouse.down();
    await page.mouse.move(150, 300);
    await page.mouse.up();
    await page.waitForURL(/x=\d/);
    await page.getByText("Jump far away").press("Enter");
    await page.locator("#world").press("ArrowLeft");
    await page.locator("#world").press("+");
    await page.waitForURL(/span=88/);
    const count = await checkCommand(page, 2);
    assert.ok((await textOf(page, "#status")).startsWith(`${count.toLocaleString("en")} points`));
    assert.ok(!start.equals(await screenshot(page, "world-far")));
    const command = await textOf(page, "code");
    await page.reload();
    assert.equal(await textOf(page, "code"), command);
  }));

test("every sampler stands beside ours, and Bridson's leaves holes", () =>
  visit(`${site.url}?view=compare&seed=3`, async (page) => {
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
  }));

const AWKWARD = "-<img src=x onerror=alert(1)> it's $HOME";

test("a dropped photograph is stippled, and its name stays text", () =>
  visit(`${site.url}?view=stipple`, async (page) => {
    await screenshot(page, "stipple");
    const bytes = await download(page, "Its input");
    await page.locator("[name=dots]").fill("3000");
    await drop(page, "broken.png", "image/png", bytes.subarray(0, 99));
    assert.match(await textOf(page, "#error"), /broken\.png/);
    write(`${AWKWARD}.png`, bytes);
    await drop(page, `${AWKWARD}.png`, "image/png", bytes);
    assert.equal(await textOf(page, "#status"), `3,000 dots for ${AWKWARD}.png`);
    assert.equal(await checkCommand(page, 2), 3000);
  }));

test("a dropped mesh is covered, and turns", () =>
  visit(`${site.url}?view=mesh&turn=0`, async (page) => {
    await screenshot(page, "mesh");
    write("knot.obj", await download(page, "Its input"));
    await checkCommand(page, 3);
    const pyramid = Buffer.from("OFF\n4 4 0\n0 0 0\n4 0 0\n0 5 0\n0 0 6\n3 0 2 1\n3 0 1 3\n3 0 3 2\n3 1 2 3\n");
    write(`${AWKWARD}.off`, pyramid);
    await page.locator("[name=points]").fill("1000");
    await drop(page, `${AWKWARD}.off`, "", pyramid);
    await checkCommand(page, 3);
    await page.locator("#mesh-file").setInputFiles(write("empty.obj", ""));
    assert.match(await textOf(page, "#error:not(:empty)"), /empty\.obj/);
    await page.getByLabel("Keep turning").press("Space");
    assert.ok(!(await screenshot(page, "pyramid")).equals(await screenshot(page, "pyramid")));
  }));

test("on a phone, the keyboard reaches every view, and nonsense in the address is ignored", () =>
  visit(
    `${site.url}?view=<b>&seed=-1&x=1e99&span=no&algorithm=none&turn=0&length=2`,
    async (page) => {
      await settled(page);
      assert.equal(await page.locator("[name=span]").inputValue(), "110");
      await page.keyboard.press("Tab");
      for (const view of ["world", "compare", "stipple", "mesh"]) {
        await screenshot(page, `phone-${view}`);
        assert.ok(await page.locator(`#${view}`).isVisible());
        assert.match(await textOf(page, "code"), /--seed 0/);
        assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360);
        await page.keyboard.press("ArrowRight");
      }
    },
    { viewport: { width: 360, height: 700 }, hasTouch: true },
  ));
