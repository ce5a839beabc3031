// Follows the job of one test on the server. The page holds no state of its own, so a reload loses nothing.
import { ask, inUse } from "./page.js";

const PICTURE_EVERY_MS = 100;
const PROGRESS_EVERY_MS = 300;
const WITH_PICTURE = ["framing", "starting", "recording"];
const FREE = ["idle", "failed", "opening", "framing"];
const INTERRUPTS = "A recording of this test is under way, and will be lost. Go on?";

const stage = document.getElementById("stage");
const part = (id) => document.getElementById(id);
let phase = "idle";
let upload = null;
let turn = 0; // each new action makes the answers to earlier ones stale

function setText(element, text) {
  if (element.textContent !== text) element.textContent = text; // a screen reader repeats every change
}

function show(status) {
  phase = phase === "starting" && status.phase === "framing" ? phase : status.phase;
  stage.dataset.phase = phase;
  for (const element of stage.querySelectorAll("[data-in]")) element.hidden = !element.dataset.in.split(" ").includes(phase);

  for (const form of document.querySelectorAll(".by-hand form")) form.dataset.interrupts = FREE.includes(phase) ? "" : INTERRUPTS;

  const button = part("main-button");
  setText(button, { recording: button.dataset.stop, starting: "Starting…" }[phase] ?? "Start");
  button.classList.toggle("danger", phase === "recording");
  button.setAttribute("aria-disabled", !["framing", "recording"].includes(phase));

  if (status.text) setText(part(["failed", "idle"].includes(phase) ? "fault" : "doing"), status.text);
  if (status.share == null) part("progress").removeAttribute("value");
  else part("progress").value = status.share;
  if (!status.jpeg) return;
  part("picture").src = `data:image/jpeg;base64,${status.jpeg}`;
  setText(part("elapsed"), status.elapsed_s.toFixed(0));
  const fine = phase === "recording" ? `Recording with the ${status.text}.` : "The person is in view. Press Start, then say the words.";
  setText(part("advice"), status.advice.join(" ") || fine);
  part("advice").className = `advice ${status.advice.length ? "intermediate" : "low"}`;
}

async function follow() {
  const mine = ++turn;
  while (true) {
    const status = await ask(stage.dataset.url).catch(() => null);
    if (mine !== turn) return;
    if (status?.next_page) return location.assign(status.next_page);
    if (["idle", "done"].includes(status?.phase)) {
      // Another window saw it end first.
      if (["recording", "waiting", "measuring"].includes(phase)) return location.assign(location.pathname);
      return show({ phase: "idle" });
    }
    if (status) show(status);
    if (phase === "failed") return;
    await new Promise((resolve) => setTimeout(resolve, WITH_PICTURE.includes(phase) ? PICTURE_EVERY_MS : PROGRESS_EVERY_MS));
  }
}

function fail(text) {
  turn++;
  show({ phase: "failed", text });
}

const command = (name) => ask(`${stage.dataset.url}/${name}?${stage.dataset.query}`, "POST");

async function openCamera() {
  const mine = ++turn;
  show({ phase: "opening", text: "Opening the camera" });
  try {
    await command("camera");
    if (mine === turn) follow();
  } catch (error) {
    if (mine === turn) fail(error.message);
  }
}

function send(file) {
  if (!file || !FREE.includes(phase)) return;
  const limit = Number(stage.dataset.limit);
  if (file.size > limit) return fail(`The file is over ${limit / 1e9} GB. Trim it to the test.`);
  turn++;
  const text = `Sending ${file.name}`;
  show({ phase: "uploading", text, share: 0 });
  const about = new URLSearchParams({ name: file.name, fov_deg: part("fov_deg").value, rate_hz: part("rate_hz").value });
  const request = (upload = new XMLHttpRequest()); // fetch reports no progress
  request.open("PUT", `${stage.dataset.url}/file?${stage.dataset.query}&${about}`);
  request.setRequestHeader("Accept", "application/json");
  request.responseType = "json";
  request.upload.onprogress = (event) => {
    inUse();
    show({ phase: "uploading", text, share: event.loaded / event.total });
  };
  request.onerror = () => fail("The file did not arrive. Check the connection and the room on the computer's disk, and try again.");
  request.onload = () => {
    if (request.status !== 200) return fail(request.response?.error ?? "The file was refused.");
    show({ phase: "measuring", text: "Reading the file" });
    follow();
  };
  request.send(file);
}

function listen() {
  addEventListener("beforeunload", (event) => phase === "uploading" && event.preventDefault()); // the browser then asks first
  part("open").addEventListener("click", openCamera);
  part("main-button").addEventListener("click", () => {
    const name = { framing: "start", recording: "stop" }[phase];
    if (name === "start") show({ phase: "starting" });
    if (name) command(name).catch((error) => fail(error.message));
  });
  part("cancel").addEventListener("click", async () => {
    turn++;
    upload?.abort();
    await command("cancel").catch(() => {});
    show({ phase: "idle", text: "Cancelled." });
    part("open").focus();
  });
  for (const input of stage.querySelectorAll("[type=file]")) {
    input.addEventListener("change", () => {
      send(input.files[0]);
      input.value = "";
    });
  }
  for (const kind of ["dragover", "dragleave", "drop"]) {
    addEventListener(kind, (event) => {
      event.preventDefault();
      stage.classList.toggle("dropping", kind === "dragover");
      if (kind === "drop") send(event.dataTransfer.files[0]);
    });
  }
}

async function resume() {
  const status = await ask(stage.dataset.url);
  if (turn > 0) return; // a file was chosen meanwhile
  if (status.phase === "failed") show(status);
  // A camera that an earlier page opened may be set to add where this one repeats, so it is opened anew.
  else if (!["idle", "done", "opening", "framing"].includes(status.phase)) follow();
  else if ("open" in stage.dataset) openCamera();
}

if (stage) {
  show({ phase: "idle" });
  listen();
  resume();
}
