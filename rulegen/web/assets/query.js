// The query editor and its answers.

import { $, address, counted, download, el, fill, named, notice, request } from "./dom.js";
import { showScene } from "./stage.js";

const FORMATS = {
  select: { csv: "text/csv", tsv: "text/tab-separated-values", json: "application/sparql-results+json" },
  construct: { ttl: "text/turtle", nt: "application/n-triples" },
};
const GRAPH_ROWS = 40;
// What was typed outlives a visit to another page.
let draft = null;

export async function queryPage({ overview: { examples, edges, shapes }, ask, fields }) {
  const query = fields.get("query") ?? draft ?? examples[0]?.query ?? "";
  const editor = el("textarea", {
    id: "editor", value: query, ariaLabel: "SPARQL query", spellcheck: false, autocapitalize: "off",
    rows: Math.min(16, Math.max(7, query.split("\n").length + 2)),
    oninput: () => { draft = editor.value; },
    onkeydown: (event) => event.key === "Enter" && (event.ctrlKey || event.metaKey) && run(),
  });
  const possible = el("input", { type: "checkbox", checked: fields.has("possible") });
  const results = el("div", { id: "results" });
  const picker = el("select", {
    ariaLabel: "Examples",
    onchange: () => {
      editor.value = examples[picker.selectedIndex - 1].query;
      run();
    },
  }, el("option", { disabled: true, selected: true }, "Examples…"),
  examples.map((example) => el("option", { selected: example.query === query }, example.title)));

  async function run() {
    draft = editor.value;
    const asked = { query: draft, ...(possible.checked && { possible: "true" }) };
    history.replaceState(null, "", address("query", asked));
    fill(results, el("p.muted", "Running…"));
    try {
      const answer = await ask("query", asked);
      fill(results, answer.warnings.map((warning) => notice("warn", warning)), shown(answer, asked));
      // A plain list makes a dull graph.
      const isList = answer.variables.length === 1 && shapes > 0;
      await showScene({ marked: answer.things, edges: !answer.size ? edges : isList ? [] : edgesOf(answer) });
    } catch (error) {
      fill(results, notice("bad", error.message));
      if (error.place?.[0]) pointAt(editor, ...error.place);
      await showScene({ edges });
    }
  }

  fill($("panel"), picker, editor,
    el("div.row", el("button.primary", { onclick: run, title: "Ctrl+Enter" }, "Run"),
      el("label", { title: "Match the relations of space and time that are not ruled out" },
        possible, "possible answers too")),
    results).scrollTop = 0;
  // A draft may be the slow query that its writer has just left.
  return fields.has("query") || draft === null ? run() : showScene({ edges });
}

function pointAt(editor, line, column) {
  const before = editor.value.split("\n").slice(0, line - 1);
  const start = before.reduce((sum, each) => sum + each.length + 1, Math.max(0, column - 1));
  editor.focus();
  editor.setSelectionRange(start, start + editor.value.slice(start).match(/^\S*/)[0].length);
}

function shown(answer, asked) {
  if (answer.kind === "ask") return el("p.boolean", answer.boolean ? "Yes" : "No");
  const save = async (extension, media, button) => {
    try {
      download(`answer.${extension}`, await (await request("sparql", asked, { Accept: media })).blob());
    } catch (error) {
      button.parentElement.after(notice("bad", error.message));
    }
  };
  const part = answer.size > answer.rows.length ? `, the first ${answer.rows.length} shown` : "";
  return [
    el("div.row",
      el("span.grow", el("b", counted(answer.size, "row")),
        el("span.muted", ` in ${Math.ceil(answer.seconds * 1000)} ms${part}`)),
      Object.entries(FORMATS[answer.kind]).map(([extension, media]) => el("button.small", {
        title: "Download", onclick: ({ target }) => save(extension, media, target),
      }, extension.toUpperCase()))),
    el("div.scroll", el("table.rows",
      el("thead", el("tr", answer.variables.map((name) => el("th", name)))),
      el("tbody", answer.rows.map((row) => el("tr", row.map((value) => el("td", value && named(value)))))))),
  ];
}

/** Triples as they are. Of other rows, an arrow from the first value to each of the rest. */
function edgesOf({ kind, variables, rows }) {
  const answer = { label: "answer", short: "" };
  return rows.slice(0, GRAPH_ROWS).flatMap((row) => {
    if (kind === "construct") return [{ subject: row[0], predicate: row[1], object: row[2], kind: "answer" }];
    const from = row.length > 1 ? 1 : 0;
    return row.slice(from).map((object, at) => ({
      subject: from ? row[0] : answer, predicate: { label: `?${variables[at + from]}` }, object, kind: "answer",
    })).filter(({ subject, object }) => subject && object);
  });
}
