// The address names the page, so that Back, Reload and links work.

import { conflictsPage } from "./conflicts.js";
import { $, api, fill, latestOnly, notice, number } from "./dom.js";
import { explorePage } from "./explore.js";
import { queryPage } from "./query.js";
import { rulesPage } from "./rules.js";
import { startSearch } from "./search.js";
import { startStage } from "./stage.js";

const PAGES = new Map([
  ["explore", explorePage], ["query", queryPage], ["conflicts", conflictsPage], ["rules", rulesPage],
]);
const ask = latestOnly();

async function route(overview) {
  const [wanted, fields] = location.hash.slice(1).split(/\?(.*)/s);
  const name = PAGES.has(wanted) ? wanted : "explore";
  for (const link of document.querySelectorAll("nav a")) {
    link.ariaCurrent = link.hash === `#${name}` ? "page" : null;
  }
  ask.cancel();
  $("proof").close();
  document.body.dataset.page = name;
  document.body.ariaBusy = "true";
  try {
    await PAGES.get(name)({ overview, ask, fields: new URLSearchParams(fields) });
  } catch (error) {
    fill($("panel"), notice("bad", error.message));
  }
  document.body.ariaBusy = "false";
}

try {
  const overview = await api("overview");
  document.title = `${overview.files.join(", ")} · rulegen`;
  fill($("conflict-count"), number(overview.conflicts)).hidden = !overview.conflicts;
  startSearch();
  await startStage(overview);
  addEventListener("hashchange", () => route(overview));
  await route(overview);
} catch (error) {
  fill($("panel"), notice("bad", error.message));
}
