// Redraws the front page's Fig. 2 from stored results. It runs once at first, and on each move.
// live_fig2.py supplies these variables:
//   table    the column `efficiency`: the whole curve for each position of the slider, in turn
//   slider   the relay's position; its value and categories are text
//   curves   the data of the plot, whose column `cooperative` this script replaces
//   readOut  the text below the plot, which this script replaces

const { snr_db: snrDb, amc_only: amcOnly } = curves.data;
const firstRow = slider.categories.indexOf(slider.value) * snrDb.length;
const cooperative = Array.from(table.data.efficiency.slice(firstRow, firstRow + snrDb.length));
curves.data = { ...curves.data, cooperative };

const gains = cooperative.map((efficiency, index) => efficiency - amcOnly[index]);
const largestGain = Math.max(...gains);
const atDb = snrDb[gains.indexOf(largestGain)];
readOut.text = `Largest gain: <b>${largestGain.toFixed(2)} bit/symbol</b>, at ${atDb} dB.`;
