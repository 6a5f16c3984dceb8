// How the other scripts in this folder reach JupyterLab. lite.py puts this one into the page first.

const APP_POLL_MILLISECONDS = 100;

/** Resolves to the application. JupyterLite sets window.jupyterapp once it has loaded. */
const appLoaded = new Promise((resolve) => {
  const waiting = setInterval(() => {
    if (window.jupyterapp) {
      clearInterval(waiting);
      resolve(window.jupyterapp);
    }
  }, APP_POLL_MILLISECONDS);
});

/** Call `visit` with the current tab if it holds a file, now and whenever another comes forward. */
async function onCurrentFile(visit) {
  const { shell } = await appLoaded;
  const visitCurrent = () => {
    if (shell.currentWidget?.context) {
      visit(shell.currentWidget);
    }
  };
  shell.currentChanged.connect(visitCurrent);
  visitCurrent();
}

/** Call `prepare` once with each tab that holds a file, when it first comes forward. */
function onEachFile(prepare) {
  const prepared = new WeakSet();
  onCurrentFile((tab) => {
    if (!prepared.has(tab)) {
      prepared.add(tab);
      prepare(tab);
    }
  });
}

/** Call `scroll` as a notebook's cells are drawn and change size, until the reader takes over. */
function scrollUntilTouched(tab, scroll) {
  const resized = new ResizeObserver(scroll);
  for (const cell of tab.content.widgets) {
    resized.observe(cell.node);
  }
  // A cell that is far out of view keeps its size when it is drawn.
  const drawn = new MutationObserver(scroll);
  drawn.observe(tab.content.node, { childList: true, subtree: true });
  const touched = new AbortController();
  const stop = () => {
    resized.disconnect();
    drawn.disconnect();
    touched.abort();
  };
  for (const event of ["wheel", "pointerdown", "keydown"]) {
    window.addEventListener(event, stop, { capture: true, signal: touched.signal });
  }
}
