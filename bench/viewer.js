// viewer.js URL: prints the milliseconds that opening, the slowest key of a search, and the timeline take.
// viewer.js URL overview: prints only how long the overview takes to be drawn.
import { withBrowser, withPage } from "../tests/node/browser.js";

const [url, only] = process.argv.slice(2);
await withBrowser((browser) => withPage(browser, url, only ? measureOverview : measure));

async function measureOverview(page) {
  const started = performance.now();
  await page.goto(url, { waitUntil: "commit" });
  await page.waitForFunction(() => document.querySelector(".view:not([hidden]) canvas.chart"));
  await page.evaluate(() => new Promise((done) => requestAnimationFrame(() => setTimeout(done))));
  console.log(performance.now() - started);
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
