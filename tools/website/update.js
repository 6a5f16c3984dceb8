// Redraws the site's explorer from stored results. It runs once at first, and on each slider's move.
// explorer.py supplies these variables:
//   table                     columns of results, with a row for each setting of all the sliders
//   sliders                   in the order of the table's rows: the last, the SNR, varies fastest
//   retriesSlider, snrSlider  two of those sliders; a slider's value and categories are text
//   modeCount                 the number of modes, not counting silence
//   reportedRangeDb           the first and last reported SNR in the plot of the modes
//   curves, star, ladder      the data of the plots, which this script replaces
//   headline                  the text below the sliders, which this script replaces

// The plot of the modes divides its range of SNRs into this many steps.
const LADDER_STEPS = 800;
// A loss of efficiency under this rounds to 0.00, and is shown without a minus sign.
const ROUNDS_TO_ZERO = 0.005;

/** Return the index of a slider's value among its categories. */
function position(slider) {
  return slider.categories.indexOf(slider.value);
}

/** Return the index of the table's row for the present positions of all the sliders. */
function currentRow() {
  let row = 0;
  for (const slider of sliders) {
    row = row * slider.categories.length + position(slider);
  }
  return row;
}

/** Return a column's value at the present setting. */
function current(column) {
  return table.data[column][currentRow()];
}

/** Return a column's values at every mean SNR, with the other sliders as they are. */
function overAllSnrs(column) {
  const firstRow = currentRow() - position(snrSlider);
  const endRow = firstRow + snrSlider.categories.length;
  return Array.from(table.data[column].slice(firstRow, endRow));
}

/** Return the mode of "source" or "relay" at each reported SNR: how many thresholds it reaches. */
function modesPicked(sender, reportedDb) {
  const thresholdsDb = [];
  for (let mode = 0; mode < modeCount; mode++) {
    thresholdsDb.push(current(`${sender}_threshold_db_${mode}`));
  }
  return reportedDb.map((snr) => thresholdsDb.filter((threshold) => threshold <= snr).length);
}

/** Draw both schemes' efficiency against the mean SNR, and put the star at the chosen SNR. */
function drawEfficiency() {
  curves.data = {
    snr_db: snrSlider.categories.map(Number),
    cooperative: overAllSnrs("efficiency"),
    amc_only: overAllSnrs("amc_only_efficiency"),
  };
  star.data = { snr_db: [Number(snrSlider.value)], efficiency: [current("efficiency")] };
}

/** Draw each sender's mode against the SNR in the CSI. With no retransmission, the relay is silent. */
function drawModes() {
  const [firstDb, lastDb] = reportedRangeDb;
  const reportedDb = [];
  for (let step = 0; step <= LADDER_STEPS; step++) {
    reportedDb.push(firstDb + (step * (lastDb - firstDb)) / LADDER_STEPS);
  }
  const source = modesPicked("source", reportedDb);
  const relay = modesPicked("relay", reportedDb);
  if (retriesSlider.value === "0") {
    relay.fill(0);
  }
  ladder.data = { reported_db: reportedDb, source, relay };
}

/** Return a column's present value, rounded to two significant digits. */
function rounded(column) {
  return Number(current(column).toPrecision(2));
}

/** Write the efficiency, the source's target and the loss rates, and any caveat about them. */
function writeHeadline() {
  const efficiency = current("efficiency");
  const gain = efficiency - current("amc_only_efficiency");
  const sign = gain < -ROUNDS_TO_ZERO ? "−" : "+";
  const signedGain = sign + Math.abs(gain).toFixed(2);
  const verdict = current("meets_target") ? "meets" : "<b>misses</b>";
  const lines = [
    `<b>${efficiency.toFixed(2)} bit/symbol</b>; ${signedGain} over AMC alone.`,
    `The source's target is ${rounded("source_target")}.`,
    `Loss rate ${rounded("plr")}, which ${verdict} the target; ` +
      `strict loss rate ${rounded("strict_plr")}.`,
  ];
  if (current("uses_markov_chain")) {
    lines.push(
      "These treat the fade as a Markov chain, and the true loss rates can be far off. " +
        "The page on assumptions says how to check.",
    );
  }
  headline.text = lines.join("<br>");
}

drawEfficiency();
drawModes();
writeHeadline();
