// What every page does: ask the server, lock when idle, confirm, and search.

const CHECK_EVERY_MS = 10_000;
const AWAIT_EVERY_MS = 1000;
const REFUSED = [401, 423];

/** The server's JSON. Throws an Error whose message is for the user. */
export async function ask(url, method = "GET", body = undefined) {
  let response;
  try {
    response = await fetch(url, { method, body, headers: { Accept: "application/json" } });
  } catch {
    document.getElementById("offline")?.removeAttribute("hidden");
    throw new Error("kinectgait does not answer.");
  }
  document.getElementById("offline")?.setAttribute("hidden", "");
  if (REFUSED.includes(response.status)) hide();
  const answer = await response.json();
  if (!response.ok) throw new Error(answer.error);
  return answer;
}

function hide() {
  document.body.replaceChildren();
  location.replace(location.pathname + location.search);
}

let used = false;
let usedAt = Date.now();

/** Someone is at work, so the page should not lock. */
export function inUse() {
  used = true;
  usedAt = Date.now();
}

for (const kind of ["pointerdown", "keydown", "scroll"]) addEventListener(kind, inUse, { passive: true });

async function checkLock() {
  const method = used ? "POST" : "GET";
  used = false;
  try {
    await ask("/awake", method);
  } catch {
    // With no server to say so, the page still must not stay on show.
    if (Date.now() - usedAt > 60_000 * Number(document.body.dataset.idleMinutes)) hide();
  }
}
setInterval(checkLock, CHECK_EVERY_MS);
document.addEventListener("visibilitychange", () => document.hidden || checkLock());
addEventListener("pageshow", (event) => event.persisted && hide());

const dialog = document.getElementById("confirm");
document.addEventListener("submit", (event) => {
  const { target: form, submitter } = event;
  const question = form.dataset.interrupts || form.dataset.confirm;
  if (!question || event.defaultPrevented) return;
  event.preventDefault();
  document.getElementById("confirm-text").textContent = question;
  dialog.returnValue = "no";
  dialog.onclose = () => {
    if (dialog.returnValue !== "yes") return;
    delete form.dataset.confirm;
    delete form.dataset.interrupts;
    form.requestSubmit(submitter);
  };
  dialog.showModal();
});

// A page that waits for an analysis shows its end without being asked.
for (const { dataset } of document.querySelectorAll("[data-awaits]")) {
  setInterval(async () => {
    const status = await ask(dataset.awaits).catch(() => null);
    if (["idle", "done", "failed"].includes(status?.phase)) location.reload();
  }, AWAIT_EVERY_MS);
}

function closeMenus(except) {
  for (const menu of document.querySelectorAll(".menu[open]")) if (menu !== except) menu.open = false;
}
document.addEventListener("click", (event) => closeMenus(event.target.closest("summary")?.parentElement));
document.addEventListener("keydown", (event) => event.key === "Escape" && closeMenus());
document.querySelector("[data-back]")?.addEventListener("click", () => history.back());
document.querySelector("[data-submit-on-change]")?.addEventListener("change", (event) => event.currentTarget.submit());

const search = document.getElementById("search");
let searches = 0;
search?.addEventListener("input", async () => {
  const mine = ++searches;
  await new Promise((resolve) => setTimeout(resolve, 120));
  if (mine !== searches) return;
  const response = await fetch(`/?${new URLSearchParams(new FormData(search))}`);
  const found = new DOMParser().parseFromString(await response.text(), "text/html").getElementById("found");
  if (REFUSED.includes(response.status)) hide();
  else if (mine === searches && found) document.getElementById("found").replaceWith(found);
});
