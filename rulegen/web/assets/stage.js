// The picture beside the panel: a map, a timeline, a graph or a sheet.

import { $, el, fill, latestOnly } from "./dom.js";
import { drawGraph } from "./graph.js";
import { drawMap, hasShape, loadShapes } from "./map.js";
import { drawTimeline } from "./timeline.js";

const TITLES = { map: "Map", timeline: "Timeline", graph: "Graph" };
// More would not fit in a request, and the timeline shows fewer anyway.
const MOST_TERM_BYTES = 60_000;
const ask = latestOnly();
let hasTimeline = false;
let usual = "map";
let preferred = null;

export async function startStage(overview) {
  const { allen = 0, point = 0 } = overview.temporal;
  hasTimeline = allen + point > 0;
  if (allen + point > overview.shapes) usual = "timeline";
  if (overview.shapes) await loadShapes();
}

/**
 * Draw some marked terms in each view that has any of them. With none, draw the whole input.
 * `edges` are for the graph, and `regions` colour the map by their relation to the `focus`.
 */
export async function showScene({ marked = [], focus, regions, edges, only }) {
  ask.cancel();
  const views = {};
  if (!only && hasShape(marked, regions)) views.map = () => drawMap(marked, focus, regions);
  if (!only && hasTimeline) {
    let room = MOST_TERM_BYTES;
    const terms = marked.filter((term) => (room -= term.length) > 0).join("\n");
    const timeline = await ask("timeline", { terms }).catch((error) => ({ error }));
    if (timeline.error || timeline.marked || !marked.length) {
      views.timeline = () => drawTimeline(timeline);
    }
  }
  const isBare = !edges?.length && !Object.keys(views).length;
  if (isBare && !only && hasShape([])) views.map = () => drawMap(marked, focus);
  else if (edges?.length || isBare) views.graph = () => drawGraph(edges ?? [], focus);
  const names = Object.keys(views);
  const show = (name) => {
    fill($("switch"), names.length > 1 && names.map((each) => el("button", {
      ariaPressed: String(each === name),
      onclick: () => show((preferred = each)),
    }, TITLES[each])));
    reveal(name);
    fill($("caption"), views[name]());
  };
  show([preferred, usual, ...names].find((name) => name in views));
}

export function showSheet(...content) {
  ask.cancel();
  fill($("switch"));
  fill($("caption"));
  fill($("sheet"), content);
  reveal("sheet");
}

function reveal(name) {
  for (const view of document.querySelectorAll(".view")) view.hidden = view.id !== name;
  $("stage").dataset.view = name;
}
