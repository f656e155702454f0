// The input's shapes, with Leaflet. There is no base map, since tiles would come from elsewhere.

import { api, colour, counted, el, open } from "./dom.js";

const MEANINGS = {
  EC: "touches it", PO: "overlaps it", TPP: "inside, at its edge", NTPP: "deep inside it",
  TPPi: "holds it at the edge", NTPPi: "holds it deep inside", EQ: "the same region",
};
// With more shapes, SVG elements make zooming slow.
const MOST_IN_SVG = 1000;
let shapes = { features: [] };
let shaped = new Set();
let map;
let layers;
let outline;

export async function loadShapes() {
  shapes = await api("shapes");
  shaped = new Set(shapes.features.flatMap((feature) => feature.properties.terms));
}

export function hasShape(marked, regions) {
  if (!marked.length) return shaped.size > 0;
  return regions?.length > 0 || marked.some((term) => shaped.has(term));
}

function create() {
  map = L.map("map", {
    crs: shapes.is_planar ? L.CRS.Simple : L.CRS.EPSG3857,
    preferCanvas: shapes.features.length > MOST_IN_SVG,
    attributionControl: false,
    zoomSnap: 0.1,
    minZoom: shapes.is_planar ? -30 : 0,
    maxZoom: 22,
  });
  const pointToLayer = (_, place) => L.circleMarker(place, { radius: 5 });
  layers = shapes.features.map((feature) =>
    L.geoJSON(feature, { pointToLayer })
      // Leaflet would read a string as HTML.
      .bindTooltip(() => el("span", feature.properties.label), { sticky: true })
      .on("click", () => open(feature.properties.term))
      .addTo(map));
}

/** Gives the legend. */
export function drawMap(marked, focus, regions = []) {
  if (!map) create();
  const wanted = new Set(marked);
  const tones = new Map();
  const legend = [];
  const paint = (places, tone, ...words) => {
    const background = colour(tone);
    for (const at of places) tones.set(at, background);
    if (places.length) legend.push(el("span.key", el("i", { style: { background } }), words));
  };
  const own = layers.map((_, at) => at)
    .filter((at) => shapes.features[at].properties.terms.some((term) => wanted.has(term)));
  paint(own, "mark", focus?.label ?? `${counted(own.length, "shape")} in the answer`);
  for (const { relations, shapes: places } of regions) {
    const [first] = relations;
    const isOne = relations.length === 1;
    paint(places, isOne ? first : "open", el("b", relations.join(" or ")),
      isOne && ` ${MEANINGS[first]}`, el("span.count", String(places.length)));
  }
  const [land, border, edge, accent] = ["land", "border", "mark-edge", "accent"].map(colour);
  const isOwn = new Set(own);
  layers.forEach((layer, at) => {
    const kind = shapes.features[at].geometry.type;
    const tone = tones.get(at);
    const isArea = kind.includes("Polygon");
    // Smaller shapes lie on top, and must not hide a colour beneath them.
    layer.setStyle({
      color: isOwn.has(at) ? edge : isArea ? border : tone ?? accent,
      weight: kind.includes("Line") ? 3 : 0.7,
      fillColor: tone ?? (isArea ? land : accent),
      fillOpacity: tone || !isArea ? 1 : tones.size ? 0.25 : 0.6,
    });
  });
  // Parts cover their whole, so its outline goes on top.
  outline?.remove();
  outline = L.geoJSON(focus ? own.map((at) => shapes.features[at]) : [], {
    style: { color: edge, weight: 2.5, fill: false },
    pointToLayer: (_, place) => L.circleMarker(place, { radius: 8, interactive: false }),
    interactive: false,
  }).addTo(map);
  map.invalidateSize();
  const near = regions.filter(({ relations }) => !own.length || !relations[0].endsWith("i"));
  const shown = tones.size ? [...own, ...near.flatMap((each) => each.shapes)] : layers.keys();
  const bounds = L.latLngBounds([]);
  for (const at of shown) bounds.extend(layers[at].getBounds());
  const isPoint = bounds.getNorthEast().equals(bounds.getSouthWest());
  map.fitBounds(bounds.pad(tones.size ? 0.08 : 0.02), { animate: false, maxZoom: isPoint ? 7 : 22 });
  if (legend.length) return legend;
  if (marked.length) return `${focus ? `${focus.label} has no` : "Nothing in the answer has a"} shape.`;
  return `${counted(layers.length, "shape")}. Click one to see what is known of it.`;
}
