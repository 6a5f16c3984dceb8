// Runs on each move of a slider. explorer.py supplies the names that are not declared here.
const at = sliders.reduce((row, s) => row * s.categories.length + s.categories.indexOf(s.value), 0);
const [retries, snr] = [sliders[2], sliders.at(-1)];
const first = at - snr.categories.indexOf(snr.value);
const sweep = (name) => Array.from(table.data[name].slice(first, first + snr.categories.length));
const here = (name) => table.data[name][at];

curves.data = { snr_db: snr.categories.map(Number), cooperative: sweep("efficiency"), amc_only: sweep("alone") };
star.data = { x: [Number(snr.value)], y: [here("efficiency")] };

const x = Array.from({ length: 801 }, (_, k) => span[0] + (k * (span[1] - span[0])) / 800);
const used = (link) => x.map((db) => [...Array(modes).keys()].filter((n) => here(`edge${link * modes + n}`) <= db).length);
ladder.data = { x, source: used(0), relay: retries.value === "0" ? x.map(() => 0) : used(1) };

const gain = here("efficiency") - here("alone");
const rate = (name) => String(Number(here(name).toPrecision(2)));
headline.text =
  `<b>${here("efficiency").toFixed(2)} bit/symbol</b>; ${gain < -0.005 ? "−" : "+"}${Math.abs(gain).toFixed(2)} over AMC alone.<br>` +
  `The source's target is ${rate("target")}.<br>` +
  `Loss rate ${rate("plr")}, which ${here("met") ? "meets" : "<b>misses</b>"} the target; strict loss rate ${rate("strict_plr")}.` +
  (here("rough") ? "<br>These treat the fade as a Markov chain, and the true loss rates can be far off. Notebook 14 shows how to check." : "");
