// Intervals as bars. The server has chosen where each end lies.

import { $, address, counted, el, fill, notice, number } from "./dom.js";

const TICK_PIXELS = 96;

/** Gives the caption. */
export function drawTimeline(timeline) {
  if (timeline.error) {
    fill($("timeline"), notice("bad", timeline.error.message));
    return "";
  }
  const { bars } = timeline;
  const first = Math.min(...bars.map((bar) => bar.start));
  const span = Math.max(...bars.map((bar) => bar.end)) - first || 1;
  const share = (place) => (place - first) / span;
  const percent = (part) => `${100 * part}%`;
  const focus = bars.find((bar) => bar.marked && bar.relations);
  const extent = (bar) => ({
    left: percent(share(bar.start)), width: percent(share(bar.end) - share(bar.start)),
  });
  const rows = bars.map((bar) => {
    const known = focus && bar !== focus && bar.relations.length < timeline.relation_count;
    const title = [bar.label, bar.dates.filter(Boolean).join(" to ")].filter(Boolean).join(": ");
    return el(`a.lane${bar.marked ? ".marked" : ""}`,
      { href: address("explore", { thing: bar.term }), title },
      el("span.name", el("span", bar.label), known && el("code", bar.relations.join(" "))),
      el("span.track", focus && el("i.band", { style: extent(focus) }),
        el(bar.start === bar.end ? "i.instant" : "i.bar", { style: extent(bar) })));
  });
  const axis = el("span.track");
  fill($("timeline"), el("div.axis", el("span.name"), axis), rows);
  let taken = -Infinity;
  for (const [place, text] of timeline.ticks) {
    const pixel = share(place) * axis.clientWidth;
    const shown = text.replace(/T00:00:00(Z|[+-]\d\d:\d\d)?$/, "").replace("T", "\n");
    if (pixel - taken < Math.min(TICK_PIXELS, 16 + 8 * shown.length)) continue;
    taken = pixel;
    axis.append(el("span.tick", { style: { left: percent(share(place)) } }, shown));
  }
  $("timeline").querySelector(".marked")?.scrollIntoView({ block: "nearest", container: "nearest" });
  return caption(timeline);
}

function caption({ bars, total, to_scale, is_open, is_faithful }) {
  const some = bars.length < total ? `${bars.length} of ${number(total)} things` : counted(total, "thing");
  if (to_scale) return `${some}, to scale.`;
  if (!is_faithful) return `${some}. No order was found that fits all their relations.`;
  return `${some}, in ${is_open ? "one of the orders that the input allows" : "order"}; not to scale.`;
}
