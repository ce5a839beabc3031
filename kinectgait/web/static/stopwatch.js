// A stopwatch beside each field of seconds. One with a limit stops there by itself.
import { inUse } from "./page.js";

for (const button of document.querySelectorAll("[data-watch]")) {
  const field = document.getElementById(button.dataset.watch); // none for the 30 s of counting
  const label = button.querySelector("span");
  const limit = Number(button.dataset.limit ?? Infinity);
  let began, timer;

  const seconds = () => Math.min((performance.now() - began) / 1000, limit);

  function stop() {
    clearInterval(timer);
    timer = undefined;
    button.setAttribute("aria-pressed", "false");
    label.textContent = seconds() < limit ? "Time it" : "Time is up";
    if (field) field.value = seconds().toFixed(1);
  }

  // Saving while it runs only stops it, so that the time is seen before it is saved.
  button.form.addEventListener("submit", (event) => {
    if (!timer) return;
    event.preventDefault();
    stop();
  });

  button.addEventListener("click", () => {
    if (timer) return stop();
    began = performance.now();
    if (field) field.value = ""; // the time of a false start must not be saved
    button.setAttribute("aria-pressed", "true");
    timer = setInterval(() => {
      inUse();
      label.textContent = `Stop ${seconds().toFixed(1)}`;
      if (seconds() < limit) return;
      stop();
      navigator.vibrate?.(400);
    }, 50);
  });
}
