// viewer.js CASE URL [JSON]: drives the page as a user would. The JSON is what the CLI says.
import assert from "node:assert/strict";
import { once } from "node:events";
import { withPage } from "./browser.js";

const [name, url, json] = process.argv.slice(2);
const expected = JSON.parse(json ?? "null");
let page;

const view = () => page.locator(".view:visible");
const rows = () => view().locator(".rows .row");
const sees = (text, where = view()) => where.getByText(text).first().waitFor();
const tab = async (title) => {
  await page.getByRole("link", { name: title, exact: true }).first().click();
  await page.locator("nav [aria-current]", { hasText: title }).waitFor();
};
const firstCells = () => rows().locator("> :first-child").allTextContents();

async function hoverUntil(text, row) {
  const box = await view().locator("canvas").boundingBox();
  for (let x = box.width / 2; x < box.width; x += 5) {
    await page.mouse.move(box.x + x, box.y + row);
    if (await page.locator(".tip:visible", { hasText: text }).count())
      return page.locator(".tip").innerText();
  }
  assert.fail(`no ${text} under the pointer`);
}

const cases = {
  async overview() {
    await sees("26 objects leaked, 4.10 MiB");
    await view().getByRole("link", { name: "crate/*" }).click();
    await sees("25 of 83 objects");
    await page.goBack();
    await view().getByRole("link", { name: "Shadow Atlas" }).click();
    await sees("create_target", page.locator("aside"));
  },

  async objects() {
    await page.keyboard.press("/");
    await page.keyboard.type("ATLAS");
    await sees(`${expected.atlas.length} of`);
    assert.deepEqual(await firstCells(), expected.atlas);
    assert.ok(await rows().locator(".inferred", { hasText: "(view)" }).count());
    assert.equal(await rows().first().locator(".inferred").count(), 0);
    await page.keyboard.press("ArrowDown");
    await page.keyboard.press("Enter");
    const aside = page.locator("aside");
    await sees("load_scene", aside);
    await sees("GPUNAMES-leak", aside);
    await aside.getByRole("link", { name: "(memory)" }).click();
    await sees("Bound to it", aside);
    await page.goBack();
    await sees("Views", aside);
    await page.keyboard.press("Escape");
    await aside.waitFor({ state: "hidden" });

    await view().getByRole("searchbox").fill("");
    await view().getByRole("button", { name: "Size" }).click();
    await view().getByLabel("Type", { exact: true }).selectOption("VkBuffer");
    await page.reload();
    await sees(`${expected.buffers} of`);
    assert.equal((await firstCells())[0], "Picture/Readback");
    await view().getByLabel("Grouping").selectOption("name");
    await rows().filter({ hasText: "▸ crate" }).click();
    await sees("crate/7");
    await view().getByLabel("Grouping").selectOption("site");
    await sees("load_prop");
  },

  async cursor() {
    await view().locator("canvas").first().click();
    await sees("Alive at");
    const at = new URLSearchParams(new URL(page.url()).hash.slice(1)).get("at");
    console.log(at, parseInt(await view().getByRole("status").innerText()));
  },

  async memory() {
    await tab("Memory");
    await sees("6.25 MiB in 4 allocations");
    const area = async (text) => {
      const box = await view().locator(".tile", { hasText: text }).boundingBox();
      return box.width * box.height;
    };
    assert.ok(Math.abs((await area("Shadow Atlas")) / (await area("Picture")) - 2) < 0.02);
    assert.equal(await rows().filter({ hasText: "Mesh Pool" }).locator(".fill > a").count(), 32);
    await view()
      .locator(".tile", { hasText: "Picture" })
      .click({ position: { x: 8, y: 8 } });
    await view().locator(".tile", { hasText: "Shadow Atlas" }).waitFor({ state: "detached" });
    await view().getByLabel("Moment").selectOption("1");
    await sees("Nothing was allocated");
  },

  async timeline() {
    await page.keyboard.press("4");
    await view().getByLabel("Frame").fill("6");
    await page.keyboard.press("Enter");
    await page.waitForURL(/frame=6/);
    assert.match(await hoverUntil("Frame 6", 50), /frame 6/);
    await page.goto(`${url}#view=timeline&from=${expected.begin}&to=${expected.begin + 8000}`);
    assert.match(await hoverUntil("pass", 114), /7\.00 µs/);
    const width = () =>
      page.evaluate(() => {
        const route = new URLSearchParams(location.hash.slice(1));
        return route.get("to") - route.get("from");
      });
    await page.mouse.wheel(0, -400);
    await page.waitForURL((address) => !address.hash.includes(`from=${expected.begin}`));
    assert.ok((await width()) < 4000);
    const zoomed = page.url();
    await view().locator("canvas").press("ArrowLeft");
    await page.waitForURL((address) => address.href !== zoomed);
    await sees("p95");
  },

  async crash() {
    assert.match(await view().locator(".card").first().innerText(), /^The device was lost/);
    assert.equal(
      await view().locator(".outline p", { hasText: "Water" }).locator(".badge").innerText(),
      "running",
    );
    await view().getByRole("link", { name: 'VkBuffer "Particles"' }).click();
    await sees("VkBuffer", page.locator("aside"));
  },

  async empty() {
    await sees("No errors or leaks");
    await tab("Timeline");
    await sees("run --gpu-time");
    await tab("Messages");
    await sees("run --validate");
    const background = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
    const light = await background();
    await page.getByRole("button", { name: "Light or dark" }).click();
    assert.notEqual(await background(), light);
    for (const key of ["objects", "memory", "timeline", "messages", "nothing"]) {
      await page.goto(
        `${url}#view=${key}&id=x9&sort=constructor&group=__proto__&moment=9&path=[&from=1&to=1e300&frame=-1&at=z`,
      );
      await view().waitFor();
    }
  },

  async foreignText() {
    for (const title of ["Objects", "Timeline", "Messages"]) {
      await tab(title);
      const shown = await view().textContent();
      for (const text of expected) assert.ok(shown.includes(text), `${title} lacks ${text}`);
    }
    await view().getByRole("link", { name: expected[1] }).first().click();
    for (const text of ["Earlier names", "interim", "Tags"])
      await sees(text, page.locator("aside"));
    await tab("Memory");
    await sees("__proto__");
    assert.equal(await page.locator("img, main script").count(), 0);
    assert.match(await page.title(), /gpunames$/);
  },

  async direct3d() {
    await sees(/leaked/);
    await view().getByRole("link", { name: expected.name }).click();
    await sees(expected.type, page.locator("aside"));
    await tab("Timeline");
    await sees("not timed on the GPU");
  },

  async large() {
    await sees(/200,000 of 200,0\d\d objects/, page.locator(".notes"));
    await tab("Objects");
    await view().getByRole("grid").press("End");
    await sees("crate 19999");
    assert.ok((await rows().count()) < 100);
  },

  async live() {
    await sees("live", page.locator("header"));
    await page.keyboard.press("/");
    await page.keyboard.type("late");
    await sees("No object matches");
    console.log("watching");
    await sees("latecomer");
    assert.equal(await page.evaluate(() => document.activeElement.value), "late");
    console.log("seen");
    await once(process.stdin.resume(), "end");
    await page.locator("header .badge").waitFor({ state: "detached" });
    await rows().getByText("leaked").waitFor();
  },
};

await withPage(url, async (opened) => {
  page = opened;
  await page.goto(url);
  await view().waitFor();
  await cases[name]();
});
