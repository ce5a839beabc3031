// One moment in time, shown in the picture, the footprints, the curves and the table of steps.
import { ask } from "./page.js";

const COLOURS = { left: "#5aa2f5", right: "#ffa040", null: "#ffffff" };
const FIGURE_HEIGHT_CM = 215;
const SLOW = 0.25;

const review = document.getElementById("review");
const [start, end] = [review.dataset.start, review.dataset.end].map(Number);
const figure = JSON.parse(document.getElementById("figure").textContent);
const [canvas, slider, play, chooser] = ["canvas", "time", "play", "people"].map((id) => document.getElementById(id));
const pen = canvas?.getContext("2d");
const rows = [...review.querySelectorAll("tr[data-step]")];
let reel = null;
let now = start;
let current = -1;
let playing = false;
let people = []; // those in the picture that is shown

function nearest(times, time) {
  const after = times.findIndex((one) => one >= time);
  if (after <= 0) return after === 0 ? 0 : times.length - 1;
  return time - times[after - 1] < times[after] - time ? after - 1 : after;
}

function drawSkeleton(points, width) {
  pen.lineCap = "round";
  pen.lineWidth = width;
  for (const [from, to, side] of figure.bones) {
    if (!points[from] || !points[to]) continue;
    pen.strokeStyle = COLOURS[side];
    pen.beginPath();
    pen.moveTo(...points[from]);
    pen.lineTo(...points[to]);
    pen.stroke();
  }
}

function drawFigure() {
  const joints = figure.joints[nearest(figure.times, now)];
  const seen = joints.slice(0, 2).filter(Boolean); // the hips
  const centre = seen.reduce((sum, [x]) => sum + x / seen.length, 0);
  const scale = canvas.height / FIGURE_HEIGHT_CM;
  const floor = canvas.height - 12 * scale;
  const place = ([x, z]) => [canvas.width / 2 + (x - centre) * scale, floor - z * scale];
  pen.clearRect(0, 0, canvas.width, canvas.height);
  pen.fillStyle = "#22303d";
  pen.fillRect(0, floor, canvas.width, canvas.height);
  pen.fillStyle = "#55626f";
  for (let mark = -5; mark <= 5; mark++) pen.fillRect(place([50 * (Math.round(centre / 50) + mark), 0])[0], floor, 3, canvas.height);
  const points = joints.map((joint) => joint && place(joint));
  drawSkeleton(points, 11);
  if (!points[figure.head]) return;
  pen.fillStyle = COLOURS.null;
  pen.beginPath();
  pen.arc(...points[figure.head], 9 * scale, 0, 2 * Math.PI);
  pen.fill();
}

function drawPerson({ number, measured, box: [left, top, right, bottom] }) {
  const [x, y] = [left * canvas.width, top * canvas.height];
  pen.lineWidth = 3;
  pen.strokeStyle = pen.fillStyle = measured ? "#5fe0c0" : "#ffffff";
  pen.strokeRect(x, y, (right - left) * canvas.width, (bottom - top) * canvas.height);
  const label = measured ? `${number} ✓` : `${number}`;
  const above = Math.max(y - 32, 0);
  pen.font = "600 24px system-ui";
  pen.fillRect(x - 1.5, above, pen.measureText(label).width + 16, 32);
  pen.fillStyle = "#111a22";
  pen.fillText(label, x + 6, above + 24);
}

let decoding = false;
async function drawPicture() {
  if (decoding) return;
  decoding = true;
  const index = nearest(reel.times, now);
  const picture = reel.pictures[index];
  const image = await createImageBitmap(picture.jpeg).finally(() => (decoding = false));
  const zoom = 1280 / Math.max(image.width, image.height);
  [canvas.width, canvas.height] = [image.width * zoom, image.height * zoom];
  pen.drawImage(image, 0, 0, canvas.width, canvas.height);
  image.close();
  people = picture.people ?? [];
  people.forEach(drawPerson);
  drawSkeleton(picture.joints.map((joint) => joint && [joint[0] * canvas.width, joint[1] * canvas.height]), 4);
  if (nearest(reel.times, now) !== index) drawPicture();
}

function moveCharts() {
  for (const chart of review.querySelectorAll(".sliding")) {
    const [axis, view] = [chart.querySelector(".axis").getBBox(), chart.viewBox.baseVal];
    const along = (axis.width * (now - start)) / (end - start);
    view.x = axis.x + Math.max(Math.min(along - view.width / 2, axis.width - view.width), 0);
    chart.querySelector(".cursor").setAttribute("transform", `translate(${along})`);
  }
}

function seek(time) {
  now = Math.min(Math.max(time, start), end);
  slider.value = now;
  document.getElementById("now").textContent = `${now.toFixed(2)} s`;
  moveCharts();
  if (reel) drawPicture();
  else if (figure) drawFigure();

  const landed = rows.findLastIndex((row) => Number(row.dataset.time) <= now);
  if (landed === current) return;
  current = landed;
  for (const step of review.querySelectorAll("[data-step]")) step.classList.toggle("current", Number(step.dataset.step) === landed);
  const trail = review.querySelector(".print.current")?.closest("figure");
  trail?.parentElement.scrollTo({ top: trail.offsetTop });
}

function setPlaying(on) {
  playing = on;
  play.textContent = on ? "Pause" : "Play";
  if (!on) return;
  if (now >= end) seek(start);
  let before;
  requestAnimationFrame(function advance(clock) {
    if (!playing) return;
    seek(now + ((clock - (before ?? clock)) / 1000) * (document.getElementById("slow").checked ? SLOW : 1));
    before = clock;
    if (now < end) requestAnimationFrame(advance);
    else setPlaying(false);
  });
}

function offerPeople(everyone) {
  if (!chooser || everyone.length < 2) return;
  chooser.hidden = false;
  for (const { number } of everyone.filter((one) => !one.measured || "anyone" in chooser.dataset)) {
    const button = Object.assign(document.createElement("button"), { name: "person", value: number, className: "small" });
    button.textContent = `Person ${number} is the patient`;
    chooser.querySelector(".buttons").append(button);
  }
  chooser.dataset.confirm = "Measure this person instead? The present result will no longer count.";
  canvas.style.cursor = "pointer";
  canvas.addEventListener("click", (event) => {
    // The canvas is fitted inside its box, with bars at two sides.
    const fit = Math.min(canvas.clientWidth / canvas.width, canvas.clientHeight / canvas.height);
    const x = 0.5 + (event.offsetX - canvas.clientWidth / 2) / (canvas.width * fit);
    const y = 0.5 + (event.offsetY - canvas.clientHeight / 2) / (canvas.height * fit);
    const off = ({ box }) => Math.abs(x - (box[0] + box[2]) / 2);
    const hits = people.filter(({ box }) => box[0] <= x && x <= box[2] && box[1] <= y && y <= box[3]);
    const tapped = hits.sort((one, other) => off(one) - off(other))[0];
    chooser.querySelector(`button[value="${tapped?.number}"]`)?.click();
  });
}

async function loadReel() {
  const [index, all] = await Promise.all([ask(review.dataset.index), fetch(review.dataset.pictures).then((got) => got.blob())]);
  let offset = 0;
  for (const picture of index.pictures) picture.jpeg = all.slice(offset, (offset += picture.bytes), "image/jpeg");
  if (!index.pictures.length) return;
  reel = { pictures: index.pictures, times: index.pictures.map((picture) => picture.time_s) };
  review.dataset.loaded = "";
  offerPeople(index.people ?? []);
  seek(now);
}

play.addEventListener("click", () => setPlaying(!playing));
slider.addEventListener("input", () => seek(Number(slider.value)));
review.addEventListener("click", ({ target, clientX }) => {
  const step = target.closest("[data-step]");
  const axis = target.closest(".sliding")?.querySelector(".axis").getBoundingClientRect();
  if (step || axis) setPlaying(false);
  if (axis) seek(start + ((end - start) * (clientX - axis.left)) / axis.width);
  if (!step) return;
  seek(Number(rows[step.dataset.step].dataset.time));
  if (!target.closest("form")) canvas?.scrollIntoView({ block: "nearest", behavior: "smooth" });
});

const opening = rows.find((row) => `#${row.id}` === location.hash) ?? rows[Math.min(2, rows.length - 1)];
seek(Number(opening?.dataset.time ?? start));
if (review.dataset.index) loadReel();
