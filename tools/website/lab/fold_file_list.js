// Keeps JupyterLab's file list folded on a narrow screen. JupyterLab opens that list several times
// as it starts, which on a phone hides the lesson.

const NARROW_BELOW_PIXELS = 760;

/** On a narrow screen, fold the left panel as soon as the current event has been handled. */
function foldIfNarrow() {
  if (window.innerWidth < NARROW_BELOW_PIXELS) {
    setTimeout(() => window.jupyterapp.shell.collapseLeft());
  }
}

/** Fold now, whenever the file list is activated, and whenever another tab becomes current. */
function keepFolded(app) {
  app.commands.commandExecuted.connect((_registry, command) => {
    if (command.id === "filebrowser:activate") {
      foldIfNarrow();
    }
  });
  app.shell.currentChanged.connect(foldIfNarrow);
  foldIfNarrow();
}

appLoaded.then(keepFolded);
