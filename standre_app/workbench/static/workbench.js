// The server draws every page. This sends it what the user does, and shows what it answers.

const PAUSE_IN_TYPING = 500, PAUSE_BEFORE_FIGURES = 120, BETWEEN_LOOKS = 1000;
const token = `?token=${encodeURIComponent(new URLSearchParams(location.search).get("token"))}`;
const page = () => document.getElementById("page");
const trouble = document.getElementById("trouble");

// Requests wait here by their field or form, so a slider's newer value replaces one not yet sent.
const waiting = new Map();
let isSending = false, isComputing = false, isDragging = false, typing, figuresTimer;

async function ask(path, body) {
  const options = body && {
    method: "POST", headers: {"Content-Type": "application/json"}, body: JSON.stringify(body),
  };
  const response = await fetch(path, options).catch(() => {
    throw new Error("The workbench does not answer. Start it again with standre serve.");
  });
  if (!response.ok) throw new Error(await response.text());
  return response.json();
}

// One request at a time, in order: an answer is therefore never older than what is on show.
async function send(action, id = "", form = {}) {
  waiting.delete(id);
  waiting.set(id, {action, id, form});
  if (isSending) return;
  isSending = true;
  document.body.classList.add("busy");
  try {
    for (const [key, request] of waiting) {
      waiting.delete(key);
      const answer = await ask(`/${page().dataset.page}${location.search}`, request);
      if (answer.go) return location.assign(answer.go);
      show(answer.html, request.action);
    }
    trouble.textContent = "";
    followWithFigures();
  } catch (error) {
    trouble.textContent = error.message;
  } finally {
    isSending = false;
    document.body.classList.remove("busy");
  }
}

const refresh = () => send("");

function followWithFigures() {
  clearTimeout(figuresTimer);
  figuresTimer = setTimeout(async () => {
    if (isComputing || isSending || isDragging || page().dataset.pending !== "true") return;
    isComputing = true;
    try {
      await ask(`/figures${token}`, {});
      refresh();
    } catch (error) {
      trouble.textContent = error.message;
    } finally {
      isComputing = false;
    }
  }, PAUSE_BEFORE_FIGURES);
}

async function watch() {
  try {
    if (!isSending && await ask(`/revision${token}`) !== page().dataset.revision) refresh();
  } catch (error) {
    trouble.textContent = error.message;
  }
  setTimeout(watch, BETWEEN_LOOKS);
}

function show(html, action) {
  const template = document.createElement("template");
  template.innerHTML = html;
  morph(page(), template.content.getElementById("page"), action);
  if (action && action !== "edit") {
    const next = document.querySelector("form [aria-invalid=true], [data-focus] button");
    next?.focus();
  }
}

// Change the page in place, so that the focus, open folds and what is being typed stay.
function morph(old, fresh, action) {
  if (old.nodeName !== fresh.nodeName || old.id !== fresh.id || old.nodeName === "svg") {
    if (!old.isEqualNode(fresh)) old.replaceWith(fresh);
    return;
  }
  if (old.nodeType !== Node.ELEMENT_NODE) {
    if (old.nodeValue !== fresh.nodeValue) old.nodeValue = fresh.nodeValue;
    return;
  }
  const isAnotherText = old.getAttribute("value") !== fresh.getAttribute("value");
  for (const {name} of [...old.attributes]) {
    if (name !== "open" && !fresh.hasAttribute(name)) old.removeAttribute(name);
  }
  for (const {name, value} of fresh.attributes) {
    if (old.getAttribute(name) !== value && (name !== "open" || action)) old.setAttribute(name, value);
  }
  if (old.nodeName === "INPUT") takeValue(old, fresh, isAnotherText, action);
  const [before, after] = [[...old.childNodes], [...fresh.childNodes]];
  after.forEach((node, at) => before[at] ? morph(before[at], node, action) : old.append(node));
  before.slice(after.length).forEach(node => node.remove());
}

function takeValue(input, fresh, isAnotherText, action) {
  const id = input.dataset.edit ?? input.dataset.action;
  if (id === undefined) {
    if (isAnotherText) input.value = fresh.value;
  } else if (waiting.has(id)) {
    return;
  } else if (input.type === "checkbox") {
    input.checked = fresh.checked;
  } else if (input !== document.activeElement || (isAnotherText && !action && !typing && !isDragging)) {
    // The field with the focus keeps what was typed, unless a saved file has replaced that.
    input.value = fresh.value;
  }
}

function edit(input) {
  clearTimeout(typing);
  typing = undefined;
  let text = input.type === "checkbox" ? (input.checked ? "on" : "") : input.value;
  if (input.type === "range") {
    text = String(Number(Math.exp(input.valueAsNumber).toPrecision(3)));
    input.parentElement.querySelector("[type=text]").value = text;
  }
  page().querySelector("header .tiles")?.setAttribute("aria-busy", "true");
  send("edit", input.dataset.edit, {[input.dataset.edit]: text});
}

document.addEventListener("input", ({target}) => {
  if (target.matches("[data-edit][type=text]")) {
    clearTimeout(typing);
    typing = setTimeout(edit, PAUSE_IN_TYPING, target);
  } else if (target.matches("[data-edit]")) {
    edit(target);
  } else if (target.matches("input[data-action]")) {
    send(target.dataset.action, target.dataset.action, target.checked ? {[target.name]: "on"} : {});
  }
});
document.addEventListener("change", ({target}) => {
  if (target.matches("[data-edit][type=text]") && target.value !== target.defaultValue) edit(target);
});
document.addEventListener("submit", event => {
  event.preventDefault();
  const {action, id} = event.target.dataset;
  send(action, id, Object.fromEntries(new FormData(event.target)));
});
document.addEventListener("click", ({target}) => {
  const button = target.closest("button[data-action]");
  if (button) send(button.dataset.action, button.dataset.id, JSON.parse(button.dataset.form));
});
document.addEventListener("pointerdown", ({target}) => {
  isDragging = target.matches("[type=range]");
});
for (const name of ["pointerup", "pointercancel"]) {
  document.addEventListener(name, () => {
    isDragging = false;
    followWithFigures();
  });
}

const ARROWS = {ArrowLeft: [0, -1], ArrowRight: [0, 1], ArrowUp: [-1, 0], ArrowDown: [1, 0]};

document.addEventListener("keydown", event => {
  const {target, key} = event;
  if (key === "Enter" && target.matches("[data-edit][type=text]")) edit(target);
  const next = ARROWS[key] && !event.altKey && neighbour(target, ...ARROWS[key]);
  if (next) {
    event.preventDefault();
    next.focus();
  }
});

// The arrow keys move within a triangle, and along a long list.
function neighbour(element, down, right) {
  const cell = element.closest(".triangle td");
  if (cell) {
    const row = cell.closest("table").rows[cell.parentElement.rowIndex + down];
    return row?.cells[cell.cellIndex + right]?.querySelector("input");
  }
  const items = [...element.closest("[data-arrows]")?.querySelectorAll("a, input, button") ?? []];
  return items[items.indexOf(element) + down + right];
}

document.querySelector(".list [aria-current]")?.scrollIntoView({block: "nearest"});
document.querySelector("[data-focus] button, [data-action=treaty] [type=text]:not([readonly])")?.focus();
followWithFigures();
setTimeout(watch, BETWEEN_LOOKS);
