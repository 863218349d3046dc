// following.js URL: watches a program that has run for 100,000 frames. It prints the steps that the
// program is to take, and reads a line once they are done.
import assert from "node:assert/strict";
import { createInterface } from "node:readline";
import { withBrowser, withPage } from "./browser.js";

const url = process.argv[2];
const input = createInterface({ input: process.stdin });
const lines = input[Symbol.asyncIterator]();

async function step(...steps) {
  console.log(JSON.stringify(steps));
  await lines.next();
}

async function watch(page) {
  const sees = (where, text) => page.locator(where).getByText(text).first().waitFor();
  const tab = (title) => page.locator("nav").getByText(title).click();
  const chart = page.locator(".view:visible canvas.chart");
  /** The tip at the right end of the chart. */
  async function latestTip() {
    await chart.scrollIntoViewIfNeeded();
    const { x, y, width } = await chart.boundingBox();
    await page.mouse.move(x + width - 2, y + 40);
    await page.mouse.move(x + width - 0.01, y + 40);
    return page.locator(".tip").innerText();
  }
  let readings = 0;
  page.on(
    "request",
    (request) => (readings += /(data|overview)\.json(?!\?after=0$)/.test(request.url())),
  );

  await page.goto(url);
  await sees(".age", /All is as of frame 99,999/);
  await step("frames 500", "memory 3145728", "buffers 700", "noise 3");
  await sees("header", /frame 100,500, 4.00 MiB, 7\d\d alive/);
  await sees(".age", "Findings, totals and lists are as of frame 99,999");
  await page.locator(".age summary", { hasText: "3 warning messages" }).click();
  await sees(".age", "noise: <b>it happened</b>");
  await step("frames 1");
  await sees("header", "frame 100,501,");
  assert.match(await latestTip(), /frame 100,\d\d\d: [^]*4.00 MiB\s+7\d\d objects/);

  await tab("Frames");
  await page.locator("nav [aria-current]", { hasText: "Frames" }).waitFor();
  assert.match(await latestTip(), /frame 100,\d\d\d: /);
  assert.equal(readings, 1);

  // A frame that is newer than the analysis, a list and the button each take a reading.
  await page.goto(`${url}#view=frames&frame=100400`);
  await sees(".view:visible", "It made 1 object");
  await sees(".age", /All is as of frame 100,500/);
  await step("frames 1", "memory 4096");
  await tab("Objects");
  await sees(".age", /All is as of frame 100,501/);
  await step("frames 1");
  await page.locator(".age").getByRole("button").click();
  await sees(".age", /All is as of frame 100,502/);
  assert.equal(readings, 4);

  // Among very many objects a poll may miss a new one, so the button then stays and takes a reading.
  await page.route(/pulse\.json/, async (route) =>
    route.fulfill({ json: { ...(await (await route.fetch()).json()), thorough: false } }),
  );
  await Promise.all([
    page.waitForRequest(/data\.json/),
    page.locator(".age").getByRole("button").click(),
  ]);

  // The end and the peak change places in the data when the process ends.
  await tab("Memory");
  await page.getByRole("link", { name: "Peak", exact: true }).click();
  await step();
  await page.locator(".age").waitFor({ state: "hidden" });
  await page.locator('.switches [aria-current="true"]', { hasText: "Peak" }).waitFor();
  await tab("Overview");
  await sees(".view:visible", /70\d objects leaked/);
}

try {
  await withBrowser((browser) => withPage(browser, url, watch));
} finally {
  input.close();
}
