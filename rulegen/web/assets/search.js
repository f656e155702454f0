// The search box, with its list of suggestions.

import { $, el, fill, latestOnly, open } from "./dom.js";

const ask = latestOnly();
let found = [];
let foundFor = "";
let chosen = 0;

export function startSearch() {
  const input = $("search");
  let timer;
  input.oninput = () => {
    clearTimeout(timer);
    timer = setTimeout(suggest, 100);
  };
  input.onblur = close;
  input.onkeydown = async (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step && found.length) {
      event.preventDefault();
      choose((chosen + step + found.length) % found.length);
    } else if (event.key === "Enter") {
      clearTimeout(timer);
      if (foundFor !== input.value) await suggest();
      if (found.length) pick(found[chosen]);
    } else if (event.key === "Escape") close();
  };
  $("found").onmousedown = (event) => event.preventDefault(); // which would blur the input first
  addEventListener("keydown", (event) => {
    if (event.key === "/" && !event.target.closest("input, textarea, select")) {
      event.preventDefault();
      input.focus();
    }
  });
}

async function suggest() {
  const text = $("search").value;
  if (!text.trim()) return close();
  const answer = await ask("search", { text }).catch((error) => ({ found: [], error }));
  [found, foundFor] = [answer.found, text];
  const options = found.map((thing, at) =>
    el("div.option", { id: `found-${at}`, role: "option", onclick: () => pick(thing) },
      el("span", thing.label), el("code", thing.short)));
  const nothing = el("div.option.muted", answer.error?.message ?? "Nothing has that name.");
  fill($("found"), options.length ? options : nothing).hidden = false;
  $("search").ariaExpanded = "true";
  choose(0);
}

function choose(at) {
  chosen = at;
  [...$("found").children].forEach((option, k) => { option.ariaSelected = String(k === at); });
  $("search").setAttribute("aria-activedescendant", `found-${at}`);
  $(`found-${at}`)?.scrollIntoView({ block: "nearest" });
}

function pick(thing) {
  $("search").value = "";
  $("search").blur();
  open(thing.term);
}

function close() {
  ask.cancel();
  [found, foundFor] = [[], ""];
  $("found").hidden = true;
  $("search").ariaExpanded = "false";
}
