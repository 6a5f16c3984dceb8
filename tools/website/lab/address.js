// Keeps the current file's path in the page's address, so that a reload opens that file again.
// JupyterLab's own memory of its tabs is off: it would reopen every lesson, each with a Python.

/** Make the address that of the current file. JupyterLite opens the file that `path` names. */
function showPathInAddress() {
  const path = window.jupyterapp.shell.currentWidget?.context?.path;
  const address = new URL(window.location);
  if (path) {
    address.searchParams.set("path", path);
  } else {
    address.searchParams.delete("path");
  }
  window.history.replaceState(window.history.state, "", address);
}

onEachFile((tab) => tab.context.pathChanged.connect(showPathInAddress));
appLoaded.then(async (app) => {
  await app.restored; // By now JupyterLite has read the address, and taken the path out of it.
  app.shell.currentChanged.connect(showPathInAddress);
  showPathInAddress();
});
