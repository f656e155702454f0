// Elements and requests. Strings only ever become text nodes: nothing here parses HTML.

export const $ = (id) => document.getElementById(id);

/** el("a.link", {href, onclick}, "text", child, [children]). Empty children are left out. */
export function el(spec, ...rest) {
  const [tag, ...classes] = spec.split(".");
  const element = document.createElement(tag);
  element.classList.add(...classes);
  const { style, ...properties } = rest[0]?.constructor === Object ? rest.shift() : {};
  for (const [name, value] of Object.entries(style ?? {})) element.style.setProperty(name, value);
  for (const [name, value] of Object.entries(properties)) {
    // As a property, a handler that returns false would cancel the key or the click.
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else element[name] = value;
  }
  return fill(element, rest);
}

export function fill(element, ...children) {
  element.replaceChildren(...children.flat(Infinity).filter(Boolean));
  return element;
}

export const number = (value) => value.toLocaleString("en");
export const counted = (count, noun) => `${number(count)} ${noun}${count === 1 ? "" : "s"}`;
export const colour = (name) => getComputedStyle(document.body).getPropertyValue(`--${name}`).trim();
export const address = (page, fields) => `#${page}?${new URLSearchParams(fields)}`;
export const open = (term) => { location.hash = address("explore", { thing: term }); };
export const notice = (kind, ...content) => el(`div.notice.${kind}`, { role: "alert" }, content);

/** A thing as a link to its page, or a literal as text. */
export function named(value) {
  if (!value.term) return el("span.literal", { title: value.short }, value.label || '""');
  const href = address("explore", { thing: value.term });
  return el("a.thing", { href, title: value.short }, value.label);
}

export function download(name, content) {
  const href = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
  el("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 10_000);
}

export async function request(path, fields, headers = {}) {
  const options = fields && { method: "POST", body: new URLSearchParams(fields), headers };
  const response = await fetch(path, options).catch(() => {
    throw new Error("The server does not answer. Is rulegen serve still running?");
  });
  if (!response.ok) throw new Error(await response.text());
  return response;
}

export async function api(name, fields) {
  const answer = await (await request(`api/${name}`, fields)).json();
  if (answer.error) throw Object.assign(new Error(answer.error), { place: answer.place });
  return answer;
}

/** Like `api`, but a request that a later one has overtaken never settles. */
export function latestOnly() {
  let latest = 0;
  const ask = async (name, fields) => {
    const mine = ++latest;
    const answer = api(name, fields);
    await answer.catch(() => {});
    return mine === latest ? answer : new Promise(() => {});
  };
  return Object.assign(ask, { cancel: () => ++latest });
}
