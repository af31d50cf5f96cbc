// The report's zoom, play buttons and playhead. It is JavaScript because it goes into the page as
// it stands; everything else in the report works without it.
const MAX_ZOOM = 1024;
const LEAD_IN_MS = 1000;

const scroller = /** @type {HTMLElement} */ (document.querySelector(".scroller"));
const lanes = /** @type {HTMLElement} */ (document.querySelector(".lanes"));
const axis = /** @type {HTMLElement} */ (document.querySelector(".axis .track"));
const chart = /** @type {HTMLElement} */ (document.querySelector(".chart"));
const players = [...document.querySelectorAll("audio")];
const fromMs = Number(lanes.dataset.from);
const lengthMs = Number(lanes.dataset.to) - fromMs;
const playhead = axis.appendChild(document.createElement("span"));
playhead.className = "playhead";
playhead.hidden = true;

/** Every loudspeaker shares the playhead, so one moment can be heard at each of them. */
let atMs = fromMs;

/** @param {number} ms */
function movePlayhead(ms) {
  atMs = ms;
  playhead.hidden = false;
  playhead.style.left = `${(100 * (ms - fromMs)) / lengthMs}%`;
}

/** @param {number} x Pixels from the start of the axis. */
function reveal(x) {
  const visible = scroller.clientWidth - (lanes.clientWidth - axis.clientWidth);
  if (x < scroller.scrollLeft || x > scroller.scrollLeft + visible) {
    scroller.scrollLeft = x - visible / 2;
  }
}

/**
 * Takes the playhead, the lanes, the chart and whatever is playing to one moment.
 * @param {number} ms
 */
function goTo(ms) {
  movePlayhead(ms);
  reveal(playhead.offsetLeft);
  for (const player of players) if (!player.paused) player.currentTime = ms / 1000;
  const rows = [...chart.querySelectorAll("li")].filter((row) => row.offsetHeight > 0);
  const row = rows.findLast(({ dataset }) => Number(dataset.at) <= ms);
  for (const other of chart.querySelectorAll(".here")) other.classList.remove("here");
  row?.classList.add("here");
  const middle = chart.getBoundingClientRect().top + chart.clientHeight / 2;
  chart.scrollTop = row ? chart.scrollTop + row.getBoundingClientRect().top - middle : 0;
}

/** @param {HTMLAudioElement} player */
function follow(player) {
  if (player.paused) return;
  movePlayhead(player.currentTime * 1000);
  reveal(playhead.offsetLeft);
  requestAnimationFrame(() => follow(player));
}

for (const player of players) {
  const button = [...lanes.querySelectorAll("button")].find(
    (candidate) => candidate.dataset.user === player.dataset.user,
  );
  player.addEventListener("play", () => {
    for (const other of players) if (other !== player) other.pause();
    button?.setAttribute("aria-pressed", "true");
    follow(player);
  });
  player.addEventListener("pause", () => button?.setAttribute("aria-pressed", "false"));
  player.addEventListener("ended", () => movePlayhead(fromMs));
  button?.addEventListener("click", () => {
    if (!player.paused) return player.pause();
    player.currentTime = atMs / 1000;
    player.play().catch((error) => {
      if (error.name === "AbortError") return;
      button.disabled = true;
      button.title = "The WAV file is not beside this page.";
    });
  });
}

lanes.addEventListener("click", ({ target, clientX }) => {
  if (!(target instanceof Element && target.closest(".track"))) return;
  const { left, width } = axis.getBoundingClientRect();
  goTo(fromMs + (lengthMs * (clientX - left)) / width);
});

for (const button of document.querySelectorAll("button")) {
  const factor = Number(button.dataset.zoom);
  if (!factor) continue;
  button.addEventListener("click", () => {
    const zoom = Number(scroller.style.getPropertyValue("--zoom")) * factor;
    const share = scroller.scrollLeft / axis.clientWidth;
    scroller.style.setProperty("--zoom", String(Math.min(MAX_ZOOM, Math.max(1, zoom))));
    scroller.scrollLeft = share * axis.clientWidth;
    if (!playhead.hidden) reveal(playhead.offsetLeft);
  });
}

for (const link of document.querySelectorAll("a")) {
  link.addEventListener("click", () => goTo(Number(link.dataset.go)));
}

const firstFailure = document.querySelector(".failures a");
if (firstFailure instanceof HTMLElement) {
  goTo(Number(firstFailure.dataset.go));
  // Listening should begin a little before what went wrong.
  movePlayhead(Math.max(fromMs, atMs - LEAD_IN_MS));
}
