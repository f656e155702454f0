// Statements as arrows, with Cytoscape. It paints on a canvas, so labels are never markup.

import { $, colour, el, open } from "./dom.js";
import { showWhy } from "./proof.js";

const KINDS = { stated: "muted", answer: "muted", inferred: "accent", opposed: "bad" };
const LONGEST_LABEL = 40;
let graph;

const cut = (text) => (text.length > LONGEST_LABEL ? `${text.slice(0, LONGEST_LABEL)}…` : text);
const wrapped = (text) => (cut(text).match(/\S.{0,16}(?=\s|$)|\S+/gu) ?? []).join("\n");

/** An edge has a subject, a predicate, an object and a kind. Gives the legend. */
export function drawGraph(edges, focus) {
  graph?.destroy();
  const nodes = new Map();
  const idOf = (value) => {
    const key = value.term ?? `${value.label} ${value.short}`;
    if (!nodes.has(key)) {
      const classes = !value.term ? "literal" : value.term === focus?.term ? "focus" : "";
      nodes.set(key, { data: { id: `n${nodes.size}`, label: wrapped(value.label), value }, classes });
    }
    return nodes.get(key).data.id;
  };
  if (focus) idOf(focus);
  const arrows = edges.map((edge) => ({
    data: {
      source: idOf(edge.subject),
      target: idOf(edge.object),
      label: `${edge.number ? `${edge.number} · ` : ""}${cut(edge.predicate.label)}`,
      edge,
    },
    classes: edge.kind ?? "stated",
  }));
  graph = cytoscape({
    container: $("graph"),
    elements: [...nodes.values(), ...arrows],
    style: style(),
    maxZoom: 1.35,
    minZoom: 0.15,
    autounselectify: true,
    layout: { name: "preset" },
  });
  arrange(focus);
  graph.on("tap", "node", ({ target }) => target.data("value").term && open(target.data("value").term));
  graph.on("tap", "edge.inferred", ({ target }) => showWhy(target.data("edge")));
  graph.on("mouseover mouseout", "node[value.term], edge.inferred", ({ type }) => {
    $("graph").classList.toggle("pointing", type === "mouseover");
  });
  Object.assign($("graph"), {
    role: "img", ariaLabel: `A graph of ${nodes.size} things and ${arrows.length} statements`,
  });
  const kinds = new Set(arrows.map((arrow) => arrow.classes));
  const words = { answer: "the first rows of the answer", stated: "stated", inferred: "inferred: click for why", opposed: "cannot all hold" };
  if (!nodes.size) return "There is nothing to draw.";
  return [...kinds].map((kind) => el("span.key", el(`i.line.${kind}`), words[kind]));
}

function arrange(focus) {
  const count = graph.nodes().length;
  const shared = { padding: 36, animate: false, nodeDimensionsIncludeLabels: true };
  if (focus || count < 4) {
    ring(graph.nodes().not(".focus"));
    return;
  }
  ring(cycleOrder());
  if (count <= 9) return;
  graph.layout({
    name: "cose", ...shared, idealEdgeLength: () => 75, nodeRepulsion: () => 9000, componentSpacing: 30,
  }).run();
  const { w, h } = graph.elements().boundingBox();
  if (w > h !== graph.width() > graph.height()) {
    graph.nodes().positions((node) => ({ x: 1.15 * node.position("y"), y: 0.85 * node.position("x") }));
  }
  graph.fit(undefined, 24);
}

/** Depth first, so that neighbours sit side by side. */
function cycleOrder() {
  const order = new Set();
  const visit = (node) => {
    if (order.has(node)) return;
    order.add(node);
    [...node.neighborhood("node")].sort((a, b) => a.degree() - b.degree()).forEach(visit);
  };
  graph.nodes().forEach(visit);
  return order;
}

/** An ellipse of the stage's shape, around the focus if there is one. */
function ring(members) {
  const nodes = [...members];
  const stretch = Math.sqrt(Math.min(1.5, graph.width() / graph.height()));
  const radius = Math.max(graph.width() < 500 ? 175 : 200, nodes.length * 15);
  nodes.forEach((node, at) => {
    const angle = Math.PI * (1 + (2 * at + (nodes.length > 2 ? 0.5 : 0)) / nodes.length);
    node.position({ x: radius * stretch * Math.cos(angle), y: (radius / stretch) * Math.sin(angle) });
  });
  graph.fit(undefined, graph.width() < 500 ? 12 : 48);
}

function style() {
  const font = getComputedStyle(document.body).fontFamily.replaceAll('"', "");
  const text = { label: "data(label)", "font-family": font, color: colour("text") };
  const pen = Object.assign(el("canvas").getContext("2d"), { font: `13px ${font}` });
  const lines = (node) => node.data("label").split("\n");
  return [
    {
      selector: "node",
      style: {
        ...text, shape: "round-rectangle", "font-size": 13, "text-valign": "center", padding: 7,
        "text-wrap": "wrap",
        width: (node) => Math.max(...lines(node).map((line) => pen.measureText(line).width), 8),
        height: (node) => 14 * lines(node).length,
        "background-color": colour("card"), "border-width": 1.5, "border-color": colour("border"),
      },
    },
    { selector: "node.literal", style: { "border-style": "dotted", color: colour("muted") } },
    {
      selector: "node.focus",
      style: { "background-color": colour("mark"), "border-color": colour("mark-edge"), color: "#1c1917" },
    },
    {
      selector: "edge",
      style: {
        ...text, width: 1.6, "curve-style": "bezier", "control-point-step-size": 44,
        "target-arrow-shape": "triangle", "font-size": 11.5, "text-rotation": "autorotate",
        "text-background-color": colour("stage"), "text-background-opacity": 1,
        "text-background-padding": 2, "text-events": "yes",
      },
    },
    ...Object.entries(KINDS).map(([kind, tone]) => ({
      selector: `edge.${kind}`,
      style: {
        "line-color": colour(tone), "target-arrow-color": colour(tone), color: colour(tone),
        "line-style": kind === "inferred" ? "dashed" : "solid",
      },
    })),
  ];
}
