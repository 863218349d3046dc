// viewer.js URL: prints the milliseconds that opening, the slowest key of a search, and the timeline take.
// viewer.js URL overview: prints only how long the overview takes to be drawn.
// viewer.js CAPTURE view GPUNAMES: the same, from the start of `gpunames view`, and then how long it
// is until the objects are listed too.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { withBrowser, withPage } from "../tests/node/browser.js";

const [url, mode, gpunames] = process.argv.slice(2);
await withBrowser((browser) =>
  mode === "view"
    ? withPage(browser, "http://127.0.0.1:", measureView)
    : withPage(browser, url, mode ? (page) => measureOverview(page, url) : measure),
);

async function measureOverview(page, address, started = performance.now()) {
  await page.goto(address, { waitUntil: "commit" });
  await page.waitForFunction(() => document.querySelector(".view:not([hidden]) canvas.chart"));
  await page.evaluate(() => new Promise((done) => requestAnimationFrame(() => setTimeout(done))));
  console.log(performance.now() - started);
}

async function measureView(page) {
  const started = performance.now();
  const server = spawn(gpunames, ["view", url, "--no-browser"]);
  try {
    const [line] = await once(server.stdout, "data");
    await measureOverview(page, String(line).trim(), started);
    await page.keyboard.press("5");
    await page.waitForFunction(() => document.querySelector(".view:not([hidden]) .rows .row"));
    console.log(performance.now() - started);
    await page.goto("about:blank");
  } finally {
    server.kill();
  }
}

async function measure(page) {
  const started = performance.now();
  await page.goto(`${url}#view=objects`);
  await page.locator(".rows .row").first().waitFor();
  const opening = performance.now() - started;
  const rest = await page.evaluate(async () => {
    const untilDrawn = async (action) => {
      const before = performance.now();
      action();
      await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
      return performance.now() - before;
    };
    const search = document.querySelector(".objects [type=search]");
    const keys = [];
    for (const key of "crate_00123") {
      search.value += key;
      keys.push(await untilDrawn(() => search.dispatchEvent(new Event("input"))));
    }
    history.replaceState(null, "", "#view=timeline");
    return [Math.max(...keys), await untilDrawn(() => dispatchEvent(new Event("hashchange")))];
  });
  console.log(opening, ...rest);
}
